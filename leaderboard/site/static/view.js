// Sorting and filtering. The address holds the whole view, so that a link keeps it.

const view = new URLSearchParams(location.search);
const filters = document.querySelector(".filters");
const fields = filters ? [...filters.querySelectorAll("[name]")] : [];

function remember(name, value) {
  if (value) view.set(name, value);
  else view.delete(name);
  history.replaceState(null, "", `${location.pathname}${view.size ? "?" : ""}${view}${location.hash}`);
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
  const rows = [...table.tBodies[0].rows].sort((first, second) => {
    const [a, b] = [value(first), value(second)];
    return a && b ? sign * compare(a, b) : !a - !b;
  });
  table.tBodies[0].append(...rows);
}

function makeSortable(table) {
  const key = `sort.${table.dataset.table}`;
  for (const heading of table.querySelectorAll("th[data-column]")) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    heading.onclick = () => {
      const ascend = heading.ariaSort ? heading.ariaSort === "descending" : heading.dataset.better === "lower";
      remember(key, `${heading.dataset.column}:${ascend ? "ascending" : "descending"}`);
      sort(table, view.get(key));
    };
  }
  sort(table, view.get(key) ?? `${table.querySelector("th.score").dataset.column}:${bestFirst(table)}`);
}

function bestFirst(table) {
  return table.querySelector("th.score").dataset.better === "lower" ? "ascending" : "descending";
}

function filter() {
  const wanted = Object.fromEntries(fields.map((field) => [field.name, field.value]));
  const fits = (element, name) => !wanted[name] || element.dataset[name] === wanted[name];
  const boards = [...document.querySelectorAll(".board")];
  for (const board of boards) {
    const rows = [...board.querySelectorAll("tbody tr")];
    for (const row of rows) {
      const named = row.dataset.method.toLowerCase().includes(wanted.method.trim().toLowerCase());
      row.hidden = !(named && fits(row, "kind"));
    }
    const chosen = ["tier", "dataset"].every((name) => fits(board, name));
    board.hidden = !chosen || rows.every((row) => row.hidden);
  }
  for (const group of document.querySelectorAll(".track, .further")) {
    group.hidden = !group.querySelector(".board:not([hidden])");
    if (wanted.dataset && group.matches(".further")) group.open = true;
  }
  const shown = boards.filter((board) => !board.hidden).length;
  filters.querySelector("output").value = shown ? `${shown} of ${boards.length} boards` : "No board matches";
}

function clearFilters() {
  for (const field of fields) remember(field.name, (field.value = ""));
  filter();
}

/** A link to a board must show it, whatever was filtered or folded away. */
function reveal(hash) {
  const target = document.getElementById(hash.slice(1));
  if (!target?.matches(".board")) return;
  if (target.hidden) clearFilters();
  target.closest("details")?.setAttribute("open", "");
  target.scrollIntoView();
}

document.querySelectorAll("table[data-table]").forEach(makeSortable);

if (filters) {
  for (const field of fields) field.value = view.get(field.name) ?? "";
  filters.hidden = false;
  filters.onsubmit = (event) => event.preventDefault();
  filters.onreset = clearFilters;
  filters.oninput = ({ target }) => {
    // A board named in the address would otherwise undo this filter for whoever follows the link.
    history.replaceState(null, "", "#boards");
    remember(target.name, target.value);
    filter();
  };
  addEventListener("hashchange", () => reveal(location.hash));
  filter();
  reveal(location.hash);
}
