"""How far to trust each beat, and the stretches in which to trust none."""

import numpy as np
from scipy import ndimage, special

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.dsp.rhythm_decoder import mass_near
from benchmark.numerics.interpolation import sample_at
from methods.precordia_net.layout import R_WIDTH_S, RATE_HZ

NEIGHBOURS, FAR_NEIGHBOURS = 5, 25
SIGNS = 8
READABLE = 0.7
"""The least mean confidence of neighbouring beats."""
REACH_S = 1.1
"""A beat vouches for no moment further away than this."""


def beat_confidence(signs: FloatArray, calibration: FloatArray) -> FloatArray:
    """The probability that an R peak lies within 150 ms of each beat.

    `calibration` is a logistic regression on `beat_signs`: the intercept, then the slopes. One
    that was fitted on the first few signs ignores the others.
    """
    return special.expit(calibration[0] + signs[:, : len(calibration) - 1] @ calibration[1:])


def beat_signs(
    beats: Times, log_odds: FloatArray, density: FloatArray, evidence: FloatArray
) -> FloatArray:
    """Shape (beat, sign). The decoder alone is too sure: it finds a rhythm even in noise."""
    pulse = np.sqrt(2 * np.pi) * R_WIDTH_S * RATE_HZ
    seen = special.logit(np.clip(mass_near(special.expit(log_odds), beats) / pulse, 0.02, 0.98))
    decoded = special.logit(np.clip(mass_near(density, beats), 0.02, 0.98))
    matched = np.arcsinh(sample_at(evidence, RATE_HZ, beats))
    near = [_among_neighbours(sign) for sign in (seen, matched)]
    far = [ndimage.uniform_filter1d(sign, FAR_NEIGHBOURS) for sign in (seen, matched)]
    return np.column_stack([seen, decoded, *near, *far, matched, _among_neighbours(decoded)])


def was_recorded(beats: Times, lost: BoolArray, frame_rate_hz: float) -> BoolArray:
    """Whether most frames of each beat's systole arrived. A rhythm carries on through a gap."""
    systole_s = beats[:, None] + np.linspace(0, 0.4, 21)
    return np.asarray(sample_at(lost.astype(float), frame_rate_hz, systole_s).mean(axis=1) < 0.5)


def unreadable_s(beats: Times, confidence: FloatArray, duration_s: float) -> FloatArray:
    """Start and end of each stretch without trusted beats, shape (stretch, 2)."""
    halfway = np.r_[0.0, (beats[1:] + beats[:-1]) / 2, duration_s]
    trusted = _among_neighbours(confidence) >= READABLE
    starts = np.maximum(halfway[: len(beats)], beats - REACH_S)[trusted]
    ends = np.minimum(halfway[1 : len(beats) + 1], beats + REACH_S)[trusted]
    between = np.column_stack([np.r_[0.0, ends], np.r_[starts, duration_s]])
    return between[between[:, 1] > between[:, 0]]


def _among_neighbours(values: FloatArray) -> FloatArray:
    return ndimage.uniform_filter1d(values, NEIGHBOURS)
