"""Lost rows, where the stamps are precise enough to show which period each row belongs to.

Such stamps gather at one phase of the sample period, however many rows are lost. So the period
is the strongest line in their spectrum, and a row's number is its time divided by that period.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft, ndimage, optimize

from benchmark.arrays import FloatArray, IntArray

CLOCK_TICKS_S = (1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 1 / 64)
"""Stamps are rounded to a decimal digit, or to the tick of Windows' clock."""
SPECTRUM_ROWS = 4096
MOST_ASTRAY = 0.15
"""The largest share of stamps that may lie over half a period from their place."""
STEP_ROWS, QUARTILES = 100, (0.25, 0.75)
"""A single lost row must show in both quartiles of the delay of this many rows on each side."""


def usual_period_s(rows: IntArray, times_s: FloatArray) -> float:
    """Seconds a row. Jitter and a few long losses do not change it, but many short losses do."""
    span = int(np.clip(len(rows) // 16, 1, 250))
    return float(np.median((times_s[span:] - times_s[:-span]) / (rows[span:] - rows[:-span])))


def off_line(x: NDArray[Any], y: NDArray[Any]) -> FloatArray:
    """`y` less the straight line that fits it best."""
    return y - np.polyval(np.polyfit(x, y, 1), x)


def lost_on_grid(rows: IntArray, times_s: FloatArray) -> IntArray | None:
    """How many rows were lost before each of `rows`. None if the stamps are too rough to tell."""
    sizes, steps_s = np.diff(rows), np.diff(times_s)
    shortest_s = float(np.quantile(steps_s / sizes, 0.25, method="lower"))
    if shortest_s <= 0:
        return None
    single = np.abs(steps_s / shortest_s - sizes) < 0.5
    step_s = steps_s[single].sum() / sizes[single].sum()
    # Steps of one and two ticks may be a longer period that was rounded, and no losses.
    rounded = _is_tick(step_s) and np.sum(~single) >= max(5, 0.02 * len(sizes))
    if rounded and np.abs(off_line(rows, times_s)).max() < 0.75 * step_s:
        return np.zeros(len(rows), np.intp)
    extra = steps_s / step_s - sizes
    exact = extra.min() > -0.3 and (np.abs(extra - np.rint(extra)) < 0.3)[extra < 10].all()
    if rounded or not exact:
        rows_hz = 1 / usual_period_s(rows, times_s)
        rate_hz, coherence = _strongest_line(times_s, 0.97 * rows_hz, 1.9 * rows_hz)
        if rate_hz > 1.1 * rows_hz and _is_tick(1 / rate_hz):
            rate_hz, coherence = _strongest_line(times_s, 0.97 * rows_hz, 0.9 * rate_hz)
        if not exact or rate_hz * step_s < 0.95:
            lost = _lost_by_phase(rows, times_s, rate_hz, coherence)
            if lost is not None or not exact:
                return lost
    return np.append(0, np.rint(extra)).astype(np.intp)


def _is_tick(step_s: float) -> bool:
    return bool(np.isclose(step_s, CLOCK_TICKS_S, rtol=0.015, atol=0).any())


def _lost_by_phase(
    rows: IntArray, times_s: FloatArray, rate_hz: float, coherence: float
) -> IntArray | None:
    if coherence**2 * min(len(rows), SPECTRUM_ROWS) < 10 or coherence < 0.1:
        return None
    # The phase is followed, since the host's clock drifts and its delay changes.
    turns = times_s * rate_hz
    phasors = ndimage.uniform_filter1d(np.exp(2j * np.pi * turns), round(40 / coherence**2))
    lag = turns - np.unwrap(np.angle(phasors)) / (2 * np.pi) - rows
    # A loss delays all later stamps. A stall delays only those before the host catches up.
    ceiling = np.minimum.accumulate(ndimage.median_filter(lag, 5, mode="nearest")[::-1])[::-1] + 1
    behind = np.rint(optimize.isotonic_regression(np.minimum(lag, ceiling)).x)
    if np.mean(np.abs(lag - behind) > 0.5) > MOST_ASTRAY:
        return None
    lost = np.diff(behind, prepend=behind[0]).astype(np.intp)
    # At either end, one stamp that strays looks the same as a loss.
    for end in (lost[:3], lost[-3:]):
        end[end == 1] = 0
    # A loss delays the stamps by a whole period at once. A smaller step is the host's clock.
    delay = np.minimum(lag, ceiling) - behind
    for at in np.flatnonzero(lost == 1).tolist():
        before, after = delay[max(0, at - STEP_ROWS) : at], delay[at : at + STEP_ROWS]
        if (np.quantile(before, QUARTILES) - np.quantile(after, QUARTILES)).max() > 0.5:
            lost[at] = 0
    return lost


def _strongest_line(times_s: FloatArray, low_hz: float, high_hz: float) -> tuple[float, float]:
    """A rate in the band, and how closely the stamps gather at one phase of it, from 0 to 1."""
    times_s, bin_s = times_s[:SPECTRUM_ROWS], 1 / (8 * high_hz)
    bins = np.rint((times_s - times_s.min()) / bin_s)
    counts = np.bincount(bins[bins < 64 * SPECTRUM_ROWS].astype(np.intp))
    size = fft.next_fast_len(8 * len(counts) + 64, real=True)
    rates_hz, lines = fft.rfftfreq(size, bin_s), np.abs(fft.rfft(counts, size)) / len(times_s)
    best = np.where((low_hz <= rates_hz) & (rates_hz <= high_hz), lines, 0).argmax()
    return float(rates_hz[best]), float(lines[best])
