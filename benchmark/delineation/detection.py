"""R peaks: bursts of QRS-band energy, judged by their neighbours' height and by the rhythm."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal

from benchmark.arrays import BoolArray, FloatArray, IntArray, Times
from benchmark.delineation.trace import (
    RATE_HZ,
    Trace,
    around,
    prepare,
    running_median,
    samples,
    smooth,
)
from benchmark.dsp.peaks import refine_peaks

QRS_BAND_HZ = (8.0, 25.0)
"""Above P, T and movement; below mains and most muscle noise."""
BURST_S = 0.025
REFRACTORY_S = 0.2
BLOCK_S = 1.5
"""Holds a beat at 40 bpm, so the highest burst of most blocks is a QRS."""
NEIGHBOURS = 9
"""Blocks, or beats, that set what is usual at one moment."""
LEAST_CONTRAST = 3.0
"""Usual QRS burst over the floor between beats."""
LEAST_SHARPNESS = 0.02
"""Usual QRS burst over the lead's usual swing. A slow wave falls short of it."""
BEAT_SHARE = 0.2
FLOOR_WEIGHT = 0.35
SEARCH_BACK_SHARE = 0.5
SHADOW_S = 0.36
SHADOW_SHARE = 0.5
LONG_INTERVAL = 1.5
SPLIT_INTERVAL = 1.3
EXTRA_SHARE = 0.8
PEAK_REACH_S = 0.07

_SECTIONS = signal.butter(2, QRS_BAND_HZ, "bandpass", fs=RATE_HZ, output="sos")


def r_peaks(ecg: ArrayLike, rate_hz: float) -> Times:
    """Time of the main deflection of each QRS in one lead, shape (time,), from its first sample.

    Gain and sign do not matter, and NaN marks a gap. Silence, noise and slow waves have no beats.
    """
    trace = prepare(ecg, rate_hz)
    return np.empty(0) if trace is None else find_beats(trace) / RATE_HZ


def find_beats(trace: Trace) -> FloatArray:
    """The R peaks of `trace`, as fractional sample numbers."""
    energy = _qrs_energy(trace.values)
    bursts = signal.find_peaks(np.pad(energy, 1), distance=samples(REFRACTORY_S))[0] - 1
    threshold = _threshold(trace, energy, bursts)
    strength = energy[bursts] / threshold
    plausible = (strength > SEARCH_BACK_SHARE) & ~_overshadowed(bursts, energy[bursts])
    bursts, strength = bursts[plausible], strength[plausible]
    is_beat = strength > 1
    if is_beat.sum() > 3:
        _drop_extras(bursts, strength, is_beat)
        _search_back(bursts, strength, is_beat)
    return _main_deflections(trace, bursts[is_beat]) if is_beat.any() else np.empty(0)


def _qrs_energy(values: FloatArray) -> FloatArray:
    # Held end values, unlike mirrored ones, do not double a complex that is cut off.
    edge = samples(0.2)
    padded = np.pad(values - values[0], edge, "edge")
    forwards = signal.sosfilt(_SECTIONS, padded)
    band = signal.sosfilt(_SECTIONS, forwards[::-1] - forwards[-1])[::-1]
    return np.sqrt(smooth(band[edge:-edge] ** 2, BURST_S))


def _threshold(trace: Trace, energy: FloatArray, bursts: IntArray) -> FloatArray:
    """The energy that makes each burst a beat: between the usual QRS and the floor nearby."""
    present = np.flatnonzero(~trace.missing)
    count = max(1, len(present) // samples(BLOCK_S))
    blocks = present[: len(present) // count * count].reshape(count, -1)
    ordered = np.sort(energy[blocks], axis=1)
    highest, floor = ordered[:, -1], ordered[:, ordered.shape[1] // 4]
    swing = np.ptp(trace.values[blocks], axis=1)
    usual = running_median(highest, NEIGHBOURS)
    is_ecg = (usual > LEAST_CONTRAST * running_median(floor, NEIGHBOURS)) & (
        usual > LEAST_SHARPNESS * running_median(swing, NEIGHBOURS)
    )
    if not is_ecg.any():
        return np.full(len(bursts), np.inf)
    # Where a lead has come off, the usual burst is noise.
    usual = np.maximum(usual, BEAT_SHARE * np.median(usual[is_ecg]))
    threshold = np.maximum(usual * (floor / usual) ** FLOOR_WEIGHT, BEAT_SHARE * usual)
    return np.interp(bursts, blocks[:, blocks.shape[1] // 2], threshold)


def _overshadowed(bursts: IntArray, height: FloatArray) -> BoolArray:
    """Bursts close beside a far higher one: its P or T wave."""
    close = np.diff(bursts) < samples(SHADOW_S)
    shadowed = np.zeros(len(bursts), dtype=bool)
    shadowed[1:] = close & (height[1:] < SHADOW_SHARE * height[:-1])
    shadowed[:-1] |= close & (height[:-1] < SHADOW_SHARE * height[1:])
    return shadowed


def _drop_extras(bursts: IntArray, strength: FloatArray, is_beat: BoolArray) -> None:
    """Unmarks weak beats that cut one usual interval in two."""
    beats = np.flatnonzero(is_beat)
    at, height = bursts[beats], strength[beats]
    usual = running_median(np.diff(at), 2 * NEIGHBOURS + 1)[1:]
    splits = at[2:] - at[:-2] < SPLIT_INTERVAL * usual
    is_weak = height[1:-1] < EXTRA_SHARE * np.minimum(height[2:], height[:-2])
    is_beat[beats[1:-1][splits & is_weak]] = False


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
    baseline = np.median(around(sharp, bursts, -3 * reach, 2 * reach), axis=1)
    up, down = complexes.max(axis=1) - baseline, baseline - complexes.min(axis=1)
    # Where R and S are alike, choosing for each beat alone would hop between them.
    favour = 2.0 if np.median(up - down) >= 0 else 0.5
    sign = np.where(favour * up >= down, 1, -1)
    tips = bursts - reach + (sign[:, None] * complexes).argmax(axis=1)
    tips = tips[(tips > 1) & (tips < len(sharp) - 2)]
    return refine_peaks(sharp, tips[~around(trace.missing, tips, -1, 1).any(axis=1)])
