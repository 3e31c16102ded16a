"""One board as one LaTeX table for a paper, from which the page can leave out any method."""

import textwrap
from collections import defaultdict
from string import ascii_lowercase
from typing import NamedTuple

from leaderboard.entries.cards import Metric
from leaderboard.reports import latex, wording
from leaderboard.standings.boards import Board, mean_of
from leaderboard.standings.families import reliances
from leaderboard.standings.ranking import Ranking, Row

FURTHER_METRICS = 2
"""Number of metrics that fit beside the ranking metric on an `article` page."""

LONGEST_WORD = 30

WITHOUT_PACKAGES = (
    r"% Best with \usepackage{booktabs,graphicx}, but it compiles without them."
    + "\n"
    + "".join(rf"\providecommand{{\{rule}rule}}{{\hline}}" for rule in ("top", "mid", "bottom"))
)


class Line(NamedTuple):
    source: str
    methods: list[str]
    """The line is needed only if one of these methods is shown. If there are none, it always is."""


def board_table(board: Board, ranking: Ranking) -> list[Line]:
    """The table's source in order. It has a row for each method with a score."""
    rows = [row for row in ranking.rows if row.mean is not None]
    others = board.metrics[1 : 1 + FURTHER_METRICS] if ranking is board.ranking else []
    remarks = defaultdict(list)
    for row in rows:
        for remark in _remarks(row):
            remarks[remark].append(row.name)
    letters = dict(zip(remarks, ascii_lowercase, strict=False))

    def line(row: Row) -> Line:
        card = row.entry.method
        marks = ",".join(letter for text, letter in letters.items() if row.name in remarks[text])
        name = latex.escaped(card.name + " (ours)" * card.ours) + f"$^{{{marks}}}$" * bool(marks)
        means = (mean_of(row.entry, metric) for metric in others)
        cells = [
            latex.escaped(wording.place_text(row) or card.kind),
            name,
            rf"\textbf{{{_number(row.mean)}}}" if row in ranking.leaders else _number(row.mean),
            latex.escaped(wording.interval_text(row).replace("-", "−")),
            row.contrast.verdict if row.contrast else "--",
            *(_number(mean.value if mean else None) for mean in means),
        ]
        return Line(latex.line(cells), [row.name])

    ranked, unranked = ([line(r) for r in rows if bool(r.rank) is kept] for kept in (True, False))
    rule = [Line(r"\midrule", [one.methods[0] for one in unranked])] * bool(ranked and unranked)
    notes = [
        Line(rf"$^{a}$\,{latex.escaped(text)}\par", remarks[text]) for text, a in letters.items()
    ]
    headings = [
        *(latex.stacked(["Rank", "(range)"]), "Method", _heading(ranking.metric), r"95\,\% CI"),
        *(latex.stacked(["Against", "control"]), *map(_heading, others)),
    ]
    start, middle, end = latex.TABLE.substitute(
        packages=WITHOUT_PACKAGES,
        caption=_breakable(_caption(board, ranking)),
        alignment="llrll" + "r" * len(others),
        headings=latex.line(headings),
        rows="\0",
        notes="\0" + r"\par ".join(map(latex.escaped, board.notes)),
    ).split("\0")
    frame = [Line(part.strip("\n"), []) for part in (start, middle, end)]
    return [frame[0], *ranked, *rule, *unranked, frame[1], *notes, frame[2]]


def _breakable(text: str) -> str:
    """Escaped, with places for a line to break within a very long name."""
    words = (textwrap.wrap(word, LONGEST_WORD) for word in text.split())
    return " ".join(r"\allowbreak{}".join(map(latex.escaped, parts)) for parts in words)


def _number(value: float | None) -> str:
    return latex.escaped(wording.number(value).replace("-", "−"))


def _heading(metric: Metric) -> str:
    words = wording.heading(metric).rsplit(" ", 1)
    return latex.stacked([*words, f"{metric.unit} {wording.arrow(metric)}".strip()])


def _remarks(row: Row) -> list[str]:
    facts = [wording.OUTSIDE_DATA] * bool(row.entry.method.outside_data)
    facts += [f"relies on {other} for {purpose}" for other, purpose in reliances(row.entry.method)]
    facts += [wording.IGNORES_RADAR] * (row.falls_when_swapped is False)
    facts += [*wording.provenance(row), *filter(None, [row.reason])]
    return [f"{fact[0].upper()}{fact[1:].removesuffix('.')}." for fact in facts]


def _caption(board: Board, ranking: Ranking) -> str:
    data, key = board.dataset, board.key
    return (
        f"{board.task.title} on {data.name} in the Precordia benchmark ({data.tier} tier, "
        f"{data.track} track, {key.profile} profile, task version {key.task_version}, dataset "
        f"version {key.dataset_version}). Each value is a mean over "
        f"{wording.counted(len(ranking.subjects), 'subject')}, and an arrow marks the better "
        f"direction. A rank is among all {len(ranking.ranked)} ranked methods and variants, and "
        "its range is a 95 % confidence interval. The control does not use the radar."
    )
