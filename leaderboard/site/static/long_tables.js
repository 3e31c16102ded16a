// On a phone each row of a table is a tall card, so a long table starts with only its first rows.

const FIRST_ROWS = 4;

for (const table of document.querySelectorAll("table.stacked:not(.methods, .glance)")) {
  const rows = [...table.querySelectorAll("tbody tr")];
  if (rows.length <= FIRST_ROWS + 2) continue;
  const further = rows.slice(FIRST_ROWS);
  for (const row of further) row.classList.add("further-row");
  const button = document.createElement("button");
  button.className = "show-all";
  button.textContent = `Show all ${rows.length} rows`;
  button.onclick = () => {
    for (const row of further) row.classList.remove("further-row");
    Object.assign(further[0], { tabIndex: -1 }).focus();
    button.remove();
  };
  table.after(button);
}
