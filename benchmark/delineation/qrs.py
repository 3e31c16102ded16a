"""Where each QRS complex begins and ends."""

import numpy as np
from scipy import ndimage

from benchmark.arrays import FloatArray, IntArray
from benchmark.delineation.trace import around, running_median, samples, smooth

SLOPE_S = 0.004
REACH_S = 0.18
QUIET_S = 0.02
"""A slope that is low for less than this is the turn at the tip of a Q, R or S wave."""
ONSET_SHARE = 0.06
END_SHARE = 0.08
NOISE_FACTOR = 2.5
LEAST_HALF_S = 0.02


def qrs_bounds(values: FloatArray, peaks: IntArray) -> tuple[IntArray, IntArray]:
    """First and last sample of the complexes at `peaks`: where the slope dies down and stays so."""
    reach = samples(REACH_S)
    slope = np.abs(smooth(values, SLOPE_S, derivative=1))
    steepest = around(slope, peaks, -reach // 2, reach // 2).max(axis=1)
    noise = NOISE_FACTOR * np.median(around(slope, peaks, -2 * reach, 2 * reach), axis=1)
    activity = around(ndimage.grey_closing(slope, samples(QUIET_S)), peaks, -reach, reach)
    before = _until_quiet(activity[:, reach::-1], np.maximum(ONSET_SHARE * steepest, noise))
    after = _until_quiet(activity[:, reach:], np.maximum(END_SHARE * steepest, noise))
    return peaks - before, peaks + after


def _until_quiet(activity: FloatArray, threshold: FloatArray) -> IntArray:
    """Steps along each row to the first value under its threshold, or else to the lowest."""
    least = samples(LEAST_HALF_S)
    return least + np.maximum(activity[:, least:], threshold[:, None]).argmin(axis=1)
