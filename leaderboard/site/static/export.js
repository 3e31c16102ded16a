// A board's table as CSV, Markdown or LaTeX. Each leaves out the rows that a filter hides.

/** For each column that holds data, its heading and a function that reads a field of its cells. */
function dataColumns(table) {
  return [...table.tHead.rows[0].cells].flatMap((heading, index) => {
    const read = (row, key) => cellsByColumn(row)[index]?.dataset[key] ?? "";
    return heading.dataset.column ? [{ heading, read, ...heading.dataset }] : [];
  });
}

/** `columns` are pairs of a heading and a function of the row. The headings come first. */
function tableText(table, columns) {
  const rows = [...table.tBodies[0].rows].filter((row) => !row.hidden);
  return [columns.map(([name]) => name), ...rows.map((row) => columns.map(([, value]) => value(row)))];
}

function toCsv(table, { context }) {
  const numeric = (text) => (text ? Number(text) : "");
  const measured = dataColumns(table).flatMap(({ heading, read, column }) => {
    if (column === "method") {
      const facts = { method: "method", kind: "kind", variant_of: "parent", ours: "ours", outside_data: "outside" };
      return Object.entries(facts).map(([name, key]) => [name, (row) => row.dataset[key] ?? ""]);
    }
    if (heading.matches(".words")) return [[column, (row) => read(row, "text")]];
    const value = [column, (row) => numeric(read(row, "value"))];
    if (!heading.matches(".score, .difference")) return [value];
    const prefix = heading.matches(".score") ? "" : `${column}_`;
    const end = (which) => (row) => numeric(read(row, "interval").split(" ")[which]);
    return [value, [`${prefix}low_95`, end(0)], [`${prefix}high_95`, end(1)]];
  });
  const constants = context.map(([name, value]) => [name, () => value]);
  const cell = (value) => {
    if (typeof value === "number") return value;
    // A spreadsheet would run text that starts like a formula.
    const inert = /^(\s*[=+\-@]|[\t\r\n])/.test(value) ? `'${value}` : value;
    return /[",\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };
  const rows = tableText(table, [...measured, ["note", (row) => row.dataset.note], ...constants]);
  return rows.map((row) => `${row.map(cell).join(",")}\n`).join("");
}

function toMarkdown(table, { caption, notes }) {
  const escape = (text) => text.replace(/\s+/g, " ").replace(/[\\`*[\]<>|&~$]|\b_|_\b/g, "\\$&");
  const columns = dataColumns(table).map(({ heading, read }) => [
    heading.textContent.trim(),
    (row) => read(row, "text"),
  ]);
  const text = tableText(table, [...columns, ["Note", (row) => row.dataset.note]]);
  const [headings, ...rows] = text.map((row) => row.map(escape));
  const lines = [headings, headings.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`);
  return `${[escape(caption), lines.join("\n"), ...notes.map(escape)].join("\n\n")}\n`;
}

/** The table comes from leaderboard/reports/board_latex.py. Folded variants are left out too. */
function toLatex(table, { latex }) {
  const rows = [...table.tBodies[0].rows].filter((row) => getComputedStyle(row).display !== "none");
  const shown = new Set(rows.map((row) => row.dataset.method));
  const needed = latex.filter(([, methods]) => !methods.length || methods.some((name) => shown.has(name)));
  return needed.map(([source]) => `${source}\n`).join("");
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const FORMATS = [["CSV", "csv", toCsv], ["Markdown", "md", toMarkdown], ["LaTeX", "tex", toLatex]];

for (const table of document.querySelectorAll("table[data-table]")) {
  const board = table.closest(".board");
  const facts = () => JSON.parse(board.querySelector("script.export-facts").textContent);
  const buttons = FORMATS.map(([label, extension, convert]) =>
    element("button", { onclick: () => download(`${table.dataset.table}.${extension}`, convert(table, facts())) }, label),
  );
  const group = element("span", { className: "export", role: "group", ariaLabel: "Export this table" }, ...buttons);
  board.querySelector("header").append(group);
}
