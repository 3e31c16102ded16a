"""The tables of vital signs, rounded as they are written."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from benchmark.arrays import FloatArray, Times
from benchmark.captures.blocks import TIME_DECIMALS
from benchmark.dsp import hrv

RATE_WINDOW_S, RATE_STEP_S = 10.0, 1.0
FILES = {
    "intervals": "intervals.csv",
    "normal_intervals": "normal_intervals.csv",
    "heart_rate": "heart_rate_series.csv",
    "hrv": "hrv.csv",
    "pauses": "pauses.csv",
}
"""The file of each table that follows from the beats."""


@dataclass(frozen=True, eq=False)
class VitalSigns:
    """The tables of one capture. `precordia.predict` describes their columns."""

    duration_s: float
    beats: pd.DataFrame
    unreadable: pd.DataFrame
    intervals: pd.DataFrame
    normal_intervals: pd.DataFrame
    heart_rate: pd.DataFrame
    hrv: pd.DataFrame
    pauses: pd.DataFrame
    breathing: pd.DataFrame

    @property
    def readable_s(self) -> float:
        unreadable_s = (self.unreadable.end_s - self.unreadable.start_s).sum()
        return max(0.0, self.duration_s - float(unreadable_s))


def vital_signs(
    duration_s: float,
    beats: Times,
    unreadable_s: FloatArray,
    confidence: FloatArray | None = None,
    breathing: tuple[Times, FloatArray] | None = None,
    hrv_window_s: float = hrv.WINDOW_S,
) -> VitalSigns:
    """`breathing` is what `breathing_rates` returns. No table has a value from across a gap."""
    intervals = hrv.beat_intervals(beats, unreadable_s)
    lengths = _table(time_s=intervals.end_s, interval_ms=1000 * intervals.length_s)
    times_s, rates_bpm = _heart_rates(intervals, unreadable_s, duration_s)
    pauses_s = hrv.find_pauses(beats, unreadable_s)
    breaths_s, breaths_per_min = breathing or np.empty((2, 0))
    rated = {} if confidence is None else {"confidence": confidence}
    return VitalSigns(
        duration_s,
        beats=pd.DataFrame({"time_s": beats, **rated}),
        unreadable=_table(start_s=unreadable_s[:, 0], end_s=unreadable_s[:, 1]),
        intervals=lengths,
        normal_intervals=lengths[hrv.is_normal(intervals.length_s)].reset_index(drop=True),
        heart_rate=_table(time_s=times_s, heart_rate_bpm=rates_bpm),
        hrv=_table(**hrv.hrv_windows(beats, duration_s, unreadable_s, hrv_window_s)._asdict()),
        pauses=_table(start_s=pauses_s[:, 0], end_s=pauses_s[:, 1]),
        breathing=_table(time_s=breaths_s, breaths_per_min=breaths_per_min),
    )


def write_table(table: pd.DataFrame, path: Path) -> None:
    table.to_csv(path, index=False, lineterminator="\n")


def _table(**columns: FloatArray) -> pd.DataFrame:
    """Times are rounded to 0.1 ms, and all else to one decimal."""
    decimals = {name: TIME_DECIMALS if name.endswith("_s") else 1 for name in columns}
    return pd.DataFrame(columns, dtype=float).round(decimals)


def _heart_rates(
    intervals: hrv.Intervals, unreadable_s: FloatArray, duration_s: float
) -> tuple[Times, FloatArray]:
    """For each second, the beats a minute in the 10 s around it.

    An interval counts by the share of it that lies in the window, so a pause lowers the rate for
    as long as it lasts. The rate is NaN in a gap, and where intervals fill under half the window.
    """
    times_s = np.arange(0.0, duration_s, RATE_STEP_S)
    rates_bpm = np.full(len(times_s), np.nan)
    if not len(intervals.end_s):
        return times_s, rates_bpm
    window_s = (times_s + np.array([[-0.5], [0.5]]) * RATE_WINDOW_S).clip(0, duration_s)

    def within_windows(amounts: FloatArray) -> FloatArray:
        totals = np.column_stack([amounts.cumsum() - amounts, amounts.cumsum()]).ravel()
        return np.diff(np.interp(window_s, np.column_stack(intervals).ravel(), totals), axis=0)[0]

    count = within_windows(np.ones(len(intervals.end_s)))
    covered_s = within_windows(intervals.length_s)
    in_gap = np.searchsorted(unreadable_s.ravel(), times_s, "right") % 2 == 1
    known = (covered_s >= hrv.LEAST_COVERAGE * np.diff(window_s, axis=0)[0]) & ~in_gap
    rates_bpm[known] = 60 * count[known] / covered_s[known]
    return times_s, rates_bpm
