"""Stretches without a clear beat: what to leave out of them, and whether each is a pause."""

import numpy as np
from scipy import ndimage

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.dsp.hrv import PAUSE_S
from benchmark.numerics.interpolation import sample_at
from methods.precordia_net.layout import PULSE_AREA, RATE_HZ

CLEAR = 0.8
"""A beat is clear if its probability peaks at this share of a usual beat's."""
NOISY, CLEAN = 0.6, 0.85
"""The `sharpness` below which no beat needs to be clear, and from which `CLEAR` applies fully."""
OWN_S = 0.15
"""A beat's peak in the evidence reaches this far to either side."""
ABOVE_NOISE = 1.15
"""The beat at the edge of a gap must match this many times better than the noise beside it."""
MOST_EXPECTED = 0.45
"""A gap is empty if under this share of the beats that would fill it are likely to be there."""
LONGEST_PAUSE_S = 12.0
"""A longer gap more likely means that the person has left."""


def sharpness(probability: FloatArray) -> float:
    """1 if `probability` consists of certain, exactly timed beats, and near 0 if it is diffuse."""
    return float(np.sqrt(2) * (probability**2).sum() / (probability.sum() + 1e-9))


def clear_enough(beats: Times, probability: FloatArray, match: FloatArray) -> Times:
    """`beats` without the doubtful ones in or beside a gap as long as a pause.

    Where most beats are clear, a run of doubtful ones is more often noise in a pause than a heart.
    """
    if len(beats) < 3:
        return beats
    weight = np.interp(sharpness(probability), [NOISY, CLEAN], [0, 1])
    heights = sample_at(ndimage.maximum_filter1d(probability, 5), RATE_HZ, beats)
    clear = heights >= weight * CLEAR * np.median(heights)
    bounds = np.r_[-np.inf, beats[clear], np.inf]
    between_s = np.diff(bounds)[np.searchsorted(bounds, beats) - 1]
    beats = beats[clear | (between_s < PAUSE_S) | np.isinf(between_s)]
    return beats[~_lost_in_noise(beats, match)] if weight > 0.5 else beats


def may_hide_beats(beats: Times, probability: FloatArray) -> BoolArray:
    """For each interval, whether a beat may lie unseen in it. A long one that cannot is a pause."""
    intervals_s = np.diff(beats)
    if not len(intervals_s):
        return np.zeros(0, bool)
    counted = np.cumsum(probability) / PULSE_AREA
    ends, starts = (sample_at(counted, RATE_HZ, t) for t in (beats[1:] - OWN_S, beats[:-1] + OWN_S))
    room = np.maximum(intervals_s / np.median(intervals_s) - 1, 0)
    likely = (room > 0.5) & (ends - starts > MOST_EXPECTED * np.maximum(room, 1))
    return np.asarray(likely | (intervals_s > LONGEST_PAUSE_S))


def _lost_in_noise(beats: Times, match: FloatArray) -> BoolArray:
    """Flags each beat at the edge of a gap that matches no better than the gap's nearest second."""
    places, own = np.round(beats * RATE_HZ).astype(int), round(OWN_S * RATE_HZ)
    heights = ndimage.maximum_filter1d(match, 5)[places.clip(0, len(match) - 1)]
    lost, second = np.zeros(len(beats), bool), round(RATE_HZ)
    for at in np.flatnonzero(np.diff(beats) >= PAUSE_S):
        inside = match[places[at] + own : places[at + 1] - own]
        lost[at] |= heights[at] < ABOVE_NOISE * inside[:second].max()
        lost[at + 1] |= heights[at + 1] < ABOVE_NOISE * inside[-second:].max()
    return lost
