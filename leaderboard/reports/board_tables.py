"""Boards and transfer matrices as Markdown tables."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from math import inf
from statistics import fmean

from leaderboard.entries.cards import Metric
from leaderboard.reports import wording
from leaderboard.reports.markdown_text import escaped, footnotes, table, task_label
from leaderboard.reports.wording import NO_VALUE, arrow, counted, named, number
from leaderboard.standings.boards import Board, mean_of
from leaderboard.standings.overview import KINDS
from leaderboard.standings.ranking import RANKED_KINDS, Row
from leaderboard.standings.transfer import Matrix

MOST_METRICS = 11
"""A task with more shows only those that have a ranking of their own."""


def dataset_tables(boards: Sequence[Board]) -> list[str]:
    """One dataset's boards: in full on real radar with enough people, or else in one table."""
    data = boards[0].dataset
    is_main = data.tier == "real" and data.track_description.is_default()
    if is_main and all(b.can_tell for b in boards):
        return [part for board in boards for part in _in_full(board)]
    facts = f"{data.tier} tier, {counted(len(data.subjects), 'subject')}"
    profiles = ", ".join(dict.fromkeys(board.key.profile for board in boards))
    notes = dict.fromkeys(note for board in boards for note in _notes(board))
    title = f"### {escaped(data.name)} ({facts}, {profiles} profile)"
    return [title, _side_by_side(boards), *_listed(list(notes))]


def transfer_tables(matrix: Matrix) -> list[str]:
    """One for each test set."""

    def cell(row: Row | None, reasons: Mapping[str, int]) -> str:
        if row and row.mean is None:
            return f"cannot<sup>{reasons[row.reason]}</sup>"
        verdict = f" {row.contrast.verdict}" if row and row.contrast else ""
        return number(row.mean if row else None) + verdict

    parts = []
    for tested_on, own in matrix.cells.items():
        board, reasons = next(iter(own.values())), matrix.reasons(tested_on)
        sources = [f"from {escaped(s)}" if s else "within the set" for s in matrix.sources]
        rows = [
            [escaped(named(card)), *(cell(row, reasons) for row in standings)]
            for card, standings in matrix.rows(tested_on)
        ]
        facts = f"{board.dataset.tier} tier, {counted(len(board.ranking.subjects), 'subject')}"
        parts += [f"### {task_label(board)}, tested on {escaped(tested_on)} ({facts})"]
        parts += [table(["Method", *sources], rows), *footnotes(reasons)]
        parts += [escaped(board.dataset.caveat)] * bool(board.dataset.caveat)
    return parts


def method_order(rows: Iterable[Row]) -> list[str]:
    """The methods of several rankings: the ranked ones by their mean rank, then the others."""
    by_method = defaultdict(list)
    for row in rows:
        by_method[row.name].append(row)

    def order(name: str) -> tuple[int, float, str]:
        kind = by_method[name][0].entry.method.kind
        group = 0 if kind in RANKED_KINDS else KINDS.index(kind)
        return group, fmean([row.rank for row in by_method[name] if row.rank] or [inf]), name

    return sorted(by_method, key=order)


def _in_full(board: Board) -> list[str]:
    first, *others = board.metrics
    if len(board.task.metrics) > MOST_METRICS:
        others = [ranking.metric for ranking in board.further_rankings]

    def other_cell(row: Row, metric: Metric) -> str:
        mean = mean_of(row.entry, metric)
        return number(mean.value if mean else None)

    def cells(row: Row) -> list[str]:
        return [
            wording.place_text(row) or row.entry.method.kind,
            escaped(named(row.entry.method)),
            f"{number(row.mean)} {wording.interval_text(row)}".strip(),
            *(wording.verdict_text(row), wording.difference_text(row), wording.wins_text(row)),
            *(other_cell(row, metric) for metric in others),
        ]

    score, *rest = (f"{escaped(metric.name)} {arrow(metric)}" for metric in (first, *others))
    headings = ["Rank", "Method", score, "Against the control", "Difference", "Wins", *rest]
    rows = [cells(row) for row in board.rows if row.mean is not None]
    title = f"### {escaped(wording.board_title(board))}"
    return [title, table(headings, rows), *_listed(_notes(board, with_reasons=True))]


def _side_by_side(boards: Sequence[Board]) -> str:
    """A column for each board, and another for a task's second ranking if it has only two."""
    columns = {
        task_label(board, ranking.metric): {r.name: r for r in ranking.rows if r.mean is not None}
        for board in boards
        for ranking in [board.ranking, *board.further_rankings * (len(board.rankings) == 2)]
    }
    scored = [row for rows in columns.values() for row in rows.values()]
    cards = {row.name: row.entry.method for row in scored}

    def cell(row: Row | None) -> str:
        if not row:
            return NO_VALUE
        mean = f"**{number(row.mean)}**" if row.rank == 1 and row.ran_code else number(row.mean)
        facts = [mean, wording.place_text(row), row.contrast.verdict if row.contrast else ""]
        return ", ".join(filter(None, facts))

    def line(name: str) -> list[str]:
        label = escaped(wording.named_with_kind(cards[name]))
        return [label, *(cell(rows.get(name)) for rows in columns.values())]

    return table(["Method", *columns], map(line, method_order(scored)))


def _notes(board: Board, with_reasons: bool = False) -> list[str]:
    """`with_reasons` also says why each method without a score has none."""
    names = defaultdict(list)
    for row in board.rows:
        remarks = [wording.IGNORES_RADAR] * (row.falls_when_swapped is False)
        remarks += [wording.OUTSIDE_DATA] * bool(row.entry.method.outside_data and row.entry.scores)
        remarks += [wording.FROM_PREDICTIONS] * (row.entry.scored_from == "predictions")
        remarks += [wording.NOT_RERUN] * (row.mean is not None and not row.ran_code)
        remarks += [row.reason] * (with_reasons or row.mean is not None)
        for remark in filter(None, remarks):
            names[remark].append(named(row.entry.method))
    notes = [f"{', '.join(methods)}: {remark}" for remark, methods in names.items()]
    if len(board.rankings) == 2:
        notes += filter(None, (wording.order_note(board, r) for r in board.further_rankings))
    own = [f"{board.task.title}: {note}" for note in [board.dataset.caveat, *notes] if note]
    return own + [note for note in board.notes if note != board.dataset.caveat]


def _listed(notes: Sequence[str]) -> list[str]:
    return ["\n".join(f"- {escaped(note)}" for note in notes)] if notes else []
