"""P and T waves: the most prominent bump, of either sign, where physiology allows one."""

from dataclasses import dataclass

import numpy as np

from benchmark.arrays import FloatArray, IntArray
from benchmark.delineation.trace import around, running_median, samples, smooth
from benchmark.dsp.peaks import refine_peaks


@dataclass(frozen=True)
class Wave:
    """How one kind of wave is looked for."""

    scale_s: float
    peak_scale_s: float
    slope_scale_s: float
    half_width_s: float
    least_share: float
    onset_share: float
    end_share: float
    level_weight: float


P_WAVE = Wave(0.012, 0.008, 0.01, 0.07, 0.01, 0.5, 0.5, 0.5)
T_WAVE = Wave(0.02, 0.012, 0.016, 0.12, 0.01, 0.4, 0.4, 0.5)
NEIGHBOURS = 9
AGREE = 1.0


def find_wave(
    wave: Wave,
    rest: FloatArray,
    peaks: IntArray,
    first: IntArray,
    last: IntArray,
    height: FloatArray,
) -> FloatArray:
    """Onset, peak and end of a wave that peaks from `first` to `last`, shape (3, beat)."""
    half = samples(wave.half_width_s)
    start, stop = (first - peaks).min(), max((last - peaks).max(), (first - peaks).min())
    at = peaks[:, None] + np.arange(start, stop + 1)
    allowed = (at >= first[:, None]) & (at <= last[:, None])
    coarse = smooth(rest, wave.scale_s)
    both = []
    for sign in (1, -1):
        signed = sign * coarse
        prominence = _prominence(signed, half)
        score = prominence + wave.level_weight * np.minimum(signed, 2 * prominence)
        own = np.where(allowed, score.take(at, mode="clip"), 0)
        both.append((prominence, own + AGREE * running_median(own, NEIGHBOURS)))
    prominences, scores = (np.stack(each) for each in zip(*both))
    tops = np.stack(
        [
            coarse > np.maximum(np.roll(coarse, 1), np.roll(coarse, -1)),
            coarse < np.minimum(np.roll(coarse, 1), np.roll(coarse, -1)),
        ]
    )
    scores = np.where(tops.take(at, axis=1, mode="clip") & allowed, scores, 0)
    side = scores.max(axis=2).argmax(axis=0)
    beats = np.arange(len(peaks))
    tip = np.clip(peaks + start + scores[side, beats].argmax(axis=1), 0, len(rest) - 1)
    found = (scores[side, beats].max(axis=1) > 0) & (
        prominences[side, tip] > wave.least_share * height
    )
    sign = (1 - 2 * side)[:, None]
    fine = smooth(rest, wave.peak_scale_s)
    near = samples(wave.scale_s)
    peak = np.clip(
        tip - near + (sign * around(fine, tip, -near, near)).argmax(axis=1), 0, len(rest) - 1
    )
    slope = sign * around(smooth(rest, wave.slope_scale_s, 1), tip, -2 * half, 2 * half)
    onset = tip - _foot(slope[:, 2 * half :: -1], half, wave.onset_share)
    end = tip + _foot(-slope[:, 2 * half :], half, wave.end_share)
    return np.where(found, [onset, refine_peaks(fine, peak), end], np.nan)


def _prominence(values: FloatArray, half: int) -> FloatArray:
    from scipy import ndimage

    lowest = ndimage.minimum_filter1d(np.pad(values, half, "edge"), half | 1)
    shift = half // 2
    return values - np.maximum(
        lowest[half - shift : -half - shift], lowest[half + shift : -half + shift]
    )


def _foot(fall: FloatArray, half: int, share: float) -> FloatArray:
    steepest = fall[:, :half].argmax(axis=1)
    beats = np.arange(len(fall))
    threshold = share * fall[beats, steepest]
    beyond = np.arange(fall.shape[1]) > steepest[:, None]
    foot = np.where(beyond, np.maximum(fall, threshold[:, None]), np.inf).argmin(axis=1)
    drop = fall[beats, foot - 1] - fall[beats, foot]
    return foot - np.clip((threshold - fall[beats, foot]) / np.maximum(drop, 1e-12), 0, 1)
