"""Body movement noise suppression (section 5.3.2)."""

import numpy as np
from scipy import ndimage

from benchmark.arrays import ComplexArray, FloatArray


def cfar_threshold(
    power: FloatArray, window: int, false_alarm_rate: float, guard: int = 0
) -> FloatArray:
    """Eq. 5 for each cell of `power`, shape (time, bin), from `window` bins around it.

    These lie beyond `guard` bins on each side, so that a wide echo is not its own background.
    Near the ends there are fewer, and the factor rises to keep the false alarm rate.
    """
    side = np.ones(window // 2)
    # Counted among its own neighbours, no cell could ever pass the threshold.
    around = np.concatenate([side, np.zeros(2 * guard + 1), side])
    count = ndimage.correlate1d(np.ones(power.shape[1]), around, mode="constant")
    total = ndimage.correlate1d(power, around, axis=1, mode="constant")
    return np.where(count > 0, total * (false_alarm_rate ** (-1 / count.clip(1)) - 1), np.inf)


def suppress(
    response: ComplexArray, window: int, false_alarm_rate: float, guard: int = 0
) -> ComplexArray:
    """`response`, shape (time, bin), with each peak lowered to the threshold and its phase kept."""
    power = np.abs(response).astype(float) ** 2
    threshold = cfar_threshold(power, window, false_alarm_rate, guard)
    # Among empty bins there is no noise to measure a peak by.
    is_peak = (power > threshold) & (threshold > 0)
    return response * np.sqrt(np.divide(threshold, power, out=np.ones_like(power), where=is_peak))
