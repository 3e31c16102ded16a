"""One-to-one matching of event times, and the metrics that only count matches."""

import numpy as np

from benchmark.arrays import IntArray, Times

CAP_S = 0.150
"""The largest error of a match, and the cost of a missed or invented event."""

ROUNDING_S = 1e-9
"""Keeps an error of exactly the tolerance inside it, wherever on the clock it falls."""


def nearest(times: Times, among: Times) -> IntArray:
    """For each of `times`, the index of the nearest of `among` (rising); the earliest in a tie."""
    after = np.minimum(np.searchsorted(among, times), len(among) - 1)
    before = np.searchsorted(among, among[np.maximum(after - 1, 0)])
    is_before = np.abs(times - among[before]) <= np.abs(among[after] - times) + ROUNDING_S
    return np.where(is_before, before, after)


def match(reference: Times, predicted: Times, tolerance_s: float = CAP_S) -> IntArray:
    """For each reference event, the index of its predicted partner, or -1. Closest pairs go first.

    Two events that are each other's nearest would be paired by that rule whatever else happens,
    so whole rounds of them are taken at once, and a heart's rhythm needs one round.
    """
    partner = np.full(len(reference), -1)
    free, offered = np.argsort(reference, kind="stable"), np.argsort(predicted, kind="stable")
    while len(free) and len(offered):
        wanted = nearest(reference[free], predicted[offered])
        close = np.abs(predicted[offered[wanted]] - reference[free]) <= tolerance_s + ROUNDING_S
        mutual = nearest(predicted[offered[wanted]], reference[free]) == np.arange(len(free))
        paired = close & mutual
        if not paired.any():
            break
        partner[free[paired]] = offered[wanted[paired]]
        free, offered = free[close & ~paired], np.delete(offered, wanted[paired])
    return partner


def count_matches(reference: Times, predicted: Times, tolerance_s: float = CAP_S) -> int:
    return int(np.count_nonzero(match(reference, predicted, tolerance_s) >= 0))


def recall(reference: Times, predicted: Times, tolerance_s: float = CAP_S) -> float:
    """Share of reference events that were found; higher is better."""
    return count_matches(reference, predicted, tolerance_s) / len(reference)


def precision(reference: Times, predicted: Times, tolerance_s: float = CAP_S) -> float:
    """Share of predicted events that are true, 0 if there are none; higher is better."""
    return count_matches(reference, predicted, tolerance_s) / max(len(predicted), 1)


def f1(reference: Times, predicted: Times) -> float:
    """Harmonic mean of precision and recall; higher is better."""
    return 2 * count_matches(reference, predicted) / (len(reference) + len(predicted))


def mdr_pct(reference: Times, predicted: Times) -> float:
    """Missed detection rate (Zhang 2024): reference events with no partner; lower is better."""
    return 100 * (len(reference) - count_matches(reference, predicted)) / len(reference)
