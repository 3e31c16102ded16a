"""Scores as tables for other programs. Text from entries stays text in each."""

import csv
import io
from collections.abc import Iterable, Sequence

from leaderboard.standings.boards import Board
from leaderboard.standings.overview import current_boards

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def scores_csv(boards: Sequence[Board]) -> str:
    """`task,dataset,method,subject,metric,value`. A metric with no value has no row.

    No column tells profiles or versions apart, so the dataset of a board that is not the current
    one is written as `sim@paper-1a2b3c`, with the end of that board's address.
    """
    current = current_boards(boards)
    datasets = {
        b: b.key.dataset + f"@{b.key.profile}-{b.key.digest}" * (b not in current) for b in boards
    }
    rows = [
        (board.key.task, datasets[board], entry.method.name, subject, metric, value)
        for board in sorted(boards, key=lambda board: (board.key.task, datasets[board]))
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


def _inert(cell: str | float | None) -> str | float | None:
    if not isinstance(cell, str):
        return cell
    is_formula = cell.startswith(FORMULA_STARTS) or cell.lstrip().startswith(FORMULA_STARTS)
    return "'" * is_formula + cell.replace("\r", "\n")
