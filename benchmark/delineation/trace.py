"""One lead at the rate that detection and delineation work at, and Gaussian views of it."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from benchmark.arrays import BoolArray, FloatArray, IntArray
from benchmark.dsp.filters import bridge_gaps, resample
from benchmark.errors import InputError

RATE_HZ = 250.0
SHORTEST_S = 0.5
ANTI_ALIAS_S = 0.002
HARMLESS_GAP_S = 0.01
MARGIN = 2


@dataclass(frozen=True, eq=False)
class Trace:
    """A lead at `RATE_HZ` with a range of 1. Gaps are bridged by straight lines."""

    values: FloatArray
    unseen: BoolArray
    """Samples in or beside a gap, and at either end: what a wave does there is unknown."""


def prepare(ecg: ArrayLike, rate_hz: float) -> Trace | None:
    """`ecg`, shape (time,), as a trace; None if it is flat or too short to hold a beat."""
    values = np.asarray(ecg, dtype=float)
    if values.ndim != 1 and values.shape[1:] != (1,):
        raise InputError(f"the ECG has shape {values.shape}. Pass one lead, of shape (time,).")
    if not 0 < rate_hz < np.inf:
        raise InputError(f"the ECG's rate is {rate_hz} Hz. Pass its samples per second.")
    values = values.ravel()
    missing = ~np.isfinite(values)
    if np.count_nonzero(~missing) < SHORTEST_S * rate_hz:
        return None
    values = bridge_gaps(values, missing)
    span = np.ptp(values)
    if span <= 1e-12 * np.abs(values).max():
        return None
    values = _at_working_rate((values - values[0]) / span, rate_hz)
    return Trace(values, _unseen(missing, rate_hz, len(values)))


def _unseen(missing: BoolArray, rate_hz: float, count: int) -> BoolArray:
    unseen = np.zeros(count, dtype=bool)
    if missing.any():
        gaps = ndimage.binary_opening(missing, np.ones(int(HARMLESS_GAP_S * rate_hz) + 1))
        nearest = np.rint(np.arange(count) * (rate_hz / RATE_HZ)).astype(np.intp)
        unseen = ndimage.binary_dilation(gaps.take(nearest, mode="clip"), iterations=MARGIN)
    unseen[:MARGIN] = unseen[-MARGIN:] = True
    return unseen


def _at_working_rate(values: FloatArray, rate_hz: float) -> FloatArray:
    if rate_hz < RATE_HZ:
        return resample(values, rate_hz, RATE_HZ)
    # Every later step smooths further, so a sharp filter here would only cost time.
    positions = np.arange(0, len(values) - 0.5, rate_hz / RATE_HZ)
    return np.interp(positions, np.arange(len(values)), smooth(values, ANTI_ALIAS_S, rate_hz))


def samples(duration_s: float) -> int:
    return round(duration_s * RATE_HZ)


def held(values: FloatArray, count: int) -> FloatArray:
    """`values`, shape (time,), with each end value repeated `count` more times."""
    return np.concatenate([values[:1].repeat(count), values, values[-1:].repeat(count)])


def smooth(values: FloatArray, sigma_s: float, rate_hz: float = RATE_HZ) -> FloatArray:
    """Gaussian smoothing. Unlike a sharp filter it cannot ring, so it adds no wave."""
    kernel = _gaussian(sigma_s * rate_hz)
    return np.correlate(held(values, len(kernel) // 2), kernel)


def slope(values: FloatArray) -> FloatArray:
    """Change per sample, as a central difference."""
    padded = held(values, 1)
    return (padded[2:] - padded[:-2]) / 2


@lru_cache(maxsize=32)
def _gaussian(sigma: float) -> FloatArray:
    """Kept, because on a ten-second ECG making a kernel takes as long as applying it."""
    reach = np.ceil(3.5 * sigma)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    return kernel / kernel.sum()


def around(values: FloatArray, centres: IntArray, first: int, last: int) -> FloatArray:
    """Samples `first` to `last` from each centre, shape (centre, sample); end values are held."""
    return values.take(centres[:, None] + np.arange(first, last + 1), mode="clip")


def middle(rows: FloatArray) -> FloatArray:
    """The middle value along the last axis: a median without `np.median`'s cost for each call."""
    return np.sort(rows)[..., rows.shape[-1] // 2]


def neighbours(total: int, count: int) -> IntArray:
    """For each of `total` items, the indices of the `count` nearest, or of all if fewer."""
    count = min(count, total)
    first = np.minimum(np.maximum(np.arange(total) - count // 2, 0), total - count)
    return first[:, None] + np.arange(count)


def running_median(values: FloatArray, count: int) -> FloatArray:
    return middle(values[neighbours(len(values), count)])
