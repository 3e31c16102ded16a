"""Metrics of irregular rhythms. Times are rising, and `gaps_s` are unreadable stretches.

Functions that return flags give one for each event of the reference, so that a task can pool the
events of several recordings.
"""

import numpy as np

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.dsp import hrv
from benchmark.dsp.fibrillation import is_fibrillation
from tasks.metrics.intervals import interval_costs_ms, interval_differences_s
from tasks.metrics.matching import CAP_S, ROUNDING_S, match

PREMATURE_TOLERANCE_S = 0.1


def irregular_costs_ms(reference: Times, predicted: Times) -> FloatArray:
    """The cost of each reference interval in the `beats` task, or NaN if it is not irregular."""
    irregular = hrv.is_irregular(np.diff(reference))
    return np.where(irregular, interval_costs_ms(reference, predicted), np.nan)


def is_early(reference: Times) -> BoolArray:
    """Flags the beats that end an irregular interval which is shorter than its neighbours."""
    intervals_s = np.diff(reference)
    return np.r_[False, hrv.is_irregular(intervals_s) & (hrv.relative_lengths(intervals_s) < 1)]


def premature_found(reference: Times, predicted: Times, premature: BoolArray) -> BoolArray:
    """For each reference beat that `premature` flags, whether it is matched within 100 ms."""
    return match(reference, predicted, PREMATURE_TOLERANCE_S)[premature] >= 0


def pauses_kept(reference: Times, predicted: Times, gaps_s: FloatArray) -> BoolArray:
    """For each reference pause: both ends are matched, with no beat and no gap between them."""
    pauses = np.diff(reference) >= hrv.PAUSE_S - ROUNDING_S
    whole = np.isfinite(interval_differences_s(reference, predicted))
    starts_s = np.append(predicted, np.nan)[match(reference, predicted)[:-1]]
    return (whole & np.isin(starts_s, hrv.beat_intervals(predicted, gaps_s).start_s))[pauses]


def count_false_pauses(reference: Times, predicted: Times, gaps_s: FloatArray) -> int:
    """The number of predicted pauses that do not hold the middle of a reference pause.

    A reference interval within 150 ms of 2 s counts as a pause here, so that a small error of
    timing is not a false alarm.
    """
    long = np.diff(reference) >= hrv.PAUSE_S - CAP_S
    middles_s = ((reference[:-1] + reference[1:]) / 2)[long]
    first, end = np.searchsorted(middles_s, hrv.find_pauses(predicted, gaps_s).T)
    return int(np.count_nonzero(first == end))


def fibrillation_at(times_s: Times, beats: Times, gaps_s: FloatArray) -> FloatArray:
    """The detector's verdict on `beats` at each of `times_s`: 1, 0, or NaN where it has none."""
    intervals = hrv.beat_intervals(beats, gaps_s)
    usable = intervals.length_s < hrv.PAUSE_S
    verdicts = np.append(np.where(usable, is_fibrillation(intervals.length_s), np.nan), np.nan)
    at = np.searchsorted(intervals.end_s, times_s)
    return np.where(np.append(intervals.start_s, np.inf)[at] <= times_s, verdicts[at], np.nan)
