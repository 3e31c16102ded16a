// What opens over the page: footnotes and the menu of tasks.

/** A footnote's letter links to the note's own page. This shows the note beside the letter. */
function showNote(event) {
  const letter = event.target.closest("a.note");
  if (!letter?.showPopover || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const made = (tag, properties) => Object.assign(document.createElement(tag), properties);
  const note = made("aside", { className: "note-text", popover: "auto", tabIndex: -1 });
  note.append(
    made("b", { textContent: letter.ariaLabel }),
    made("p", { textContent: letter.title }),
    made("a", { textContent: "About this dataset", href: letter.href, className: "more" }),
  );
  letter.parentElement.after(note);
  note.ontoggle = ({ newState }) => {
    if (newState === "open") return;
    note.remove();
    if (document.activeElement === document.body) letter.focus({ preventScroll: true });
  };
  note.showPopover();
  const { left, top, bottom } = letter.getBoundingClientRect();
  const fitsBelow = bottom + note.offsetHeight < innerHeight;
  const furthest = document.documentElement.clientWidth - note.offsetWidth - 8;
  note.style.left = `${scrollX + Math.max(8, Math.min(left, furthest))}px`;
  note.style.top = `${scrollY + (fitsBelow ? bottom : top - note.offsetHeight)}px`;
  note.focus({ preventScroll: true });
}

document.addEventListener("click", showNote);

const taskMenu = document.querySelector(".menu");
if (taskMenu) {
  for (const type of ["pointerdown", "focusin"]) {
    document.addEventListener(type, ({ target }) => (taskMenu.open &&= taskMenu.contains(target)));
  }
  taskMenu.onkeydown = ({ key }) => {
    if (key !== "Escape") return;
    taskMenu.open = false;
    taskMenu.querySelector("summary").focus();
  };
}
