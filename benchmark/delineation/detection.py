"""R peaks: bursts of QRS-band energy, judged by their neighbours' height and by the rhythm."""

from functools import cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from benchmark.arrays import BoolArray, FloatArray, IntArray, Times
from benchmark.delineation.fir import Fir
from benchmark.delineation.trace import (
    RATE_HZ,
    Trace,
    around,
    middle,
    neighbours,
    prepare,
    running_median,
    samples,
    smooth,
)
from benchmark.dsp.peaks import refine_peaks

QRS_BAND_HZ = (8.0, 25.0)
"""This band lies above P waves, T waves and movement, and below mains and most muscle noise."""
BURST_S = 0.025
REFRACTORY_S = 0.2
BLOCK_S = 1.5
"""A block holds a beat even at 40 bpm, so the highest burst of most blocks is a QRS."""
NEIGHBOURS = 9
"""Number of blocks or beats over which a local median is taken."""
LEAST_CONTRAST = 3.5
"""Lowest ratio of the usual QRS burst to the floor between beats. White noise is below it."""
LEAST_SHARPNESS = 0.02
"""Lowest ratio of the usual QRS burst to the lead's usual swing. A slow wave is below it."""
BEAT_SHARE = 0.2
"""Threshold in a clean ECG, as a fraction of the usual QRS burst. Noise raises it."""
FLOOR_WEIGHT = 0.35
SEARCH_BACK_SHARE = 0.5
"""Factor on the threshold where the rhythm suggests a missed beat (Pan and Tompkins 1985)."""
SHADOW_S = 0.36
"""A burst this near to one of twice its height is that beat's P or T wave."""
SHARP_BAND_HZ = (16.0, 35.0)
"""A band in which even a peaked T wave has almost no energy."""
LATEST_T_S = 0.42
BLUNT_SHARE = 0.5
"""A T wave has less than this fraction of the sharpness of the burst before it."""
BULKIEST_T = 3.5
"""A T wave has at most this many times the smoothed height of the burst before it."""
SPIKE_BEND = 0.45
"""A burst is a pacing spike if its second difference exceeds this fraction of its height."""
T_JITTER_S = 0.04
LONG_INTERVAL = 1.5
"""An interval this many times the usual one may hide a beat."""
SPLIT_INTERVAL = 1.3
"""A span shorter than this many usual intervals has no room for an extra beat."""
WEAK_SHARE = 0.7
"""A burst below this fraction of its neighbours' height is weak."""
CROWDED_S = 0.3
STEADY_SHARE = 0.1
"""A burst within `CROWDED_S` of a beat is dropped if the rhythm without it is this steady."""
PEAK_REACH_S = 0.07


def r_peaks(ecg: ArrayLike, rate_hz: float) -> Times:
    """Time of the main deflection of each QRS in one lead, shape (time,), from its first sample.

    Gain and sign do not matter, and NaN marks a gap. Silence, noise and slow waves have no beats.
    """
    trace = prepare(ecg, rate_hz)
    return np.empty(0) if trace is None else find_beats(trace) / RATE_HZ


def find_beats(trace: Trace) -> FloatArray:
    """The R peaks of `trace`, as fractional sample numbers."""
    if trace.unseen.all():
        return np.empty(0)
    energy = qrs_energy(trace.values)
    ends_included = np.concatenate([[0], energy, [0]])
    bursts = scipy.signal.find_peaks(ends_included, distance=samples(REFRACTORY_S))[0] - 1
    usual, threshold = _levels(trace, energy, bursts)
    height = energy[bursts]
    plausible = (height > SEARCH_BACK_SHARE * threshold) & ~_overshadowed(bursts, height, usual)
    plausible &= ~_tall_t_waves(trace, bursts, height, plausible)
    bursts, strength = bursts[plausible], height[plausible] / threshold[plausible]
    is_beat = strength > 1
    if is_beat.sum() > 3:
        _drop_extras(bursts, strength, is_beat)
        _search_back(bursts, strength, is_beat)
    return _main_deflections(trace, bursts[is_beat]) if is_beat.any() else np.empty(0)


def qrs_energy(values: FloatArray) -> FloatArray:
    """The smoothed amplitude of a trace in the QRS band."""
    # Held end values, unlike mirrored ones, do not double a complex that is cut off.
    return np.sqrt(smooth(_band_pass(QRS_BAND_HZ)(values) ** 2, BURST_S))


