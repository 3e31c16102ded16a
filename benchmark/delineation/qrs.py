"""The extent of each QRS complex, and the lead without them."""

import numpy as np
from scipy import ndimage

from benchmark.arrays import FloatArray, IntArray
from benchmark.delineation.detection import find_beats
from benchmark.delineation.trace import around, middle, prepare, samples, slope, smooth

SCALE_S = 0.005
REACH_S = 0.18
QUIET_S = 0.02
"""A slope that is low for less than this is the turn at the tip of a Q, R or S wave."""
QUIET_SHARE = 0.05
"""A slope below this fraction of the complex's steepest slope counts as quiet."""
NOISE_FACTOR = 2.5
MEDIAN_PER_DECILE = 12
"""Cap on the noise estimate, in lowest deciles. Gaussian noise has half this ratio."""
LEAST_HALF_S = 0.02


def qrs_bounds(values: FloatArray, peaks: IntArray) -> tuple[IntArray, IntArray]:
    """First and last sample of the complexes at `peaks`: where the slope dies down and stays so."""
    reach, quiet = samples(REACH_S), samples(QUIET_S) | 1
    steepness = np.abs(slope(smooth(values, SCALE_S)))
    noise = _noise(around(steepness, peaks, -2 * reach, 2 * reach))
    activity = around(steepness, peaks, -reach, reach)
    activity = ndimage.minimum_filter1d(ndimage.maximum_filter1d(activity, quiet), quiet)
    steepest = activity[:, reach // 2 : -reach // 2].max(axis=1)
    threshold = np.maximum(QUIET_SHARE * steepest, NOISE_FACTOR * noise)
    onsets = peaks - _until_quiet(activity[:, reach::-1], threshold)
    ends = peaks + _until_quiet(activity[:, reach:], threshold)
    halfway = (peaks[:-1] + peaks[1:]) // 2
    onsets[1:], ends[:-1] = np.maximum(onsets[1:], halfway), np.minimum(ends[:-1], halfway)
    return onsets, ends


def qrs_heights(values: FloatArray, peaks: IntArray) -> FloatArray:
    """The peak-to-peak height of each complex, negative if its main deflection points down."""
    reach = samples(REACH_S / 3)
    complexes = around(values, peaks, -reach, reach)
    heights = complexes.max(axis=1) - complexes.min(axis=1) + 1e-12
    return np.copysign(heights, values[peaks] - complexes.mean(axis=1))


def points_down(lead: FloatArray, rate_hz: float) -> bool:
    """Whether most complexes of one lead reach clearly further below their baseline than above."""
    trace = prepare(lead, rate_hz)
    if trace is None or not len(peaks := np.rint(find_beats(trace)).astype(np.intp)):
        return False
    reach = samples(REACH_S / 3)
    complexes = around(trace.values, peaks, -reach, reach)
    complexes -= middle(around(trace.values, peaks, -4 * reach, 2 * reach))[:, None]
    return bool(np.mean(-complexes.min(axis=1) > 1.5 * complexes.max(axis=1)) > 0.5)


def without_qrs(values: FloatArray, onsets: IntArray, ends: IntArray) -> FloatArray:
    """Replace each complex by a straight line, and subtract the baseline of the PQ segments.

    Smoothing can then not smear a complex into the small waves beside it.
    """
    bounds = np.array([onsets, ends]).T.ravel()
    within = onsets[:, None] + np.arange((ends - onsets).max())
    within = within[(within >= 0) & (within < np.minimum(ends, len(values))[:, None])]
    rest = values.copy()
    rest[within] = np.interp(within, bounds, values.take(bounds, mode="clip"))
    isoelectric = around(rest, onsets, -samples(QUIET_S), 0).mean(axis=1)
    rest -= np.interp(np.arange(len(values), dtype=float), onsets, isoelectric)
    return rest


def _noise(steepness: FloatArray) -> FloatArray:
    """The median slope of the noise in each row. At fast rates only the lowest tenth is noise."""
    ordered, count = np.sort(steepness), steepness.shape[1]
    return np.minimum(ordered[:, count // 2], MEDIAN_PER_DECILE * ordered[:, count // 10])


def _until_quiet(activity: FloatArray, threshold: FloatArray) -> IntArray:
    """Steps along each row to the first value under its threshold, or else to the lowest."""
    least = samples(LEAST_HALF_S)
    return least + np.maximum(activity[:, least:], threshold[:, None]).argmin(axis=1)
