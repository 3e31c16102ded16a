"""Where one ECG lead cannot be trusted: a flat line, clipping, a lead off, or noise.

No rule looks at the rhythm or at what a normal beat looks like, so that fibrillation, ectopy,
block and pacing pass. Every threshold is relative to the lead itself.
"""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from benchmark.arrays import BoolArray, FloatArray, IntArray
from benchmark.delineation.detection import BLOCK_S, find_beats, qrs_energy
from benchmark.delineation.trace import (
    RATE_HZ,
    Trace,
    around,
    neighbours,
    prepare,
    running_median,
    samples,
    smooth,
)

FLAT, CLIPPING, LEAD_OFF, NOISE = "flat line", "clipping", "lead off", "noise"

FLAT_S = (0.2, 2.5)
"""One value held for less is never a flat line, and for more always."""
FLAT_FACTOR = 4
"""Between those, times the longest hold of a usual block: coarse converters rest between beats."""
PLATEAU_S = 0.008
EDGE_S = 0.012
EDGE_SHARE = 0.05
"""Of the usual swing: the fall within `EDGE_S` of a clipped top. A rounded one falls less."""
LONGEST_PAUSE_S = 3.0
FAINT_SHARE = 0.15
"""Of the usual QRS: a stretch with no beat that stays under this has a lead off, and not noise."""
NOISE_WINDOW_S = 1.0
NOISE_SHARE = 0.3
"""Of the usual QRS, for the lower quartile of the QRS band's energy."""
MOVEMENT_FACTOR = 4.0
"""Times the usual swing."""
BEAT_WINDOW_S = (-0.12, 0.24)
COMPARED_BEATS = 61
LEAST_LIKENESS = 0.7
"""A beat that is less like every other beat nearby may be an artefact. Ectopic beats recur."""
CLEAR_LIKENESS = 0.9
ODD_OF_FIVE = 3


class Artefact(NamedTuple):
    start_s: float
    end_s: float
    cause: str


def find_artefacts(lead: FloatArray, rate_hz: float) -> list[Artefact]:
    """Of one lead, shape (time,), in seconds from its first sample. They may overlap."""
    flat = _flat_lines(lead, rate_hz)
    rest = lead.astype(np.float64)
    for start_s, end_s, _ in flat:
        rest[round(start_s * rate_hz) : round(end_s * rate_hz)] = np.nan
    trace = prepare(rest, rate_hz)
    if trace is None or trace.unseen.all():
        return flat
    return flat + _clipping(rest, rate_hz) + _unreadable(trace)


