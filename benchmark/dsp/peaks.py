"""Event times from waveforms."""

import numpy as np
import scipy

from benchmark.arrays import FloatArray, IntArray, Times


def peak_times(
    values: FloatArray,
    rate_hz: float,
    min_gap_s: float,
    *,
    height: float | FloatArray | None = None,
    prominence: float | None = None,
) -> Times:
    """Times of the maxima of `values`, shape (time,), placed between samples.

    Of two peaks closer than `min_gap_s`, the higher stays.
    """
    gap = max(1, round(min_gap_s * rate_hz))
    peaks, _ = scipy.signal.find_peaks(values, height=height, distance=gap, prominence=prominence)
    return refine_peaks(values, peaks) / rate_hz


def refine_peaks(values: FloatArray, peaks: IntArray) -> FloatArray:
    """Fractional indices of the extrema at `peaks`, from the parabola through three samples."""
    before = values[np.maximum(peaks - 1, 0)]
    after = values[np.minimum(peaks + 1, len(values) - 1)]
    curvature = before - 2 * values[peaks] + after
    shift = np.divide(before - after, 2 * curvature, out=np.zeros(len(peaks)), where=curvature != 0)
    return np.clip(peaks + np.clip(shift, -0.5, 0.5), 0, len(values) - 1)
