"""The plain table of mean heart rates."""

from pathlib import Path

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.formats.notices import refusal, warn
from benchmark.formats.reference_signals.plain_tables import (
    EVENT_STEMS,
    HEART_RATE_STEMS,
    write_columns,
)
from benchmark.formats.tables.reader import read_table
from benchmark.formats.tables.timestamps import TIME_STEMS

PLAUSIBLE_BPM = (20.0, 300.0)
RATE_STEMS = (*HEART_RATE_STEMS, "rate_bpm")


def read_heart_rates(path: Path) -> FloatArray | None:
    """`heart_rate_bpm`, one recording a row, with NaN for none; None for a table of beats.

    A log, which has a time beside each rate, is one recording and gives its mean.
    """
    table = read_table(path, (*RATE_STEMS, *EVENT_STEMS))
    if table.is_bare_list:
        values = table.numbers(0)
        if len(values) > 2 and 0 < np.diff(values).min() <= np.median(np.diff(values)) < 2:
            return None
        warn(path, "it has no header, and is read as heart rates in bpm")
        return values
    if table.find(*RATE_STEMS) is None and table.find(*EVENT_STEMS) is not None:
        return None
    column = table.require("heart_rate_bpm", *RATE_STEMS)
    rates_bpm = table.numbers(column) * (60 if table.labels[column].unit == "hz" else 1)
    if table.find(*TIME_STEMS) is None or len(rates_bpm) < 2:
        return rates_bpm
    # Monitors log 0 until they have found the pulse.
    if not len(found := rates_bpm[rates_bpm > 0]):
        raise refusal(path, "none of its rows has a heart rate", "Fill in heart_rate_bpm")
    message = (
        f"its {len(found):,} timed rates are assumed to belong to one recording, and are averaged"
    )
    warn(path, message)
    return found.mean(keepdims=True)


def write_heart_rates(rates_bpm: FloatArray | float, path: Path) -> None:
    write_columns(path, ["heart_rate_bpm"], [np.atleast_1d(rates_bpm)])