def runs(flags: BoolArray) -> IntArray:
    """The first index of each run of true values and the one after its last, shape (run, 2)."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _holds(lead: FloatArray) -> IntArray:
    """The runs of two or more equal samples."""
    return runs(lead[1:] == lead[:-1]) + np.array([0, 1])


def _flat_lines(lead: FloatArray, rate_hz: float) -> list[Artefact]:
    holds_s = _holds(lead) / rate_hz
    lengths_s = holds_s[:, 1] - holds_s[:, 0]
    longest_s = np.zeros(int(len(lead) / rate_hz / BLOCK_S) + 1)
    np.maximum.at(longest_s, (holds_s[:, 0] / BLOCK_S).astype(np.intp), lengths_s)
    rests_s = longest_s[longest_s < FLAT_S[1]]
    usual_s = np.median(rests_s) if len(rests_s) else 0.0
    flat = lengths_s > np.clip(FLAT_FACTOR * usual_s, *FLAT_S)
    return [Artefact(start_s, end_s, FLAT) for start_s, end_s in holds_s[flat]]


def _clipping(lead: FloatArray, rate_hz: float) -> list[Artefact]:
    """Plateaus with a steep edge, at a level that recurs and that nothing nearby passes."""
    holds, known = _holds(lead), lead[np.isfinite(lead)]
    # A signal that was resampled by repeating its samples consists of plateaus.
    repeats = len(known) / max(1, np.count_nonzero(np.diff(known)))
    holds = holds[holds[:, 1] - holds[:, 0] >= max(3, 2 * repeats, PLATEAU_S * rate_hz + 1)]
    if not len(holds):
        return []
    block, edge = max(2, min(len(known), round(BLOCK_S * rate_hz))), int(EDGE_S * rate_hz) + 1
    swing = np.median(np.ptp(known[: len(known) // block * block].reshape(-1, block), axis=1))
    levels, baseline = lead[holds[:, 0]], np.median(known)
    beside = lead.take(holds + np.array([-edge, edge - 1]), mode="clip")
    steep = (np.abs(beside - levels[:, None]) > EDGE_SHARE * swing).all(axis=1)
    filled = np.where(np.isfinite(lead), lead, baseline)
    top = ndimage.maximum_filter1d(filled, block)[holds[:, 0]]
    bottom = ndimage.minimum_filter1d(filled, block)[holds[:, 0]]
    outermost = ((levels == top) | (levels == bottom)) & (abs(levels - baseline) > swing / 5)
    holds, levels = holds[steep & outermost], levels[steep & outermost]
    _, level, counts = np.unique(levels, return_inverse=True, return_counts=True)
    clipped = (counts[level] >= 3) | (holds[:, 1] - holds[:, 0] > 5 * PLATEAU_S * rate_hz + 2)
    return [Artefact(start_s, end_s, CLIPPING) for start_s, end_s in holds[clipped] / rate_hz]


def _unreadable(trace: Trace) -> list[Artefact]:
    beats = np.rint(find_beats(trace)).astype(np.intp)
    energy = qrs_energy(trace.values)
    if len(beats) < 3:
        return _without_beats(trace, beats, energy, np.zeros(len(energy)))
    likeness = _likeness(trace, beats)
    typical = beats[likeness >= min(CLEAR_LIKENESS, np.quantile(likeness, 0.75))]

    def usual(series: FloatArray) -> FloatArray:
        at_beats = around(series, typical, -samples(0.05), samples(0.05)).max(axis=1)
        return np.interp(np.arange(len(series)), typical, running_median(at_beats, 15))

    qrs, window = usual(energy), samples(NOISE_WINDOW_S)
    floor = ndimage.percentile_filter(energy[::5], 25, window // 5).repeat(5)[: len(energy)]
    swing = ndimage.maximum_filter1d(trace.values, window // 2)
    swing -= ndimage.minimum_filter1d(trace.values, window // 2)
    # Fast, wide complexes leave no quiet between them, but repeat as noise does not.
    doubtful = np.interp(np.arange(len(energy)), beats, likeness) < CLEAR_LIKENESS
    noisy = doubtful & ((floor > NOISE_SHARE * qrs) | (swing > MOVEMENT_FACTOR * usual(swing)))
    noisy = ndimage.binary_opening(noisy, np.ones(samples(0.6))) | _odd_runs(beats, likeness, noisy)
    spans_s = runs(noisy & ~trace.unseen) / RATE_HZ
    found = [Artefact(start_s, end_s, NOISE) for start_s, end_s in spans_s]
    return found + _without_beats(trace, beats, energy, qrs)


def _likeness(trace: Trace, beats: IntArray) -> FloatArray:
    """How like its nearest match each beat is, in shape and size: 1 if equal, 0 if unrelated."""
    band = smooth(trace.values, 0.006) - smooth(trace.values, 0.04)
    shapes = around(band, beats, *map(samples, BEAT_WINDOW_S))[:, ::2]
    power, best = np.sum(shapes**2, axis=1), np.zeros(len(beats))
    for others in neighbours(len(beats), COMPARED_BEATS).T:
        likeness = 2 * np.sum(shapes * shapes[others], axis=1) / (power + power[others] + 1e-24)
        best = np.where(others == np.arange(len(beats)), best, np.maximum(best, likeness))
    return best


def _odd_runs(beats: IntArray, likeness: FloatArray, like: BoolArray) -> BoolArray:
    """From first to last of several detections in a row that resemble nothing."""
    odd, flags = np.flatnonzero(likeness < LEAST_LIKENESS), np.zeros_like(like)
    for first, last in zip(odd, odd[ODD_OF_FIVE - 1 :], strict=False):
        if last - first < 5:
            flags[beats[first] : beats[last] + 1] = True
    return flags


def _without_beats(
    trace: Trace, beats: IntArray, energy: FloatArray, qrs: FloatArray
) -> list[Artefact]:
    """Long stretches with no QRS, less the P and T waves of the beats on either side."""
    clear = ~trace.unseen
    clear[around(np.arange(len(clear)), beats, -samples(0.1), samples(0.1))] = False
    found = []
    for first, end in runs(clear):
        if end - first > samples(LONGEST_PAUSE_S - 0.2):
            faint = np.median(energy[first:end]) < FAINT_SHARE * qrs[first]
            cause = LEAD_OFF if faint else NOISE
            found.append(Artefact(first / RATE_HZ + 0.2, end / RATE_HZ - 0.2, cause))
    return found
