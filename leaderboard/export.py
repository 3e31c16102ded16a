"""Scores as tables for other programs. Text from entries stays text in each."""

import csv
import io
from collections.abc import Iterable, Sequence

from leaderboard.entry import Entry

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def scores_csv(entries: Iterable[Entry]) -> str:
    """`task,dataset,method,subject,metric,value`. A metric with no value has no row."""
    rows = [
        (entry.task.name, entry.dataset.name, entry.method.name, subject, metric, value)
        for entry in sorted(entries, key=lambda e: (e.task.name, e.dataset.name, e.method.name))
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
