// Sorting and folding. The address holds the whole view, so that a link keeps it.

const view = new URLSearchParams(location.search);

function remember(name, value) {
  if (value) view.set(name, value);
  else view.delete(name);
  history.replaceState(null, "", `${location.pathname}${view.size ? "?" : ""}${view}${location.hash}`);
}

/** A new element. A child that is a string stays text. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** The cell under each heading; none under those that a reason spans. */
function cellsByColumn(row) {
  return [...row.cells].flatMap((cell) => (cell.matches(".reason") ? Array(cell.colSpan).fill(null) : [cell]));
}

function variantsOf(row) {
  return [...row.parentElement.rows].filter((other) => other.dataset.parent === row.dataset.method);
}

/** `order` is a column's name and "ascending" or "descending". Empty cells always come last. */
function sort(table, order) {
  const headings = [...table.tHead.rows[0].cells];
  const [, name, direction] = order.match(/^(.*):(ascending|descending)$/s) ?? [];
  const index = headings.findIndex((heading) => name && heading.dataset.column === name);
  if (index < 0) return;
  headings.forEach((heading, at) => (heading.ariaSort = at === index ? direction : null));
  const value = (row) => cellsByColumn(row)[index]?.dataset.value ?? "";
  const compare = name === "method" ? (a, b) => a.localeCompare(b) : (a, b) => a - b;
  const sign = direction === "ascending" ? 1 : -1;
  const inOrder = (first, second) => {
    const [a, b] = [value(first), value(second)];
    return a && b ? sign * compare(a, b) : !a - !b;
  };
  const heads = [...table.tBodies[0].rows].filter((row) => !row.dataset.parent).sort(inOrder);
  table.tBodies[0].append(...heads.flatMap((row) => [row, ...variantsOf(row).sort(inOrder)]));
  const title = headings[index].querySelector("span").firstChild.textContent.trim();
  table.closest(".board").querySelector(".sorted").value = `Sorted by “${title}”, ${direction}. Select a heading to sort.`;
}

function makeSortable(table) {
  const key = `sort.${table.dataset.table}`;
  const bestFirst = (heading) => (heading.dataset.better === "higher" ? "descending" : "ascending");
  const reversed = { ascending: "descending", descending: "ascending" };
  for (const heading of table.querySelectorAll("th[data-column]")) {
    heading.append(element("button", {}, ...heading.childNodes));
    heading.onclick = () => {
      remember(key, `${heading.dataset.column}:${reversed[heading.ariaSort] ?? bestFirst(heading)}`);
      sort(table, view.get(key));
    };
  }
  const score = table.querySelector("th.score");
  sort(table, `${score.dataset.column}:${bestFirst(score)}`);
  sort(table, view.get(key) ?? "");
}

document.querySelectorAll("table[data-table]").forEach(makeSortable);

for (const button of document.querySelectorAll("button.unfold")) {
  const show = (isOpen) => {
    button.ariaExpanded = isOpen;
    for (const row of variantsOf(button.closest("tr"))) row.classList.toggle("folded", !isOpen);
  };
  button.hidden = false;
  button.onclick = () => show(button.ariaExpanded === "false");
  show(false);
}

// On a phone, a long part of a page starts folded. A link into it, or a search, opens it.
if (matchMedia("(max-width: 52rem)").matches) {
  const parts = [...document.querySelectorAll("details.long")];
  const open = () => {
    const target = document.getElementById(location.hash.slice(1));
    const isFiltered = ["tier", "track", "dataset", "kind", "method"].some((name) => view.has(name));
    for (const part of parts) part.open ||= part.parentElement === target || (isFiltered && !!part.closest(".board"));
  };
  for (const part of parts) part.open = part === document.querySelector(".board > details.long");
  open();
  for (const event of ["hashchange", "input"]) addEventListener(event, open);
}

// A stress panel shows its row's figures when it is selected.
for (const panel of document.querySelectorAll(".curves .panel > svg")) {
  panel.onclick = () => panel.closest("tr").querySelector("input").click();
}
