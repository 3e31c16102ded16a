"""Weak premature beats that each follow a normal beat at the same delay, as in bigeminy.

One at a time they can be too faint to see, and the heart then seems to beat at half its rate.
Averaged over the recording, they show as a smaller copy of the normal beat.
"""

import numpy as np
from scipy import ndimage

from benchmark.arrays import FloatArray, Times
from methods.precordia_net.layout import RATE_HZ

LONG_S = (1.15, 2.2)
"""The intervals that have room for such a beat."""
LAGS = np.arange(round(0.42 * RATE_HZ), round(0.76 * RATE_HZ))
"""Its delay after the normal beat. A copy before these is more likely the second heart sound."""
FEWEST, LEAST_COPY, LEAST_DEVIATIONS = 10, 0.24, 1.0
"""The copy needs so many intervals, this share of the normal beat's match, and this height."""
NEAR = 4
"""Samples by which one beat may differ from the usual delay."""


def coupled_beats(beats: Times, match: FloatArray) -> Times:
    """The premature beats that `beats` lacks. `match` is the output of the own-beat filter."""
    intervals_s = np.diff(beats)
    long = (intervals_s > LONG_S[0]) & (intervals_s < LONG_S[1])
    starts = np.round(beats[:-1][long] * RATE_HZ).astype(int)
    if len(starts) < FEWEST:
        return np.zeros(0)
    highest = ndimage.maximum_filter1d(match, 3)
    mean = highest[starts[:, None] + LAGS].mean(axis=0)
    if mean.max() - np.median(mean) < max(LEAST_COPY * highest[starts].mean(), LEAST_DEVIATIONS):
        return np.zeros(0)
    places = starts[:, None] + LAGS[mean.argmax()] + np.arange(-NEAR, NEAR + 1)
    best = places[np.arange(len(places)), match[places].argmax(axis=1)]
    return best[match[best] > 0] / RATE_HZ