def _levels(trace: Trace, energy: FloatArray, bursts: IntArray) -> tuple[FloatArray, FloatArray]:
    """The usual QRS near each burst, and the threshold: infinite where the lead holds no ECG."""
    present = np.flatnonzero(~trace.unseen)
    count = max(1, len(present) // samples(BLOCK_S))
    blocks = present[: len(present) // count * count].reshape(count, -1)
    ordered = np.sort(energy[blocks], axis=1)
    highest, floor = ordered[:, -1], ordered[:, ordered.shape[1] // 4]
    swing = np.ptp(trace.values[blocks], axis=1)
    usual = running_median(highest, NEIGHBOURS)
    is_ecg = (usual > LEAST_CONTRAST * running_median(floor, NEIGHBOURS)) & (
        usual > LEAST_SHARPNESS * running_median(swing, NEIGHBOURS)
    )
    # Where a lead has come off, the usual burst is noise.
    usual = np.maximum(usual, BEAT_SHARE * middle(usual[is_ecg]) if is_ecg.any() else 1)
    threshold = usual * np.maximum((floor / usual) ** FLOOR_WEIGHT, BEAT_SHARE)
    centres = blocks[:, blocks.shape[1] // 2]
    in_ecg = np.interp(bursts, centres, is_ecg) > 0
    threshold = np.where(in_ecg, np.interp(bursts, centres, threshold), np.inf)
    return np.interp(bursts, centres, usual), threshold


def _overshadowed(bursts: IntArray, height: FloatArray, usual: FloatArray) -> BoolArray:
    """Flag the P and T waves among the bursts. A burst of usual QRS height is never flagged."""
    close = np.diff(bursts) < samples(SHADOW_S)
    shadowed = np.zeros(len(bursts), dtype=bool)
    shadowed[1:] = close & (2 * height[1:] < height[:-1])
    shadowed[:-1] |= close & (2 * height[:-1] < height[1:])
    return shadowed & (height < WEAK_SHARE * usual)


def _tall_t_waves(
    trace: Trace, bursts: IntArray, height: FloatArray, plausible: BoolArray
) -> BoolArray:
    """Blunt bursts that follow most of the sharp ones nearby, each at the same delay.

    A wide ectopic beat is blunt too, but comes later, or not after every beat.
    """
    is_t = np.zeros(len(bursts), dtype=bool)
    follows = np.append(plausible[:-1] & (np.diff(bursts) < samples(LATEST_T_S)), False)
    if not (follows[:-1] & plausible[1:]).any():
        return is_t
    sharp = np.sqrt(smooth(_band_pass(SHARP_BAND_HZ)(trace.values) ** 2, BURST_S))[bursts]
    sharpness = sharp / (height + 1e-12)
    blunt = (sharpness[1:] < BLUNT_SHARE * sharpness[:-1]) & (sharp[1:] < BLUNT_SHARE * sharp[:-1])
    reach = samples(PEAK_REACH_S)
    bulk = np.ptp(around(smooth(trace.values, 0.012), bursts, -reach, reach), axis=1)
    waves = around(trace.values, bursts, -reach, reach)
    follows &= np.abs(np.diff(waves, 2)).max(axis=1) < SPIKE_BEND * np.ptp(waves, axis=1)
    has_t = follows & np.append(blunt & (bulk[1:] < BULKIEST_T * bulk[:-1]), False)
    beats = np.flatnonzero(plausible & ~np.roll(has_t, 1))
    following = np.minimum(beats + 1, len(bursts) - 1)
    delays = np.where(has_t[beats], bursts[following] - bursts[beats], 0)
    nearby = neighbours(len(beats), NEIGHBOURS)
    alike = np.abs(delays[nearby] - delays[:, None]) <= samples(T_JITTER_S)
    alike &= 2 * height[following][nearby] > height[following][:, None]
    is_t[following[has_t[beats] & (alike.mean(axis=1) > 0.5)]] = True
    return is_t


def _drop_extras(bursts: IntArray, strength: FloatArray, is_beat: BoolArray) -> None:
    """Unmarks bursts that cut one usual interval in two and are weak or crowd a beat."""
    beats = np.flatnonzero(is_beat)
    at, height = bursts[beats], strength[beats]
    intervals = np.diff(at)
    span = (at[2:] - at[:-2]) / running_median(intervals, 2 * NEIGHBOURS + 1)[1:]
    is_weak = height[1:-1] < WEAK_SHARE * np.minimum(height[2:], height[:-2])
    is_crowded = np.minimum(intervals[:-1], intervals[1:]) < samples(CROWDED_S)
    is_extra = is_weak & (span < SPLIT_INTERVAL) | is_crowded & (abs(span - 1) < STEADY_SHARE)
    is_extra[1:] &= ~is_extra[:-1]
    is_beat[beats[1:-1][is_extra]] = False


def _search_back(bursts: IntArray, strength: FloatArray, is_beat: BoolArray) -> None:
    """Marks the strongest burst inside each interval that is long enough to hide a beat."""
    beats = np.flatnonzero(is_beat)
    intervals = np.diff(bursts[beats])
    usual = running_median(intervals, NEIGHBOURS)
    long = intervals > LONG_INTERVAL * usual
    gaps = list(zip(beats[:-1][long], beats[1:][long], usual[long], strict=True))
    while gaps:
        before, after, interval = gaps.pop()
        inside = np.arange(before + 1, after)
        room = np.minimum(bursts[inside] - bursts[before], bursts[after] - bursts[inside])
        inside = inside[room > interval / 2]
        if len(inside) and bursts[after] - bursts[before] > LONG_INTERVAL * interval:
            found = inside[strength[inside].argmax()]
            is_beat[found] = True
            gaps += [(before, found, interval), (found, after, interval)]


def _main_deflections(trace: Trace, bursts: IntArray) -> FloatArray:
    """The tip of each complex, on the side that is usually the taller in this lead."""
    reach = samples(PEAK_REACH_S)
    sharp = smooth(trace.values, 0.004)
    complexes = around(sharp, bursts, -reach, reach)
    baseline = middle(around(sharp, bursts, -3 * reach, 2 * reach))
    up, down = complexes.max(axis=1) - baseline, baseline - complexes.min(axis=1)
    # Where R and S are alike, choosing for each beat alone would hop between them.
    favour = 2.0 if np.sum((up - down) / (up + down + 1e-12)) >= 0 else 0.5
    sign = np.where(favour * up >= down, 1, -1)
    # What is left of a complex that is cut off must not pass its S wave off as an R.
    is_cut = trace.unseen.take(bursts + np.array([[-reach], [0], [reach]]), mode="clip").any(axis=0)
    sign[is_cut] = 1 if favour > 1 else -1
    tips = bursts - reach + (sign[:, None] * complexes).argmax(axis=1)
    return refine_peaks(sharp, tips[~trace.unseen.take(tips, mode="clip")])


@cache
def _band_pass(band_hz: tuple[float, float]) -> Fir:
    taps = scipy.signal.firwin(samples(0.3) | 1, band_hz, pass_zero=False, fs=RATE_HZ)
    return Fir(taps - taps.mean())
