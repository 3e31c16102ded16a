"""Outlier rejection by Tukey's fence (§3.2.2, eq. 4), which discards windows with body movement."""

import numpy as np

from benchmark.arrays import BoolArray, FloatArray
from methods.ha2020.settings import PAPER


def outliers(values: FloatArray, rate_hz: float) -> BoolArray:
    """Flag the samples of two-second windows whose power is an outlier, shape (time,).

    What is left over at the end joins the last window.
    """
    length = round(PAPER.fence_window_s * rate_hz)
    window = np.minimum(np.arange(len(values)) // length, max(0, len(values) // length - 1))
    power = np.bincount(window, values**2) / np.bincount(window)
    first, third = np.percentile(power, [25, 75])
    return (power > third + PAPER.fence_factor * (third - first))[window]
