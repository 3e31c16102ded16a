"""The constant delay between a method's mark in the cycle and the R peak."""

from collections.abc import Sequence

import numpy as np

from benchmark.arrays import FloatArray, Times
from tasks.metrics.matching import CAP_S, match, nearest

DELAYS_S = np.arange(-0.5, 1.5, 0.01)
"""From before the P wave to a whole beat late at 40 beats a minute."""

DISCOUNT_PER_S = 0.05
"""A steady rhythm fits equally well a whole beat later, so the shorter delay is preferred."""

MOST_BEATS = 500
"""Of one recording. More would cost memory and change nothing."""


def constant_delay_s(pairs: Sequence[tuple[Times, Times]]) -> float:
    """The delay that brings predicted beats closest to their references; 0 if there are none.

    Each (reference, predicted) pair has one vote, so neither a long recording nor one with an
    offset of its own decides. Searching, unlike averaging the distance to the nearest R peak,
    also finds a mark that lies nearer to the next beat than to its own.
    """
    pairs = [(true[:MOST_BEATS], ours) for true, ours in pairs if len(true) and len(ours)]
    if not pairs:
        return 0.0
    votes = np.sum([_closeness(true, ours) for true, ours in pairs], axis=0)
    coarse_s = float(DELAYS_S[np.argmax(votes * (1 - DISCOUNT_PER_S * np.abs(DELAYS_S)))])
    delays = []
    for true, ours in pairs:
        partner = match(true, ours - coarse_s)
        delays += list(ours[partner[partner >= 0]] - true[partner >= 0])
    return float(np.median(delays)) if delays else 0.0


def _closeness(reference: Times, predicted: Times) -> FloatArray:
    """For each of `DELAYS_S`: 1 if every beat is hit exactly, 0 if none is within the cap."""
    expected = reference + DELAYS_S[:, None]
    distance_s = np.abs(predicted[nearest(expected, predicted)] - expected)
    return np.maximum(1 - distance_s / CAP_S, 0).mean(axis=1)
