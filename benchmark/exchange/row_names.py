"""Pairs the rows of two tables that hold one number a recording, by the recordings' names."""

import re
from pathlib import Path
from typing import TypeAlias

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.formats.notices import collected, listing, refusal, warn
from benchmark.formats.reference_signals.heart_rates import RATE_STEMS
from benchmark.formats.tables.reader import read_table

Columns: TypeAlias = dict[str, list[str]]

NAME_HEADING = re.compile(
    r"(recording|record|subject|participant|person|patient|session|trial|file|radar|name|id)"
    r"_?(id|name|no|number)?"
)
"""Headings of a column that names the rows, even if it holds only numbers."""
_VALUES = (*RATE_STEMS, "offset")
_WORD = re.compile(r"[^\W\de]")
"""Matches any letter but "e", which can be the exponent of a number."""
_DECORATION = re.compile(r"(?<!\d)0+(?=\d)|\.0$|(\.[a-z]\w{1,3})+$")
"""Leading zeros, the ".0" that a spreadsheet adds, and a file's extension."""


def in_reference_order(
    reference: Path, true: FloatArray, prediction: Path, predicted: FloatArray
) -> FloatArray:
    """`predicted` with one value for each of `true`, and NaN where the prediction has no row.

    Unless both files name their rows, it is returned as it is, to be paired by position.
    """
    theirs, ours = _name_columns(reference, len(true)), _name_columns(prediction, len(predicted))
    if not (theirs and ours):
        return predicted
    wanted, given = _names(theirs, ours)
    if wanted == given:
        return predicted
    if not set(wanted) & set(given):
        cause = f"none of its rows is named as in {reference.name} ({listing(given, 2)} against"
        warn(prediction, f"{cause} {listing(wanted, 2)}), so the rows are paired by position")
        return predicted
    for path, names in ((reference, wanted), (prediction, given)):
        if len(set(names)) < len(names):
            repeated = listing(dict.fromkeys(name for name in names if names.count(name) > 1), 3)
            remedy = "Give each row a name of its own, in both files"
            raise refusal(path, f"several rows are named {repeated}", remedy)
    if unknown := sorted(set(given) - set(wanted)):
        remedy = "Correct those names, or remove the rows"
        raise refusal(prediction, f"{reference.name} has no row {listing(unknown, 3)}", remedy)
    if missing := sorted(set(wanted) - set(given)):
        warn(prediction, f"it has no row {listing(missing, 3)}, which counts as no answer")
    by_name = dict(zip(given, predicted, strict=True))
    return np.array([by_name.get(name, np.nan) for name in wanted])


def _name_columns(path: Path, rows: int) -> Columns:
    """The columns that name the rows, by heading. A log of rates over time has none."""
    # Its warnings were given when its numbers were read.
    with collected():
        table = read_table(path, _VALUES)
        texts = {label.stem: table.texts(at) for at, label in enumerate(table.labels)}
    if len(table) != rows:
        return {}
    columns = {stem: cells for stem, cells in texts.items() if NAME_HEADING.fullmatch(stem)} or {
        stem: cells
        for stem, cells in texts.items()
        if len(set(cells)) == rows and stem not in _VALUES and all(map(_WORD.search, cells))
    }
    return {
        stem: [_DECORATION.sub("", " ".join(cell.casefold().split())) for cell in cells]
        for stem, cells in columns.items()
    }


def _names(theirs: Columns, ours: Columns) -> tuple[list[str], list[str]]:
    """The row names of both tables, from their shared columns or else from the first of each."""
    shared = [stem for stem in theirs if stem in ours]
    wanted, given = (
        [" ".join(row) for row in zip(*map(own.__getitem__, shared or [*own][:1]), strict=True)]
        for own in (theirs, ours)
    )
    return wanted, given
