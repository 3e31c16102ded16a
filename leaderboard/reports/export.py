"""Scores as tables for other programs. Text from entries stays text in each."""

import csv
import io
from collections.abc import Iterable, Sequence

from leaderboard.standings.boards import Board
from leaderboard.standings.overview import current_boards

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


STANDINGS_COLUMNS = (
    *("task", "dataset", "metric", "method", "kind", "mean", "low", "high"),
    *("rank", "rank_low", "rank_high", "against_control"),
)


def tables(boards: Sequence[Board]) -> dict[str, str]:
    """The text of `scores.csv` and `standings.csv`, by file name."""
    return {"scores.csv": scores_csv(boards), "standings.csv": standings_csv(boards)}


def standings_csv(boards: Sequence[Board]) -> str:
    """A row for each mean of each ranked metric, best first. What does not apply is empty."""
    rows = [
        (
            *(board.key.task, dataset, ranking.metric.name, row.name, row.entry.method.kind),
            *(row.mean, *(row.interval or (None, None))),
            *(row.rank, *(row.rank_range or (None, None))),
            row.contrast.verdict if row.contrast else None,
        )
        for board, dataset in _dataset_labels(boards).items()
        for ranking in board.rankings
        for row in ranking.rows
        if row.mean is not None
    ]
    return csv_text([STANDINGS_COLUMNS, *rows])


def scores_csv(boards: Sequence[Board]) -> str:
    """`task,dataset,method,subject,metric,value`. A metric with no value has no row."""
    rows = [
        (board.key.task, dataset, entry.method.name, subject, metric, value)
        for board, dataset in _dataset_labels(boards).items()
        for entry in board.entries
        for metric, values in entry.scores.items()
        for subject, value in zip(entry.subjects, values, strict=True)
        if value is not None
    ]
    return csv_text([("task", "dataset", "method", "subject", "metric", "value"), *rows])


def csv_text(rows: Iterable[Sequence[str | float | None]]) -> str:
    """An apostrophe goes before any text that a spreadsheet would run as a formula."""
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([*map(_inert, row)] for row in rows)
    return text.getvalue()


def _dataset_labels(boards: Sequence[Board]) -> dict[Board, str]:
    """The `dataset` cell of each board, in the order of the files' rows.

    No column tells profiles or versions apart, so the dataset of a board that is not the current
    one is written as `sim@paper-1a2b3c`, with the end of that board's address.
    """
    current = current_boards(boards)
    labels = {
        b: b.key.dataset + f"@{b.key.profile}-{b.key.digest}" * (b not in current) for b in boards
    }
    return dict(sorted(labels.items(), key=lambda item: (item[0].key.task, item[1])))


def _inert(cell: str | float | None) -> str | float | None:
    if not isinstance(cell, str):
        return cell
    is_formula = cell.startswith(FORMULA_STARTS) or cell.lstrip().startswith(FORMULA_STARTS)
    return "'" * is_formula + cell.replace("\r", "\n")
