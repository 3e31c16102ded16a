"""From CLIE's separate intervals to one series of beats. This step is not in the paper."""

import numpy as np
from scipy import ndimage

from benchmark.arrays import FloatArray, IntArray, Times
from methods.bruser2013.local_intervals import LocalIntervals

VOTE_WIDTH_S = 0.03
MEDIAN_WINDOWS = 5
"""Windows in the median filter, about as many as cover one beat. The paper also takes a median."""
COST_PER_S = 10.0
"""An interval that is 0.1 s from CLIE's estimate costs as much as a strong vote gains."""


def join(intervals: LocalIntervals, centres: IntArray, samples: int, rate_hz: float) -> Times:
    """Find the series of beats that best matches both the ends and the lengths of the intervals."""
    votes = _votes(intervals, samples, rate_hz)
    medians = ndimage.median_filter(intervals.lengths, MEDIAN_WINDOWS)
    estimates = np.interp(np.arange(samples), centres, medians)
    lengths = np.arange(medians.min(), medians.max() + 1)
    gains, previous = np.zeros(samples), np.zeros(samples, int)
    for first in range(0, samples, lengths[0]):
        ends = np.arange(first, min(samples, first + lengths[0]))
        starts = ends[:, None] - lengths
        misfit_s = np.abs(lengths - estimates[np.maximum(starts + lengths // 2, 0)]) / rate_hz
        totals = np.where(starts >= 0, gains[np.maximum(starts, 0)], 0) - COST_PER_S * misfit_s
        gains[ends] = votes[ends] + totals.max(axis=1)
        previous[ends] = ends - lengths[totals.argmax(axis=1)]
    beats = [samples - 1 - int(gains[::-1][: lengths[-1]].argmax())]
    while previous[beats[-1]] >= 0:
        beats.append(previous[beats[-1]])
    return np.array(beats[::-1]) / rate_hz


def _votes(intervals: LocalIntervals, samples: int, rate_hz: float) -> FloatArray:
    """Each interval votes for its two ends with its quality. A strong vote is about 1."""
    ends = np.r_[intervals.anchors, intervals.anchors - intervals.lengths]
    weights = np.tile(intervals.qualities, 2)
    votes, _ = np.histogram(ends, samples, (-0.5, samples - 0.5), weights=weights)
    votes = ndimage.gaussian_filter1d(votes, VOTE_WIDTH_S * rate_hz)
    return votes / (np.percentile(votes, 95) or 1.0)
