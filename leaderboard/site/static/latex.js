// A table as LaTeX that needs no package, and fits the text block of an `article` page.

const PAGE_EM = 38;
const PAGE_LINES = 36;
const COLUMN_GAP_EM = 0.8;
const WIDEST_EM = { method: 14, kind: 5, note: 20 };

const LATEX_SYMBOLS = {
  "\\": "\\textbackslash{}", "~": "\\textasciitilde{}", "^": "\\textasciicircum{}",
  "<": "\\textless{}", ">": "\\textgreater{}", "|": "\\textbar{}", "[": "{[}", "*": "{*}",
  "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "…": "\\ldots{}",
  "ß": "\\ss{}", "ø": "\\o{}", "Ø": "\\O{}", "æ": "\\ae{}", "Æ": "\\AE{}", "ł": "\\l{}", "Ł": "\\L{}",
  "−": "$-$", "°": "$^\\circ$", "²": "$^2$", "³": "$^3$",
};
const LATEX_MATH = {
  "α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon", "ζ": "zeta", "η": "eta",
  "θ": "theta", "ι": "iota", "κ": "kappa", "λ": "lambda", "μ": "mu", "µ": "mu", "ν": "nu", "ξ": "xi",
  "π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau", "υ": "upsilon", "φ": "phi", "χ": "chi",
  "ψ": "psi", "ω": "omega", "Γ": "Gamma", "Δ": "Delta", "Θ": "Theta", "Λ": "Lambda", "Ξ": "Xi",
  "Π": "Pi", "Σ": "Sigma", "Φ": "Phi", "Ψ": "Psi", "Ω": "Omega", "≥": "geq", "≤": "leq", "≠": "neq",
  "≈": "approx", "±": "pm", "×": "times", "·": "cdot", "∞": "infty", "→": "rightarrow",
  "←": "leftarrow", "↑": "uparrow", "↓": "downarrow",
};
const LATEX_ACCENTS = {
  "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
  "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c",
};

/** One character, and a width in em that it does not exceed. What pdfTeX lacks is set as its code. */
function latexCharacter(character) {
  if (character in LATEX_SYMBOLS) return [LATEX_SYMBOLS[character], "–[".includes(character) ? 0.55 : 1.2];
  if (character in LATEX_MATH) return [`$\\${LATEX_MATH[character]}$`, 1];
  if (/[&%$#_{}]/.test(character)) return [`\\${character}`, 0.85];
  if (/[ .,\]il]/.test(character)) return [character, 0.35];
  if (/[!-~]/.test(character)) return [character, /[A-Zmw@+=]/.test(character) ? 1.05 : 0.56];
  const [letter, accent, ...more] = character.normalize("NFD");
  if (/[a-z]/i.test(letter) && accent in LATEX_ACCENTS && !more.length) {
    return [`\\${LATEX_ACCENTS[accent]}{${letter}}`, 1.05];
  }
  return [`{[}U+${character.codePointAt(0).toString(16).toUpperCase()}]`, 6];
}

/** Escaped text and its width. A `breakable` one may wrap within a word that is too long. */
function latexText(text, breakable = false) {
  let [source, em, unbroken] = ["", 0, 0];
  for (const character of text.normalize("NFC").replace(/\s+/g, " ")) {
    const [code, width] = latexCharacter(character);
    unbroken = " -".includes(character) ? 0 : unbroken + width;
    if (breakable && unbroken > 10) [source, unbroken] = [`${source}\\allowbreak{}`, width];
    [source, em] = [source + code, em + width];
  }
  return { source, em, lines: 1 };
}

function latexCell(text, column) {
  const widest = WIDEST_EM[column] ?? WIDEST_EM.method;
  const plain = latexText(column in WIDEST_EM ? text : text.replace(/-(?=\d)/g, "−"));
  if (plain.em <= widest) return plain;
  const source = `\\parbox[t]{${widest}em}{\\raggedright ${latexText(text, true).source}\\strut}`;
  return { source, em: widest, lines: Math.ceil((1.3 * plain.em) / widest) };
}

function latexHeading(name) {
  const words = name.split(/[ _](?!%)/).map((word) => latexCell(word, "method"));
  const stacked = `\\shortstack{${words.map((word) => word.source).join("\\\\")}}`;
  return { source: words[1] ? stacked : words[0].source, em: Math.max(...words.map((word) => word.em)) };
}

/** `items` in order, in as few groups as keep each one's summed `size` within `room`. */
function packed(items, size, room) {
  const groups = [];
  let used = Infinity;
  for (const item of items) {
    if (used + size(item) > room) [groups[groups.length], used] = [[], 0];
    groups.at(-1).push(item);
    used += size(item);
  }
  return groups;
}

/** Columns that do not fit go to further tables, each of which repeats the methods. */
function latexTables(caption, [headings, ...rows]) {
  const columns = headings.map((name, index) => {
    const [heading, cells] = [latexHeading(name), rows.map((row) => latexCell(row[index], name))];
    return { name, heading, cells, em: COLUMN_GAP_EM + Math.max(heading.em, ...cells.map((c) => c.em)) };
  });
  const method = columns.find((column) => column.name === "method");
  const others = columns.filter((column) => column !== method && column.cells.some((cell) => cell.source));
  const parts = packed(others, (column) => column.em, PAGE_EM - method.em).flatMap((group) => {
    const shown = columns.filter((column) => column === method || group.includes(column));
    const filled = [...rows.keys()].filter((row) => group.some((column) => column.cells[row].source));
    const lines = (row) => Math.max(...shown.map((column) => column.cells[row].lines));
    return packed(filled, lines, PAGE_LINES).map((own) => [shown, own]);
  });
  const line = (cells) => `${cells.map((cell) => cell.source).join(" & ")} \\\\`;
  const table = ([shown, own], index) => [
    "\\begin{table}[htbp]",
    "\\centering\\sloppy",
    `\\caption{${latexText(caption, true).source}${parts[1] ? ` (part ${index + 1} of ${parts.length})` : ""}}`,
    "\\footnotesize\\setlength{\\tabcolsep}{0.4em}",
    `\\begin{tabular}{${shown.map((column) => (column.name in WIDEST_EM ? "l" : "r")).join("")}}`,
    "\\hline",
    line(shown.map((column) => column.heading)),
    "\\hline",
    ...own.map((row) => line(shown.map((column) => column.cells[row]))),
    "\\hline",
    "\\end{tabular}",
    "\\end{table}\n",
  ].join("\n");
  return parts.map(table).join("\n");
}
