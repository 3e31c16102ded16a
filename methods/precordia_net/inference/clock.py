"""The offset between the radar's clock and an ECG's."""

import numpy as np
from scipy import ndimage, special

from benchmark.arrays import FloatArray, Times
from benchmark.numerics.interpolation import sum_around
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
    # A zero at each end, so that nothing is counted outside the recording.
    padded = np.pad(values, ((1, 1), (0, 0)))
    mean = sum_around(padded, RATE_HZ, r_peaks, lags_s + 1 / RATE_HZ) / max(1, len(r_peaks))
    energy = np.convolve((mean[:, 1:] ** 2).sum(axis=1), np.ones(SYSTOLE), "valid")
    probability = ndimage.gaussian_filter1d(mean[:, 0], 1.5)[: len(energy)]
    scores = probability * energy
    if not scores.any():
        return 0.0
    near = np.flatnonzero(np.abs(np.arange(len(scores)) - scores.argmax()) <= NEAR)
    return -float(np.average(lags_s[near], weights=probability[near] ** 2))
