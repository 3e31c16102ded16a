// Filtering a task's boards, and the table of methods. It keeps its choices through `remember`.

const BOARD_CHOICES = ["tier", "track", "dataset"];
const filters = document.querySelector(".filters");
const fields = filters ? [...filters.querySelectorAll("[name]")] : [];

/** Lower case and without accents or punctuation, so that "RF SCG" finds ha2020-rf-scg. */
function wordsOf(text) {
  const plain = text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.replace(/\bet al\b/, "").match(/[\p{L}\p{N}]+/gu) ?? [];
}

/** Each choice must be among the element's values of that name, where it has any. */
function fits(element, wanted) {
  return Object.entries(wanted).every(([name, value]) => {
    const own = element.dataset[name];
    if (!value || own === undefined) return true;
    if (name === "method") return wordsOf(value).every((word) => wordsOf(own).join("").includes(word));
    return own === value || own.split(" ").includes(value);
  });
}

function filter() {
  const wanted = Object.fromEntries(fields.map((field) => [field.name, field.value.trim()]));
  const isFiltered = Object.values(wanted).some(Boolean);
  const isSearching = Object.keys(wanted).some((name) => wanted[name] && !BOARD_CHOICES.includes(name));
  const all = (selector) => [...document.querySelectorAll(`main ${selector}`)];
  const hideIfEmpty = (groups, members) => {
    for (const group of all(groups)) group.hidden = !group.querySelector(`${members}:not([hidden])`);
  };
  document.body.classList.toggle("searching", isSearching);
  for (const element of all(":is([data-method], [data-tier], [data-dataset])")) {
    element.hidden = !fits(element, wanted);
  }
  hideIfEmpty(":is(.absent, .absent p, .family)", "[data-method]");
  for (const board of all(".board")) board.hidden ||= !board.querySelector("[data-method]:not([hidden])");
  hideIfEmpty(":is(.track, .further:has(.board))", ".board");
  // What is counted as shown must be in view.
  for (const fold of all(".further:has(.board)")) fold.open ||= isFiltered;
  for (const fold of all(".absent")) fold.open = Boolean(wanted.method);

  // Not `filters.dataset`, which is the form's field of that name.
  const [counts, noun] = ["data-counts", "data-noun"].map((name) => filters.getAttribute(name));
  const total = all(counts).length;
  const shown = all(counts).filter((element) => !element.hidden).length;
  const text = isFiltered ? `${shown} of ${total} ${noun}s` : `${total} ${noun}${total === 1 ? "" : "s"}`;
  filters.querySelector("output").value = shown ? text : `No ${noun} matches`;
}

function clearFilters() {
  for (const field of fields) remember(field.name, (field.value = ""));
  filter();
}

/** A link to a board or a method must show it, whatever was filtered or folded away. */
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (!target) return;
  if (target.closest("[hidden]")) clearFilters();
  (target.closest("details") ?? target.closest(".family")?.querySelector("details"))?.setAttribute("open", "");
  target.scrollIntoView();
}

if (filters) {
  const section = filters.closest("section");
  for (const field of fields) field.value = view.get(field.name) ?? "";
  filters.hidden = false;
  filters.onsubmit = (event) => event.preventDefault();
  filters.onreset = clearFilters;
  filters.oninput = ({ target }) => {
    // An anchor in the address would otherwise undo this filter for whoever follows the link.
    history.replaceState(null, "", `#${section.id}`);
    remember(target.name, target.value);
    const wasScrolledPast = section.getBoundingClientRect().top < 0;
    filter();
    if (wasScrolledPast) section.scrollIntoView();
  };
  addEventListener("hashchange", () => reveal(location.hash));
  filter();
  reveal(location.hash);
}
