"""One lead at the rate that detection and delineation work at, and Gaussian views of it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from benchmark.arrays import BoolArray, FloatArray, IntArray
from benchmark.dsp.filters import bridge_gaps, resample
from benchmark.errors import InputError

RATE_HZ = 250.0
SHORTEST_S = 0.5


@dataclass(frozen=True, eq=False)
class Trace:
    """A lead at `RATE_HZ` with a range of 1. Gaps are bridged, and flagged in `missing`."""

    values: FloatArray
    missing: BoolArray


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
    values = resample((values - values[0]) / span, rate_hz, RATE_HZ)
    nearest = np.rint(np.arange(len(values)) * (rate_hz / RATE_HZ)).astype(np.intp)
    return Trace(values, missing.take(nearest, mode="clip"))


def samples(duration_s: float) -> int:
    return round(duration_s * RATE_HZ)


def smooth(values: FloatArray, sigma_s: float, derivative: int = 0) -> FloatArray:
    """Gaussian smoothing of the last axis. Unlike a sharp filter it cannot ring, so adds no wave."""
    return ndimage.gaussian_filter1d(values, sigma_s * RATE_HZ, order=derivative, mode="nearest")


def around(values: FloatArray, centres: IntArray, first: int, last: int) -> FloatArray:
    """Samples `first` to `last` from each centre, shape (centre, sample); end values are held."""
    return values.take(centres[:, None] + np.arange(first, last + 1), mode="clip")


def running_median(values: FloatArray, count: int) -> FloatArray:
    """Median of `count` neighbours along axis 0, or of all if there are no more."""
    if len(values) <= count:
        return np.broadcast_to(np.median(values, axis=0), values.shape)
    return ndimage.median_filter(values, count, mode="mirror", axes=(0,))
