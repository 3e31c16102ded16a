// A table that is wider than the page says how many columns are out of view, and shows no half number.

function watchScrolling(frame) {
  const table = frame.querySelector("table");
  const more = element("button", { className: "more-columns", hidden: true });
  const bar = frame.previousElementSibling;
  if (bar?.matches(".table-bar")) bar.append(more);
  else frame.before(element("p", { className: "table-bar" }, more));

  function update() {
    const { left, right } = frame.getBoundingClientRect();
    const isWide = frame.scrollWidth > frame.clientWidth + 1;
    const headings = isWide ? [...table.rows[0].cells] : [];
    const fixed = headings.find((cell) => getComputedStyle(cell).position === "sticky");
    const start = fixed && frame.scrollLeft ? fixed.getBoundingClientRect().right : left;
    const beyond = headings.filter((cell) => cell.textContent.trim() && cell.getBoundingClientRect().right > right + 1);
    // Half of 130 would read as 13, so a cell that an edge cuts is blurred until it is in view.
    const isCut = (box) => box.width < right - start && [start, right].some((x) => box.left < x - 4 && box.right > x + 4);
    const cells = isWide ? [...table.querySelectorAll("td:not(.bar, .reason, .panel)")] : [];
    const cut = cells.filter((cell) => isCut(cell.getBoundingClientRect()));
    for (const cell of table.querySelectorAll(".cut")) cell.classList.remove("cut");
    for (const cell of cut) cell.classList.add("cut");

    more.hidden = !isWide;
    more.textContent = beyond.length ? `${beyond.length} more column${beyond[1] ? "s" : ""} →` : "← First columns";
    const edge = fixed ? left + fixed.offsetWidth : left;
    more.onclick = () => frame.scrollBy(beyond.length ? Math.max(40, beyond[0].getBoundingClientRect().left - edge) : -frame.scrollLeft, 0);
  }

  frame.addEventListener("scroll", update, { passive: true });
  const observer = new ResizeObserver(() => requestAnimationFrame(update));
  for (const watched of [frame, table]) observer.observe(watched);
}

document.querySelectorAll(".scroll:has(table)").forEach(watchScrolling);
