"""The offset between the radar's clock and an ECG's."""

import numpy as np
from scipy import ndimage, special

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.filters import sample_at
from methods.precordia_net.layout import RATE_HZ

REACH = round(2.1 * RATE_HZ)
"""Samples searched either way."""
SYSTOLE = round(0.5 * RATE_HZ)
NEAR = round(0.08 * RATE_HZ)
"""Samples around the best lag whose likelihood is averaged."""


def clock_offset_s(r_peaks: Times, log_odds: FloatArray, channels: FloatArray) -> float:
    """Seconds by which `r_peaks`, on the ECG's clock, follow the radar's; 0 if nothing tells.

    A steady rhythm fits the network's likelihood almost as well one beat off. But only on the right
    beat do the channels add up in phase, so their mean's energy picks it.
    """
    lags_s = np.arange(-REACH, REACH + SYSTOLE) / RATE_HZ
    values = np.column_stack([special.expit(log_odds), channels - channels.mean(axis=0)])
    mean = _mean_around(values, r_peaks, lags_s)
    energy = np.convolve((mean[:, 1:] ** 2).sum(axis=1), np.ones(SYSTOLE), "valid")
    chance = ndimage.gaussian_filter1d(mean[:, 0], 1.5)[: len(energy)]
    scores = chance * energy
    if not scores.any():
        return 0.0
    near = np.flatnonzero(np.abs(np.arange(len(scores)) - scores.argmax()) <= NEAR)
    return -float(np.average(lags_s[near], weights=chance[near] ** 2))


def _mean_around(values: FloatArray, times: Times, lags_s: FloatArray) -> FloatArray:
    """Mean of `values` at each lag from `times`, taking them as 0 outside the recording."""
    padded = np.pad(values, ((1, 1), (0, 0)))
    total = np.zeros((len(lags_s), values.shape[1]))
    for time_s in times:
        total += sample_at(padded, RATE_HZ, time_s + lags_s + 1 / RATE_HZ)
    return total / max(1, len(times))
