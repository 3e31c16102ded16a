// Sorting the table of methods. A paper and its variants move together.

function sortFamilies(table, order) {
  const [name, direction] = order.split(":");
  const headings = [...table.querySelectorAll("[data-sorts]")];
  const chosen = headings.find((heading) => heading.dataset.sorts === name);
  if (!chosen || !["ascending", "descending"].includes(direction)) return;
  for (const heading of headings) heading.ariaSort = heading === chosen ? direction : null;
  const value = (family) => family.rows[0].cells[chosen.cellIndex].dataset.value ?? "";
  const compare = name === "method" ? (a, b) => a.localeCompare(b) : (a, b) => a - b;
  const sign = direction === "ascending" ? 1 : -1;
  const families = [...table.tBodies].sort((first, second) => {
    const [a, b] = [value(first), value(second)];
    return a && b ? sign * compare(a, b) : !a - !b;
  });
  table.append(...families);
}

for (const table of document.querySelectorAll("table.methods")) {
  for (const heading of table.querySelectorAll("[data-sorts]")) {
    const button = document.createElement("button");
    button.append(...heading.childNodes);
    heading.append(button);
    button.onclick = () => {
      const opposite = { ascending: "descending", descending: "ascending" }[heading.ariaSort];
      remember("sort", `${heading.dataset.sorts}:${opposite ?? heading.dataset.first ?? "ascending"}`);
      sortFamilies(table, view.get("sort"));
    };
  }
  sortFamilies(table, view.get("sort") ?? "");
}
