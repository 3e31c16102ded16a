"""From time stamps to an even sample rate, with lost samples left as NaN."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import FloatArray, IntArray
from benchmark.formats import limits
from benchmark.formats.notices import refusal, warn
from benchmark.numerics.interpolation import sample_at

WANDER_S = 0.02
"""How far stamps may stray from an even rate before the samples are moved to follow them."""
LONGEST_SPAN = 20
"""Gaps may make a signal this many times as long as its samples."""


class Stamps(NamedTuple):
    times_s: FloatArray
    lines: IntArray | None = None
    """Where each is in a text file."""

    def place(self, row: int) -> str:
        return f"sample {row + 1}" if self.lines is None else f"line {self.lines[row]}"


class Sampled(NamedTuple):
    values: NDArray[Any]
    """Shape (time, ...)."""
    rate_hz: float
    start_s: float | None
    """None if the file has no clock that another file could share."""


def on_even_grid(path: Path, values: NDArray[Any], stamps: Stamps) -> Sampled:
    """`values`, one row a stamp, at the rate that the stamps show."""
    rows = _usable_rows(path, stamps)
    start_s = float(stamps.times_s[rows[0]])
    times_s = stamps.times_s[rows] - start_s
    steps = np.diff(times_s)
    coarse = _is_coarse(steps)
    if not coarse and (steps == 0).any():
        cause = f"a time is repeated at {stamps.place(rows[1 + steps.argmin()])}"
        raise refusal(path, cause, "Remove the repeated row")
    longest_s = 2 * np.quantile(steps[steps > 0], 0.9) if coarse else 1.5 * np.median(steps)
    gaps = steps > longest_s * 1.001
    counts = np.where(gaps, np.round(steps / steps[~gaps].mean()), 1)
    if counts.sum() > min(limits.SAMPLES, max(LONGEST_SPAN * len(rows), 10_000)):
        cause = f"time jumps by {steps.max():g} s at {stamps.place(rows[1 + steps.argmax()])}"
        raise refusal(path, cause, "Correct that time, or split the file there")
    index = np.concatenate([[0], np.cumsum(counts)]).astype(np.intp)
    if gaps.any():
        first = stamps.place(rows[1 + gaps.argmax()])
        lost = f"{index[-1] + 1 - len(rows):,} samples"
        warn(path, f"{gaps.sum()} gaps in time ({lost}), the first before {first}, stay as gaps")
    even = np.full((index[-1] + 1, *values.shape[1:]), np.nan, np.result_type(values, np.float32))
    even[index] = values[rows]
    rate_hz, stray_s = _fit_rate(index, times_s)
    if stray_s > max(longest_s, WANDER_S):
        warn(path, f"the rate is uneven (by {stray_s:.3f} s); interpolated at {rate_hz:g} Hz")
        grid_s = np.arange(int(times_s[-1] * rate_hz) + 1) / rate_hz
        even = sample_at(even, 1.0, np.interp(grid_s, times_s, index))
    elif coarse or stray_s > 1 / rate_hz:
        cause = f"times are rounded or stray by up to {1e3 * stray_s:.1f} ms"
        warn(path, f"{cause}; the samples are taken as evenly spaced at {rate_hz:g} Hz")
    return Sampled(even, rate_hz, start_s)


def _usable_rows(path: Path, stamps: Stamps) -> IntArray:
    known = np.isfinite(stamps.times_s)
    rows = np.flatnonzero(known)
    if len(rows) < 2 or np.ptp(stamps.times_s[rows]) == 0:
        cause = "it has fewer than two samples with different times"
        raise refusal(path, cause, "Check that the export is complete")
    if not known.all():
        first = stamps.place(int(known.argmin()))
        warn(path, f"{(~known).sum():,} rows with no time are left out, the first at {first}")
    if (back := np.flatnonzero(np.diff(stamps.times_s[rows]) < 0)).size:
        cause = f"time runs backwards at {stamps.place(rows[back[0] + 1])}"
        raise refusal(path, cause, "Sort the rows, or split the file where its clock was reset")
    return rows


def _is_coarse(steps: FloatArray) -> bool:
    """Whether the stamps are too rounded, or too jittery, to show a single lost sample."""
    typical = np.median(steps)
    if np.sum(steps <= 0.501 * typical) > max(2, 0.005 * len(steps)):
        return True
    last_digit = typical > 0 and abs(np.log10(typical) - np.round(np.log10(typical))) < 1e-3
    if not last_digit or np.sum(steps > 1.5 * typical) < max(5, 0.02 * len(steps)):
        return False
    # Steps of 1 and 2 ms are rounding if they keep to a line, and random losses if they do not.
    return bool(_fit_rate(np.arange(len(steps)), np.cumsum(steps))[1] < 0.75 * typical)


def _fit_rate(index: IntArray, times_s: FloatArray) -> tuple[float, float]:
    """The roundest rate that fits the stamps, and how far they stray from it."""
    period_s, start_s = np.polyfit(index, times_s, 1)
    stray_s = float(np.abs(times_s - start_s - period_s * index).max())
    for digits in range(1, 12):
        rate_hz = float(f"{1 / period_s:.{digits}g}")
        if abs(1 / rate_hz - period_s) * index[-1] <= stray_s + 1e-9:
            break
    return rate_hz, stray_s
