"""How far to trust each beat, and the stretches in which to trust none."""

import numpy as np
from scipy import ndimage, special

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.dsp.rhythm_decoder import mass_near
from benchmark.numerics.interpolation import sample_at
from methods.precordia_net.layout import PULSE_AREA, RATE_HZ

NEIGHBOURS, FAR_NEIGHBOURS = 5, 25
SIGNS = 11
READABLE = 0.5
"""The least mean confidence of neighbouring beats."""
LEAST_TRUSTED = 0.3
"""A trusted beat has at least this confidence, as have all its neighbours but one."""
SYSTOLE_S = 0.4
REACH_S = 1.1
"""Beside a gap that may hide beats, a trusted beat makes at most this much time readable."""


def beat_confidence(signs: FloatArray, calibration: FloatArray) -> FloatArray:
    """The probability that an R peak lies within 150 ms of each beat.

    `calibration` is a logistic regression on `beat_signs`: the intercept, then the slopes. One
    that was fitted on the first few signs ignores the others.
    """
    return special.expit(calibration[0] + signs[:, : len(calibration) - 1] @ calibration[1:])


def beat_signs(
    beats: Times,
    log_odds: FloatArray,
    density: FloatArray,
    evidence: FloatArray,
    verified: FloatArray | None = None,
) -> FloatArray:
    """What each stage says of each beat and of its neighbours, shape (beat, sign).

    The decoder alone is too sure, because it finds a rhythm even in noise. `verified` is the
    verifier's probability of a beat.
    """
    probability = special.expit(log_odds)
    verified = probability if verified is None else verified
    seen = _log_odds(mass_near(probability, beats) / PULSE_AREA)
    decoded = _log_odds(mass_near(density, beats))
    judged = _log_odds(mass_near(verified, beats) / PULSE_AREA)
    height = _log_odds(sample_at(ndimage.maximum_filter1d(verified, 5), RATE_HZ, beats))
    matched = np.arcsinh(sample_at(evidence, RATE_HZ, beats))
    near = [_among_neighbours(sign) for sign in (seen, matched)]
    far = [ndimage.uniform_filter1d(sign, FAR_NEIGHBOURS) for sign in (seen, matched)]
    last = [_among_neighbours(decoded), judged, height, _among_neighbours(judged)]
    return np.column_stack([seen, decoded, *near, *far, matched, *last])


def was_recorded(beats: Times, lost: BoolArray, frame_rate_hz: float) -> BoolArray:
    """Whether most frames of each beat's systole arrived."""
    systole_s = beats[:, None] + np.linspace(0, SYSTOLE_S, 21)
    return np.asarray(sample_at(lost.astype(float), frame_rate_hz, systole_s).mean(axis=1) < 0.5)


def spans_a_loss(beats: Times, lost: BoolArray, frame_rate_hz: float) -> BoolArray:
    """Whether enough frames were lost in each interval to hide a beat."""
    lost_s = sample_at(np.cumsum(lost) / frame_rate_hz, frame_rate_hz, beats)
    return np.asarray(np.diff(lost_s) > SYSTOLE_S / 2 + 0.1 * np.diff(beats))


def unreadable_s(
    beats: Times, confidence: FloatArray, duration_s: float, hidden: BoolArray | None = None
) -> FloatArray:
    """Start and end of each stretch without trusted beats, shape (stretch, 2).

    `hidden` flags the intervals in which a beat may lie unseen. By default every long one may.
    """
    intervals_s = np.diff(beats)
    hidden = intervals_s > 2 * REACH_S if hidden is None else hidden
    doubtful = confidence < LEAST_TRUSTED
    trusted = ~doubtful & (_among_neighbours(confidence) >= READABLE)
    trusted &= NEIGHBOURS * _among_neighbours(doubtful.astype(float)) < 1.5
    reach_s = np.minimum(intervals_s / 4, REACH_S)
    halfway = (beats[1:] + beats[:-1]) / 2
    starts = np.r_[beats[:1] - REACH_S, np.where(hidden, beats[1:] - reach_s, halfway)][trusted]
    ends = np.r_[np.where(hidden, beats[:-1] + reach_s, halfway), beats[-1:] + REACH_S][trusted]
    between = np.column_stack([np.r_[0.0, ends], np.r_[starts, duration_s]])
    return between[between[:, 1] > between[:, 0]]


def _log_odds(probability: FloatArray) -> FloatArray:
    return np.asarray(special.logit(np.clip(probability, 0.02, 0.98)))


def _among_neighbours(values: FloatArray) -> FloatArray:
    return ndimage.uniform_filter1d(values, NEIGHBOURS)
