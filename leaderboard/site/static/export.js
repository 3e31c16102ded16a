// A table's visible rows, in their present order, as CSV, Markdown or LaTeX.

/** The cell under each heading; none under those that a reason spans. */
function cellsByColumn(row) {
  return [...row.cells].flatMap((cell) => (cell.matches(".reason") ? Array(cell.colSpan).fill(null) : [cell]));
}

/** Rows of strings, headings first. With `exact`, measurements are numbers with all their digits. */
function tableData(table, exact) {
  const headings = [...table.tHead.rows[0].cells];
  const columns = headings.flatMap((heading, index) => {
    const name = heading.dataset.column;
    const field = (key) => (row) => cellsByColumn(row)[index]?.dataset[key] ?? "";
    const numeric = (read) => (row) => (read(row) ? Number(read(row)) : "");
    if (!name) return [];
    if (name === "method") return [[name, field(exact ? "value" : "text")], ["kind", (row) => row.dataset.kind]];
    const value = [name, exact && !heading.matches(".words") ? numeric(field("value")) : field("text")];
    if (!heading.matches(".score, .difference")) return [value];
    const prefix = heading.matches(".score") ? "" : `${name}_`;
    if (!exact) return [value, [`${prefix.replace("_", " ")}95 % CI`, field("intervalText")]];
    const end = (which) => numeric((row) => field("interval")(row).split(" ")[which]);
    return [value, [`${prefix}low_95`, end(0)], [`${prefix}high_95`, end(1)]];
  });
  columns.push(["note", (row) => row.dataset.note]);
  const rows = [...table.tBodies[0].rows].filter((row) => !row.hidden);
  return [columns.map(([name]) => name), ...rows.map((row) => columns.map(([, read]) => read(row)))];
}

function toCsv(table) {
  const cell = (value) => {
    if (typeof value === "number") return value;
    // A spreadsheet would run text that starts like a formula.
    const inert = /^(\s*[=+\-@]|[\t\r\n])/.test(value) ? `'${value}` : value;
    return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };
  return tableData(table, true).map((row) => `${row.map(cell).join(",")}\n`).join("");
}

function toMarkdown(table) {
  const escape = (text) => text.replace(/\s+/g, " ").replace(/[\\`*[\]<>|&~$]|\b_|_\b/g, "\\$&");
  const [headings, ...rows] = tableData(table, false).map((row) => row.map(escape));
  const lines = [headings, headings.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |\n`);
  return `${escape(table.dataset.caption)}\n\n${lines.join("")}`;
}

function toLatex(table) {
  return latexTables(table.dataset.caption, tableData(table, false));
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const FORMATS = [["CSV", "csv", toCsv], ["Markdown", "md", toMarkdown], ["LaTeX", "tex", toLatex]];

for (const table of document.querySelectorAll("table[data-table]")) {
  const group = Object.assign(document.createElement("span"), { className: "export", role: "group" });
  group.ariaLabel = "Export this table";
  for (const [label, extension, convert] of FORMATS) {
    const button = Object.assign(document.createElement("button"), { textContent: label });
    button.onclick = () => download(`${table.dataset.table}.${extension}`, convert(table));
    group.append(button);
  }
  table.closest(".board").querySelector("header").append(group);
}
