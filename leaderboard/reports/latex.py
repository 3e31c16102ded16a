"""Scores as one LaTeX table that fits a page. Text from entries stays text."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import groupby
from string import Template

from leaderboard.entries.cards import Metric
from leaderboard.reports import wording
from leaderboard.reports.board_tables import method_order
from leaderboard.standings.boards import Board
from leaderboard.standings.ranking import RANKED_KINDS, Ranking, Row

MOST_COLUMNS_WITH_INTERVALS = 3

GREEK = {
    chr(code): unicodedata.name(chr(code)).split()[-1].lower().replace("lamda", "lambda")
    for code in range(0x3B1, 0x3CA)
    if code != 0x3BF  # LaTeX has no omicron.
}
SYMBOLS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[*"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": r"\`{}"},
    **{"↓": r"$\downarrow$", "↑": r"$\uparrow$", "−": "$-$", "±": r"$\pm$", "²": "$^2$"},
    **{"µ": r"$\mu$", "–": "--", "—": "---", "\u2019": "'", "\u2018": "`", "“": "``", "”": "''"},
    **{"×": r"$\times$", "≥": r"$\geq$", "≤": r"$\leq$", "°": r"$^\circ$"},
    **{greek: rf"$\{name}$" for greek, name in GREEK.items()},
}
LATIN_LETTERS = "ßøØæÆłŁ"
ACCENTS = "\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327"
"""pdfLaTeX knows Latin-1 and Latin Extended-A letters with these, without a package."""

# Box 0 holds the table, and then the table with its notes. Each is scaled down if it is too large.
TABLE = Template(r"""$packages
\begin{table}[tbp]
\centering\sloppy
\caption{$caption}
\footnotesize\setlength{\tabcolsep}{4pt}
\sbox0{\begin{tabular}{$alignment}
\toprule
$headings
\midrule
$rows
\bottomrule
\end{tabular}}
\ifdefined\resizebox\ifdim\wd0>\linewidth \sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
\sbox0{\parbox{\linewidth}{\centering\usebox0\par\medskip\raggedright\footnotesize
$notes
\par}}
\ifdefined\resizebox\ifdim\dimexpr\ht0+\dp0\relax>0.8\textheight
\sbox0{\resizebox*{!}{0.8\textheight}{\usebox0}}\fi\fi
\medskip\usebox0
\end{table}
""")


def latex_table(columns: Sequence[tuple[Board, Ranking]]) -> str:
    """A row for each method, and a column for each ranking. A table too large is scaled down."""
    columns = sorted(columns, key=lambda column: column[0].key.dataset)
    with_intervals = len(columns) <= MOST_COLUMNS_WITH_INTERVALS
    cells = [_cells(ranking, with_intervals) for _, ranking in columns]
    cards = {row.name: row.entry.method for _, ranking in columns for row in ranking.rows}

    def row_line(name: str) -> str:
        label = wording.named_with_kind(cards[name])
        return line([escaped(label), *(own.get(name, "--") for own in cells)])

    order = method_order(row for _, ranking in columns for row in ranking.rows)
    groups = groupby(order, lambda name: cards[name].kind in RANKED_KINDS)
    boards = list(dict.fromkeys(board for board, _ in columns))
    return TABLE.substitute(
        packages=r"% Needs \usepackage{booktabs,graphicx}",
        caption=escaped(_caption(boards, with_intervals)),
        alignment="l" + ("l" if with_intervals else "r") * len(columns),
        headings=_headings(columns),
        rows="\n\\midrule\n".join("\n".join(map(row_line, names)) for _, names in groups),
        notes="\\par\n".join(map(escaped, _notes(columns))),
    )


def escaped(text: str) -> str:
    """A character that pdfLaTeX lacks is set as its code point."""
    return "".join(map(_character, unicodedata.normalize("NFC", wording.one_line(text))))


@cache
def _character(character: str) -> str:
    letter, *accents = list(unicodedata.normalize("NFD", character))
    is_latin = letter.isascii() and character < "\u0180" and all(a in ACCENTS for a in accents)
    known = character if is_latin or character in LATIN_LETTERS else None
    return SYMBOLS.get(character, known or f"{{[}}U+{ord(character):04X}]")


def line(cells: Sequence[str]) -> str:
    """A row of a table, from cells that are already escaped."""
    return " & ".join(cells) + r" \\"


def stacked(texts: Sequence[str]) -> str:
    """A heading of several lines."""
    lines = r" \\ ".join(map(escaped, texts))
    return rf"\begin{{tabular}}[b]{{@{{}}c@{{}}}}{lines}\end{{tabular}}"


def _cells(ranking: Ranking, with_intervals: bool) -> dict[str, str]:
    """One column's cells, by method. The best of several ranked methods is bold."""
    means = [row.mean for row in ranking.ranked]

    def cell(row: Row) -> str:
        mean, interval = (
            escaped(text.replace("-", "−"))
            for text in (wording.number(row.mean), wording.interval_text(row) * with_intervals)
        )
        is_best = row.rank and len(means) > 1 and row.mean == means[0]
        return (rf"\textbf{{{mean}}}" if is_best else mean) + f" {interval}" * bool(interval)

    return {row.name: cell(row) for row in ranking.rows}


def _headings(columns: Sequence[tuple[Board, Ranking]]) -> str:
    """Each dataset above its columns, and then each column's task and metric."""
    datasets, rules, first = [""], [], 2
    for name, own in groupby((board for board, _ in columns), lambda board: board.key.dataset):
        board, *others = own
        title = escaped(f"{name} ({board.dataset.tier})")
        datasets.append(rf"\multicolumn{{{1 + len(others)}}}{{c}}{{{title}}}")
        rules.append(rf"\cmidrule(lr){{{first}-{first + len(others)}}}")
        first += 1 + len(others)
    metrics = [_metric_heading(board, ranking.metric) for board, ranking in columns]
    counts = [str(len(ranking.subjects)) for _, ranking in columns]
    lines = [line(["Method", *metrics]), r"\midrule", line([r"\emph{Subjects}", *counts])]
    return "\n".join([line(datasets), " ".join(rules), *lines])


def _metric_heading(board: Board, metric: Metric) -> str:
    words = [f"{board.key.task}:", *wording.label(metric).rsplit(" ", 1)]
    return stacked([*words, f"{metric.unit} {wording.arrow(metric)}"])


def _caption(boards: Sequence[Board], with_intervals: bool) -> str:
    track, profile = boards[0].dataset.track_description, boards[0].key.profile
    intervals = ", with 95 % confidence intervals" * with_intervals
    return (
        f"Means over subjects{intervals}, from the Precordia benchmark ({profile} profile). "
        f"Methods are {track.meaning}. An arrow marks the better direction, and bold the best "
        "mean of a paper or baseline."
    )


def _notes(columns: Sequence[tuple[Board, Ranking]]) -> list[str]:
    """The limits that must stand beside the scores, each once."""
    places = defaultdict(list)
    for board, ranking in columns:
        if board.dataset.caveat:
            places[board.dataset.caveat].append(f"{board.key.task} on {board.key.dataset}")
        for row in ranking.rows:
            aided = wording.OUTSIDE_DATA * bool(row.entry.method.outside_data)
            for remark in filter(None, [aided, *wording.provenance(row), row.reason]):
                places[f"{remark.removesuffix('.')}."].append(row.name)
    notes = [f"{', '.join(dict.fromkeys(own))}: {note}" for note, own in places.items()]
    has_core = any(row.entry.method.is_core for _, ranking in columns for row in ranking.rows)
    return [wording.CORE_MEANING] * has_core + notes
