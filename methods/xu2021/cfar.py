"""Body movement noise suppression (section 5.3.2)."""

import numpy as np
from scipy import ndimage

from benchmark.arrays import ComplexArray, FloatArray


def cfar_threshold(power: FloatArray, window: int, false_alarm_rate: float) -> FloatArray:
    """Eq. 5 for each cell of `power`, shape (time, bin), from `window` bins around it.

    Near the ends there are fewer, and the factor rises to keep the false alarm rate.
    """
    around = np.ones(window + 1)
    # Counted among its own neighbours, no cell could ever pass the threshold.
    around[window // 2] = 0
    count = ndimage.correlate1d(np.ones(power.shape[1]), around, mode="constant")
    if not count.all():
        return np.full(power.shape, np.inf)
    total = ndimage.correlate1d(power, around, axis=1, mode="constant")
    return total * (false_alarm_rate ** (-1 / count) - 1)


def suppress(response: ComplexArray, window: int, false_alarm_rate: float) -> ComplexArray:
    """`response`, shape (time, bin), with each peak lowered to the threshold and its phase kept."""
    power = np.abs(response).astype(float) ** 2
    threshold = cfar_threshold(power, window, false_alarm_rate)
    # Among empty bins there is no noise to measure a peak by.
    is_peak = (power > threshold) & (threshold > 0)
    return response * np.sqrt(np.divide(threshold, power, out=np.ones_like(power), where=is_peak))
