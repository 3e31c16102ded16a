"""One event in each beat, from the network's likelihood of it."""

import numpy as np
from scipy import ndimage, special

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.cycles import TYPICAL_DELAYS_S
from benchmark.dsp.peaks import refine_peaks
from benchmark.numerics.interpolation import sample_at
from methods.precordia_net.layout import RATE_HZ

REACH = round(0.2 * RATE_HZ)
"""Samples from its typical delay within which an event is looked for."""
AGREEMENT = 3.0
"""Weight of the recording's usual delay against one beat's own evidence."""


def point_times(point: str, log_odds: FloatArray, beats: Times) -> Times:
    """The likeliest time of `point` in each beat, favouring the delay that most beats have."""
    if not len(beats):
        return beats
    probabilities, last = special.expit(log_odds) + 1e-6, len(log_odds) - 1
    delays_s = TYPICAL_DELAYS_S[point] + np.arange(-REACH, REACH + 1) / RATE_HZ
    times_s = beats[:, None] + delays_s
    usual = ndimage.gaussian_filter1d(sample_at(probabilities, RATE_HZ, times_s).mean(axis=0), 0.5)

    places = np.round(times_s[:, :1] * RATE_HZ).astype(int) + np.arange(len(delays_s))
    agreement = np.interp(places / RATE_HZ - beats[:, None], delays_s, usual) ** AGREEMENT
    best = places[:, 0] + (probabilities[np.clip(places, 0, last)] * agreement).argmax(axis=1)
    return (
        refine_peaks(np.log(probabilities), np.unique(best[(best > 0) & (best < last)])) / RATE_HZ
    )
