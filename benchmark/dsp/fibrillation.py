"""Detects atrial fibrillation in a series of intervals, after Petrėnas, Marozas and Sörnmo 2015.

The paper is doi 10.1016/j.compbiomed.2015.01.019. Its constants are taken from two public
implementations. There are two departures, both for recordings as short as a minute:

- The exponential averages are divided by their weight, so that the ends of a series are not
  pulled towards zero.
- Pauses of 2 s or more are left out, because one of them would shift every average.
"""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from benchmark.arrays import BoolArray, FloatArray
from benchmark.dsp.hrv import PAUSE_S

WINDOW = 8
"""The number of intervals within which pairs are compared; N in the paper."""
DIFFERENT_S = 0.03
SMOOTHING = 0.02
"""The weight of the newest value in an exponential average."""
BIGEMINY_LIMIT = 0.0002
IRREGULARITY_LIMIT = 0.725


def is_fibrillation(intervals_s: ArrayLike) -> BoolArray:
    """Flag the intervals that a published detector takes for atrial fibrillation.

    The detector is that of Petrėnas et al. 2015. It measures how many pairs of nearby intervals
    differ by 30 ms or more, and averages this over about 100 beats. It was designed for the ECG,
    so timing errors of a few tens of milliseconds look like fibrillation to it. Its answer is not
    a diagnosis.

    Parameters
    ----------
    intervals_s : array of shape (n_intervals,)
        The lengths of the intervals in seconds, in order of time.

    Returns
    -------
    array of bool, of shape (n_intervals,)
        False for a pause, and for all of a series of fewer than eight intervals.

    Examples
    --------
    >>> import numpy as np
    >>> bool(is_fibrillation(np.random.default_rng(0).uniform(0.4, 1.0, 100)).all())
    True
    >>> bool(is_fibrillation([0.5, 1.1] * 50).any())  # Bigeminy is irregular, but has a pattern.
    False
    """
    lengths_s = np.asarray(intervals_s, dtype=float)
    flags, used = np.zeros(len(lengths_s), bool), lengths_s < PAUSE_S
    if used.sum() < WINDOW:
        return flags
    raw_s = lengths_s[used]
    # Mirrored ends keep a pattern such as bigeminy intact.
    filtered_s = scipy.ndimage.median_filter(raw_s, 3, mode="mirror")
    raw, filtered = (
        np.lib.stride_tricks.sliding_window_view(s, WINDOW) for s in (raw_s, filtered_s)
    )
    first, second = np.triu_indices(WINDOW, 1)
    different = (np.abs(filtered[:, first] - filtered[:, second]) >= DIFFERENT_S).mean(axis=1)
    irregularity = _averaged(different) / _averaged(raw[:, -1])
    unlike_bigeminy = _averaged((filtered.sum(axis=1) / raw.sum(axis=1) - 1) ** 2)
    found = (unlike_bigeminy >= BIGEMINY_LIMIT) & (irregularity > IRREGULARITY_LIMIT)
    flags[used] = np.pad(found, (WINDOW - 1, 0), "edge")
    return flags


def _averaged(values: FloatArray) -> FloatArray:
    """Exponential averaging forwards and backwards: a mean with weights that fall on both sides."""
    both = np.stack([values, np.ones(len(values))])
    before, after = (
        scipy.signal.lfilter([1], [1, SMOOTHING - 1], series) for series in (both, both[:, ::-1])
    )
    total, weight = before + after[:, ::-1] - both
    return total / weight
