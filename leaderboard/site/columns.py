"""The columns of a board's table, after its rank, method and ranking metric."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from leaderboard.entries.cards import Metric
from leaderboard.reports.wording import NO_VALUE, number, place_text, swap_text
from leaderboard.standings.boards import Board, mean_of
from leaderboard.standings.ranking import KEPT_LEAD, Ranking, Row, scored_subjects

SWAPPED = (
    "A check, and not a score: the ranking metric when the method is given another subject's "
    "radar. A method that really uses the radar should then do no better than the control. It "
    f"fails if it still beats the control and keeps over {100 * KEPT_LEAD:.0f} % of its own lead. "
    "Each method is judged against its own lead, subject by subject, so a lower value can pass "
    "where a higher one fails."
)
BRIEF_METRICS = 4
"""How many of a task's other metrics stand beside the ranking metric on the task's page."""

COSTS = [
    ("parameters", "", "lower", "Numbers learned in training."),
    ("fit_s", "s", "lower", "Processor time to train one fold."),
    ("times_real_time", "×", "higher", "Seconds of radar per processor second, on one core."),
    ("peak_memory_mb", "MB", "lower", "The most memory that its process held."),
]


class Cell(NamedTuple):
    value: float | None = None
    text: str = NO_VALUE
    remark: str = ""
    """A rank, verdict or count, set small after the number."""


@dataclass(frozen=True)
class Column:
    metric: Metric
    cells: dict[str, Cell]
    """The column's cell for each method."""
    opens_group: bool = False
    has_direction: bool = True
    """False for a check, in which neither a high nor a low value is better."""


def metric_columns(board: Board) -> list[Column]:
    """The task's other metrics, in the task's order."""
    ranked = {ranking.metric: ranking for ranking in board.further_rankings}
    return [
        _ranked_column(ranked[metric]) if metric in ranked else _mean_column(board, metric)
        for metric in board.metrics[1:]
    ]


def further_columns(board: Board) -> list[Column]:
    """The task's other metrics, the radar swap, and cost."""
    groups = [metric_columns(board), list(_swap_column(board)), list(_cost_columns(board))]
    return [replace(column, opens_group=column is group[0]) for group in groups for column in group]


def _column(metric: Metric, rows: tuple[Row, ...], cell: Callable[[Row], Cell]) -> Column:
    return Column(metric, {row.name: cell(row) for row in rows})


def _swap_column(board: Board) -> Iterator[Column]:
    def cell(row: Row) -> Cell:
        if row.swapped_mean is None:
            return Cell()
        return Cell(row.swapped_mean, number(row.swapped_mean), swap_text(row))

    if any(row.swapped_mean is not None for row in board.rows):
        update = {"name": "swapped_radar", "definition": SWAPPED, "source": ""}
        column = _column(board.ranking.metric.model_copy(update=update), board.rows, cell)
        yield replace(column, has_direction=False)


def _ranked_column(ranking: Ranking) -> Column:
    def cell(row: Row) -> Cell:
        return Cell(row.mean, number(row.mean), f"#{place_text(row)}" if row.rank else "")

    return _column(ranking.metric, ranking.rows, cell)


def _mean_column(board: Board, metric: Metric) -> Column:
    everyone = len(scored_subjects(board.entries, metric))

    def cell(row: Row) -> Cell:
        if not (mean := mean_of(row.entry, metric)):
            return Cell()
        fewer = mean.subjects < max(everyone, len(row.values))
        return Cell(mean.value, number(mean.value), f"n={mean.subjects}" if fewer else "")

    return _column(metric, board.rows, cell)


def _cost_columns(board: Board) -> Iterator[Column]:
    costs = {entry.method.name: entry.cost for entry in board.entries}
    for name, unit, better, definition in COSTS if any(costs.values()) else []:
        metric = Metric.model_validate(
            {"name": name, "unit": unit, "better": better, "definition": definition}
        )
        values = {method: getattr(cost, name, None) for method, cost in costs.items()}
        yield Column(metric, {method: cost_cell(value) for method, value in values.items()})


def cost_cell(value: float | None) -> Cell:
    if value is None:
        return Cell()
    size, prefix = (1e6, "M") if value >= 999_500 else (1e3, "k") if value >= 999.5 else (1, "")
    return Cell(value, f"{value / size:.3g}{prefix}")
