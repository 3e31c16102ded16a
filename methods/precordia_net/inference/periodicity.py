"""The usual heart rate of a stretch, from how its signals repeat. It needs no single beat.

In a noisy recording this is surer than counting decoded beats, and it keeps the decoder from
following a rhythm that is too fast or too slow.
"""

import numpy as np
from scipy import fft, ndimage, special

from benchmark.arrays import FloatArray
from methods.precordia_net.layout import R_WIDTH_S, RATE_HZ

RATES_BPM = np.geomspace(35, 200, 140)
LAGS = np.arange(1, round(4 * RATE_HZ))
JITTER = 0.035
"""Deviation of an interval, as a share of the usual one."""
CHANNELS_WEIGHT, NETWORK_WEIGHTS, COUNT_SPREAD = 1.35, (0.19, 0.065), 0.25
"""Weights of the cues for a rate. The network's are for one and for two intervals."""
LEAST_COUNT_BPM = 60.0
"""The network's count also falls where it doubts that there is a heart."""


def usual_rate_bpm(probability: FloatArray, channels: FloatArray) -> float:
    """The posterior median, from the network's probability of a beat and its input channels."""
    own, seen = _autocorrelation(channels, True), _autocorrelation(np.sqrt(probability)[:, None])
    scores = CHANNELS_WEIGHT * _near_multiple(own, 1)
    for multiple, weight in enumerate(NETWORK_WEIGHTS, start=1):
        scores += weight * _near_multiple(seen, multiple)
    counted = max(counted_bpm(float(probability.mean())), LEAST_COUNT_BPM)
    scores -= 0.5 * (np.log(RATES_BPM / counted) / COUNT_SPREAD) ** 2
    posterior = special.softmax(scores)
    return float(np.interp(0.5, posterior.cumsum() - posterior / 2, RATES_BPM))


def counted_bpm(mean_probability: float) -> float:
    """The beats a minute that the network expects, wherever they may lie."""
    return 60 * mean_probability / (np.sqrt(2 * np.pi) * R_WIDTH_S)


def _autocorrelation(values: FloatArray, whitened: bool = False) -> FloatArray:
    """Summed over the columns, at `LAGS`, scaled so that its noise is the same at any length."""
    size = fft.next_fast_len(len(values) + len(LAGS) + 1, real=True)
    power = np.abs(fft.rfft((values - values.mean(axis=0)).T, size)) ** 2
    if whitened:
        smooth = ndimage.uniform_filter1d(power, round(2 * size / RATE_HZ))
        power /= smooth + 0.3 * power.mean(axis=1, keepdims=True) + 1e-9
    sums = fft.irfft(power.sum(axis=0), size)
    return sums[LAGS] / (sums[0] + 1e-12) * np.sqrt(len(values) / RATE_HZ)


def _near_multiple(autocorrelation: FloatArray, multiple: int) -> FloatArray:
    """The weighted autocorrelation near `multiple` intervals of each of `RATES_BPM`."""
    intervals = 60 * RATE_HZ / RATES_BPM[:, None]
    distance = (LAGS - multiple * intervals) / (JITTER * multiple**0.85 * intervals)
    weights = np.exp(-0.5 * np.minimum(distance**2, 100))
    return weights @ autocorrelation / np.linalg.norm(weights, axis=1)
