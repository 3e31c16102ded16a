"""One ECG lead at the working rate of detection and delineation, with smoothing helpers."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from benchmark.arrays import BoolArray, FloatArray, IntArray
from benchmark.delineation.fir import Fir
from benchmark.dsp.filters import resample
from benchmark.errors import InputError
from benchmark.numerics.interpolation import bridge_gaps, sample_at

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
    if len(values) - np.count_nonzero(missing) < SHORTEST_S * rate_hz:
        return None
    values = bridge_gaps(values, missing)
    lowest, highest = values.min(), values.max()
    if highest - lowest <= 1e-12 * max(highest, -lowest):
        return None
    values = _at_working_rate(values - values[0], rate_hz) / (highest - lowest)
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
    values, step = smooth(values, ANTI_ALIAS_S, rate_hz), rate_hz / RATE_HZ
    if step % 1 == 0:
        return values[:: int(step)]
    return sample_at(values, 1, np.arange(0, len(values) - 0.5, step))


def samples(duration_s: float) -> int:
    return round(duration_s * RATE_HZ)


def smooth(values: FloatArray, sigma_s: float, rate_hz: float = RATE_HZ) -> FloatArray:
    """Gaussian smoothing. Unlike a sharp filter it cannot ring, so it adds no wave."""
    return _gaussian(sigma_s * rate_hz)(values)


def slope(values: FloatArray) -> FloatArray:
    """Change per sample, as a central difference."""
    change = np.empty(len(values))
    np.subtract(values[2:], values[:-2], out=change[1:-1])
    change[0], change[-1] = values[1] - values[0], values[-1] - values[-2]
    change /= 2
    return change


@lru_cache(maxsize=32)
def _gaussian(sigma: float) -> Fir:
    """A Gaussian filter. It is cached, because building it costs as much as filtering 10 s."""
    reach = np.ceil(3.5 * sigma)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    return Fir(kernel / kernel.sum())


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
