"""What a method's confidence in its beats is worth: its error where it is most confident."""

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.beat_series import LONGEST_INTERVAL_S

SURE = 0.9
SILENT = -1.0
"""The confidence of an interval with no answer. It is below every real confidence."""

COVERAGES = np.linspace(0.05, 1, 20)


def interval_confidences(reference: Times, predicted: Times, confidence: FloatArray) -> FloatArray:
    """For each reference interval, the lower confidence of the two predicted beats around its
    middle; `SILENT` where there are no such two within 3 s of each other.

    No matching is involved, so a confident interval that skips a beat stays confident.
    """
    spans = np.minimum(confidence[:-1], confidence[1:])
    spans[np.diff(predicted) > LONGEST_INTERVAL_S] = SILENT
    middles_s = (reference[:-1] + reference[1:]) / 2
    return np.pad(spans, 1, constant_values=SILENT)[np.searchsorted(predicted, middles_s)]


def error_by_coverage(
    costs: FloatArray, confidences: FloatArray, weights: FloatArray
) -> tuple[FloatArray, FloatArray, FloatArray]:
    """Share of the weight kept, its mean cost, and its lowest confidence, as ever more is kept.

    Equal confidences are kept together, so their order cannot flatter a method. The last point
    keeps everything, and the one before it all that is not `SILENT`.
    """
    falling, group = np.unique(-confidences, return_inverse=True)
    kept = np.cumsum(np.bincount(group, weights))
    cost = np.cumsum(np.bincount(group, weights * costs))
    steps = np.searchsorted(kept / kept[-1], COVERAGES - 1e-9)
    spoken = np.flatnonzero(-falling > SILENT)[-1:]
    points = np.unique([*steps, *spoken, len(kept) - 1])
    return kept[points] / kept[-1], cost[points] / kept[points], np.maximum(-falling[points], 0)
