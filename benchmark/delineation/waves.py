"""P and T waves: the most prominent bump, of either sign, where physiology allows one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage

from benchmark.arrays import BoolArray, FloatArray, IntArray
from benchmark.delineation.trace import around, neighbours, samples, slope, smooth
from benchmark.dsp.peaks import refine_peaks

NEIGHBOURS = 9
"""Number of nearby beats that help to choose among one beat's peaks. They never add a wave."""
NEIGHBOUR_WEIGHT = 2.0
CONTRARY_WEIGHT = 0.8
"""Weight of a peak whose sign is opposite to the QRS, which is rare for P and T waves."""
EARLY_SHARE = 0.35
"""Peaks in this first fraction of the window count less: they are often ST or U waves."""
LEAST_HEIGHT = 0.008
"""Lowest height of a wave, as a fraction of the QRS height."""
LEAST_SUPPORT = 0.4
"""How far the neighbours must agree on a small bump: 0 is chance, and 1 is fully."""
PEAK_SCALE_S = 0.008
SIGNS = np.array([1, -1], dtype=np.float32)


@dataclass(frozen=True)
class Wave:
    """The size and shape of one kind of wave."""

    scale_s: float
    """The smoothing under which it is found and bounded."""
    half_width_s: float
    clear_height: float
    """A peak below this fraction of the QRS height must also appear in nearby beats."""
    onset_share: float
    end_share: float
    """The wave is over where its flank has only this share of its steepest slope left."""


P_WAVE = Wave(scale_s=0.012, half_width_s=0.08, clear_height=0.12, onset_share=0.3, end_share=0.55)
T_WAVE = Wave(scale_s=0.016, half_width_s=0.12, clear_height=0.04, onset_share=0.4, end_share=0.4)


@dataclass(frozen=True, eq=False)
class Beats:
    """What is known once the complexes are found."""

    peaks: IntArray
    intervals_s: FloatArray
    """The usual interval around each beat."""
    heights: FloatArray
    """The height of each QRS, negative if it points down."""
    rest: FloatArray
    """The lead without its baseline and its complexes."""

    @cached_property
    def fine(self) -> FloatArray:
        return smooth(self.rest, PEAK_SCALE_S)


def find_wave(wave: Wave, beats: Beats, first: IntArray, last: IntArray) -> FloatArray:
    """Onset, peak and end of the wave that peaks between samples `first` and `last` of each beat.

    Fractional sample numbers, shape (3, beat); NaN where there is no wave.
    """
    coarse, fine = smooth(beats.rest, wave.scale_s), beats.fine
    tips, signs, found = _choose_bumps(wave, beats, coarse, first, last)
    near, width = samples(wave.scale_s), 2 * samples(wave.half_width_s)
    peaks = tips - near + (signs * around(fine, tips, -near, near)).argmax(axis=1)
    peaks = np.minimum(np.maximum(peaks, 0), len(fine) - 1)
    rise = signs * around(slope(coarse), tips, -width, width)
    # Waves narrow as the heart speeds up; beyond them lie the steeper flanks of others.
    flanks = width / 2 * np.sqrt(np.minimum(beats.intervals_s, 1))
    onsets = np.minimum(tips - _foot(rise[:, width::-1], flanks, wave.onset_share), peaks - 1)
    ends = np.maximum(tips + _foot(-rise[:, width:], flanks, wave.end_share), peaks + 1)
    return np.where(found, [onsets, refine_peaks(fine, peaks), ends], np.nan)


def _choose_bumps(
    wave: Wave, beats: Beats, coarse: FloatArray, first: IntArray, last: IntArray
) -> tuple[IntArray, FloatArray, BoolArray]:
    """Each beat's best bump: its sample, its sign as a column, and whether it counts as a wave.

    The arrays in between have shape (sign, beat, time from the R peak).
    """
    half = samples(wave.half_width_s) | 1
    start = (first - beats.peaks).min()
    stop = max(start, (last - beats.peaks).max())
    at = beats.peaks[:, None] + np.arange(start, stop + 1)
    cycles = around(coarse, beats.peaks, start - half, stop + half).astype(np.float32)
    prominence, merit, is_tip = _bumps(SIGNS[:, None, None] * cycles, half)

    progress = (at - first[:, None]) / np.maximum(last - first, 1)[:, None]
    merit *= np.minimum(progress / EARLY_SHARE, 1) * ((progress > 0) & (at <= last[:, None]))
    merit /= merit.max(axis=(0, 2))[:, None] + 1e-12
    nearby = neighbours(len(at), NEIGHBOURS)
    middles = nearby[:, nearby.shape[1] // 2]
    shared = ndimage.uniform_filter1d(merit, nearby.shape[1], axis=1)[:, middles]
    score = (merit + NEIGHBOUR_WEIGHT * shared) * (is_tip & (merit > 0))
    score *= np.where(SIGNS[:, None] * beats.heights > 0, 1, CONTRARY_WEIGHT)[..., None]

    each = np.arange(len(at))
    side = score.max(axis=2).argmax(axis=0)
    place = score[side, each].argmax(axis=1)
    height = prominence[side, each, place] / np.abs(beats.heights)
    recurs = shared[side, each, place] - shared[1 - side, each, place] > LEAST_SUPPORT
    is_high = height > np.where(recurs, LEAST_HEIGHT, wave.clear_height)
    found = is_high & (score[side, each, place] > 0)
    return at[each, place], SIGNS[side, None], found


def _bumps(values: FloatArray, half: int) -> tuple[FloatArray, FloatArray, BoolArray]:
    """Prominence, merit, and whether it is a maximum, for all but `half` samples at each end.

    Prominence is the lesser of the falls within `half` samples to the left and to the right.
    Merit adds the height over the baseline, which the trough between two waves does not have.
    """
    level = values[..., half:-half]
    count = level.shape[-1]
    lowest = ndimage.minimum_filter1d(values, half)[..., half // 2 :]
    prominence = level - np.maximum(lowest[..., 1 : count + 1], lowest[..., half : half + count])
    merit = np.maximum(prominence + np.minimum(level / 2, prominence), 0)
    before, after = values[..., half - 1 : -half - 1], values[..., half + 1 : 1 - half]
    return prominence, merit, (level > before) & (level >= after)


def _foot(fall: FloatArray, flanks: FloatArray, share: float) -> FloatArray:
    """Steps from the tip, past the steepest `fall` within `flanks`, to `share` of that fall."""
    each, steps = np.arange(len(fall)), np.arange(fall.shape[1])
    steepest = np.where(steps < flanks[:, None], fall, -np.inf).argmax(axis=1)
    threshold = share * fall[each, steepest]
    beyond = steps > steepest[:, None]
    foot = np.where(beyond, np.maximum(fall, threshold[:, None]), np.inf).argmin(axis=1)
    under, drop = threshold - fall[each, foot], fall[each, foot - 1] - fall[each, foot]
    return foot - np.minimum(np.maximum(under, 0) / np.maximum(drop, 1e-12), 1)
