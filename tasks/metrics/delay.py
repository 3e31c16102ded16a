"""The constant delay of predicted events or waveforms behind their references."""

from collections.abc import Sequence

import numpy as np
import scipy

from benchmark.arrays import FloatArray, Times
from tasks.metrics.matching import CAP_S, match, nearest

DELAYS_S = np.arange(-0.5, 1.5, 0.01)
"""The delays that are tried: from before the P wave to a whole beat late at 40 bpm."""

CLOCK_REACH_S = 0.3
"""The largest error, either way, that is put down to a clock fitted to the signals."""

DISCOUNT_PER_S = 0.05
"""A steady rhythm fits equally well a whole beat later, so the shorter delay is preferred."""

MOST_BEATS = 500
"""Only this many beats of a recording are used. More would cost memory and change nothing."""


def constant_delay_s(pairs: Sequence[tuple[Times, Times]]) -> float:
    """The delay that brings predicted beats closest to their references; 0 if there are none.

    Each (reference, predicted) pair has one vote, so neither a long recording nor one with an
    offset of its own decides. Searching, unlike averaging the distance to the nearest R peak,
    also finds a mark that lies nearer to the next beat than to its own.
    """
    return _best_delay_s(pairs, DELAYS_S)


def clock_delay_s(pairs: Sequence[tuple[Times, Times]]) -> float:
    """The delay as `constant_delay_s` finds it, but limited to ±`CLOCK_REACH_S`."""
    delay_s = _best_delay_s(pairs, np.linspace(-CLOCK_REACH_S, CLOCK_REACH_S, 61))
    return float(np.clip(delay_s, -CLOCK_REACH_S, CLOCK_REACH_S))


def waveform_delay_s(pairs: Sequence[tuple[FloatArray, FloatArray, float]]) -> float:
    """The lag within `CLOCK_REACH_S` at which (reference, predicted, rate) leads correlate best.

    It is found to 0.1 ms, and is 0 if they correlate positively at none. NaN is a gap.
    """
    lags_s = np.linspace(-CLOCK_REACH_S, CLOCK_REACH_S, 6001)
    votes = sum((_correlations(*pair, lags_s) for pair in pairs), np.zeros(len(lags_s)))
    return round(float(lags_s[votes.argmax()]), 4) if votes.max() > 0 else 0.0


def _best_delay_s(pairs: Sequence[tuple[Times, Times]], delays_s: FloatArray) -> float:
    pairs = [(true[:MOST_BEATS], ours) for true, ours in pairs if len(true) and len(ours)]
    if not pairs:
        return 0.0
    votes = np.sum([_closeness(true, ours, delays_s) for true, ours in pairs], axis=0)
    coarse_s = float(delays_s[np.argmax(votes * (1 - DISCOUNT_PER_S * np.abs(delays_s)))])
    delays = []
    for true, ours in pairs:
        partner = match(true, ours - coarse_s)
        delays += list(ours[partner[partner >= 0]] - true[partner >= 0])
    return float(np.median(delays)) if delays else 0.0


def _closeness(reference: Times, predicted: Times, delays_s: FloatArray) -> FloatArray:
    """For each delay: 1 if every beat is hit exactly, 0 if none is within the cap."""
    expected = reference + delays_s[:, None]
    distance_s = np.abs(predicted[nearest(expected, predicted)] - expected)
    return np.maximum(1 - distance_s / CAP_S, 0).mean(axis=1)


def _correlations(
    reference: FloatArray, predicted: FloatArray, rate_hz: float, lags_s: FloatArray
) -> FloatArray:
    """The correlation of two band-passed leads at each lag. It is 0 if either is flat."""
    true, ours = np.nan_to_num(reference), np.nan_to_num(predicted)
    if not (scale := np.linalg.norm(true) * np.linalg.norm(ours)):
        return np.zeros(len(lags_s))
    sums = scipy.signal.correlate(ours, true, method="fft") / scale
    positions = len(true) - 1 + lags_s * rate_hz
    return scipy.ndimage.map_coordinates(sums, [positions], order=3)
