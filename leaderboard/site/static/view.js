// Sorting. The address holds the whole view, so that a link keeps it.

const view = new URLSearchParams(location.search);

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

document.querySelectorAll("table[data-table]").forEach(makeSortable);
