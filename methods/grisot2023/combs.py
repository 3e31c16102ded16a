"""Synchronisation by the distance between two pseudo Dirac combs (VI-C)."""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial.distance import cdist

from benchmark.arrays import FloatArray, IntArray, Times
from methods.grisot2023.constants import PAPER

STEP_S = PAPER.offset_step_s
REACH = round(PAPER.widest_offset_s / STEP_S)
STRIDE = 12
"""Step size of the first, coarse search. It is much less than the width of a comb tooth."""
DELAYS_S = (-0.4, 0.4)
"""Range searched for the delay from R to the downward peak, as in `cross-correlation`."""


class Match(NamedTuple):
    offset_s: float
    margin_pct: float
    """How much lower the best distance is than the second-best local minimum, in %."""


def synchronise(r_peaks: Times, radar_peaks: Times, span_s: tuple[float, float]) -> Match:
    """The offset of the ECG's clock, from the combs over `span_s` on that clock."""
    start_s, count = span_s[0], max(1, round((span_s[1] - span_s[0]) / STEP_S))
    fixed = pseudo_comb(r_peaks, start_s, count)
    sliding = pseudo_comb(radar_peaks, start_s - REACH * STEP_S, count + 2 * REACH)
    if not (fixed.any() and sliding.any()):
        return Match(0.0, 0.0)
    shifts, distances = nearest_shifts(fixed, sliding)
    rival = distances[1] if len(distances) > 1 else np.inf
    margin = 1 - distances[0] / rival if rival > 0 else 0.0
    return Match(float((REACH - shifts[0]) * STEP_S), 100 * float(margin))


def peak_delay_s(r_peaks: Times, radar_peaks: Times) -> float | None:
    """Seconds by which the radar's peaks lag the R peaks, or None if either series is empty.

    It is the shift within `DELAYS_S` at which the combs are nearest.
    """
    if not (len(r_peaks) and len(radar_peaks)):
        return None
    start_s, (earliest_s, latest_s) = float(r_peaks.min()), DELAYS_S
    count = round(float(np.ptp(r_peaks)) / STEP_S) + 1
    spare = round((latest_s - earliest_s) / STEP_S)
    fixed = pseudo_comb(r_peaks, start_s, count)
    shifts, _ = nearest_shifts(fixed, pseudo_comb(radar_peaks, start_s + earliest_s, count + spare))
    return earliest_s + STEP_S * int(shifts[0])


def pseudo_comb(peaks: Times, start_s: float, count: int) -> FloatArray:
    """Eq. 3, with a² in its exponent, at `count` steps from `start_s`. Teeth end at e⁻¹⁶."""
    a = PAPER.comb_a
    half = int(np.ceil(4 * a / STEP_S))
    index = np.round((peaks - start_s) / STEP_S).astype(int)[:, None] + np.arange(-half, half + 1)
    teeth = np.exp(-(((start_s + index * STEP_S - peaks[:, None]) / a) ** 2))
    inside = (index >= 0) & (index < count)
    return np.bincount(index[inside], teeth[inside], count) / (a * np.sqrt(np.pi))


def nearest_shifts(fixed: FloatArray, sliding: FloatArray) -> tuple[IntArray, FloatArray]:
    """The local minima of eq. 4 between `fixed` and `sliding[shift:]`, lowest first.

    Returns their shifts and distances. The combs are smooth, so a coarse search finds every
    minimum. Each minimum is then refined at full resolution.
    """
    shifted = sliding_window_view(sliding, len(fixed))
    rough = _distances(fixed[::STRIDE], shifted[::STRIDE, ::STRIDE])
    walled = np.pad(rough, 1, constant_values=np.inf)
    dips = np.flatnonzero((rough < walled[:-2]) & (rough <= walled[2:]))
    floors = dict(_descend(fixed, shifted, int(dip) * STRIDE) for dip in dips)
    shifts = sorted(floors, key=floors.__getitem__)
    return np.array(shifts), np.array([floors[shift] for shift in shifts])


def _descend(fixed: FloatArray, shifted: FloatArray, near: int) -> tuple[int, float]:
    """The shift and the distance of the local minimum that is closest to `near`."""
    first = max(0, near - STRIDE)
    rough = _distances(fixed[::STRIDE], shifted[first : near + STRIDE + 1, ::STRIDE])
    shift = first + int(rough.argmin())
    while True:
        first = max(0, shift - 1)
        around = _distances(fixed, shifted[first : shift + 2])
        if around[shift - first] <= around.min():
            return shift, float(around.min())
        shift = first + int(around.argmin())


def _distances(comb: FloatArray, others: FloatArray) -> FloatArray:
    return cdist(comb[None], others, "cityblock")[0]
