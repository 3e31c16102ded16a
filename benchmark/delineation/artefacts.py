"""Where one ECG lead cannot be trusted: a flat line, clipping, a lead off, or noise.

No rule asks for a regular rhythm or a normal beat, so that fibrillation, ectopy,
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
NO_BEATS = "no heartbeats"

FLAT_S = (0.2, 2.5)
"""A constant value is never a flat line if shorter than this range, and always if longer."""
FLAT_FACTOR = 4
"""Within that range, a flat line must be this many times the usual longest constant run."""
PLATEAU_S = 0.008
EDGE_S = 0.012
EDGE_SHARE = 0.05
"""A clipped top falls by this fraction of the usual swing within `EDGE_S`."""
LONG_PLATEAU_S = 0.1
"""No ECG wave has a flat top this long, however gentle its edges are."""
PAUSE_S = (1.8, 3.0)
PAUSE_FACTOR = 2.5
"""A stretch with no trusted beat is suspect after this many usual intervals (see `PAUSE_S`)."""
OWN_WAVES_S = 0.4
"""Time on either side of a trusted beat that is never marked as an artefact."""
FAINT_SHARE = 0.15
"""A stretch with no beat that stays below this fraction of the usual QRS is a lead off."""
NOISE_WINDOW_S = 1.0
SHORTEST_NOISE_S = 0.6
NOISE_SHARE = 0.23
"""Noise is where the QRS band's lower quartile exceeds this fraction of the usual QRS."""
MOVEMENT_FACTOR = 4.0
"""A swing of this many times the usual one counts as movement."""
BEAT_WINDOW_S = (-0.12, 0.24)
COMPARED_BEATS = 61
LEAST_LIKENESS = 0.7
"""A beat with no neighbour this similar may be an artefact. Ectopic beats recur, and pass."""
CLEAR_LIKENESS = 0.9
ODD_OF_FIVE = 3


class Artefact(NamedTuple):
    start_s: float
    end_s: float
    cause: str


def find_artefacts(lead: FloatArray, rate_hz: float) -> list[Artefact]:
    """Find the artefacts of one lead (time,), in seconds from its first sample.

    They may overlap.
    """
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


def usual_swing(lead: FloatArray, rate_hz: float) -> float:
    """The median distance from lowest to highest in blocks that hold a beat; 0 with no samples."""
    known = lead[np.isfinite(lead)]
    if not (block := min(len(known), round(BLOCK_S * rate_hz))):
        return 0.0
    return float(np.median(np.ptp(known[: len(known) // block * block].reshape(-1, block), axis=1)))


def _holds(lead: FloatArray) -> IntArray:
    """Find the runs of two or more equal samples."""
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
    """Find plateaus with a steep edge, at a recurring level that nothing nearby exceeds."""
    holds, known = _holds(lead), lead[np.isfinite(lead)]
    # A signal that was resampled by repeating its samples consists of plateaus.
    repeats = len(known) / max(1, int(np.count_nonzero(np.diff(known))))
    holds = holds[holds[:, 1] - holds[:, 0] >= max(3, 2 * repeats, PLATEAU_S * rate_hz + 1)]
    if not len(holds):
        return []
    block, edge = round(BLOCK_S * rate_hz), int(EDGE_S * rate_hz) + 1
    swing = usual_swing(known, rate_hz)
    levels, baseline = lead[holds[:, 0]], np.median(known)
    beside = lead.take(holds + np.array([-edge, edge - 1]), mode="clip")
    steep = (np.abs(beside - levels[:, None]) > EDGE_SHARE * swing).all(axis=1)
    long = holds[:, 1] - holds[:, 0] > LONG_PLATEAU_S * rate_hz
    filled = np.where(np.isfinite(lead), lead, baseline)
    top = ndimage.maximum_filter1d(filled, block)[holds[:, 0]]
    bottom = ndimage.minimum_filter1d(filled, block)[holds[:, 0]]
    outermost = ((levels == top) | (levels == bottom)) & (abs(levels - baseline) > swing / 5)
    plateau = outermost & (steep | long)
    values, counts = np.unique(levels[plateau], return_counts=True)
    clipped = plateau & (np.isin(levels, values[counts >= 3]) | (steep & long))
    return [Artefact(start_s, end_s, CLIPPING) for start_s, end_s in holds[clipped] / rate_hz]


def _unreadable(trace: Trace) -> list[Artefact]:
    """Check each stretch between trusted beats, gaps and ends for noise or a lead that is off."""
    beats = np.rint(find_beats(trace)).astype(np.intp)
    if len(beats) < 3:
        long = [run for run in runs(~trace.unseen) / RATE_HZ if run[1] - run[0] > 2 * PAUSE_S[1]]
        return [Artefact(start_s, end_s, NO_BEATS) for start_s, end_s in long]
    likeness = _likeness(trace, beats)
    noisy, faint = _noisy_and_faint(trace, beats, likeness)
    # One odd beat among familiar ones is more likely ectopic than an artefact.
    trusted = ~ndimage.binary_opening(likeness < LEAST_LIKENESS, np.ones(2)) & ~noisy[beats]
    edges = np.union1d(beats[trusted], runs(~trace.unseen))
    shortest, longest = map(samples, PAUSE_S)
    pause = np.clip(PAUSE_FACTOR * np.median(np.diff(beats)), shortest, longest)
    is_long = (np.diff(edges) > pause) & ~trace.unseen[(edges[:-1] + edges[1:]) // 2]
    is_noisy = np.diff(np.searchsorted(np.flatnonzero(noisy), edges)) > 0
    bad = is_long | is_noisy
    found = [Artefact(start_s, end_s, NOISE) for start_s, end_s in runs(noisy) / RATE_HZ]
    for first, end in zip(edges[:-1][bad], edges[1:][bad], strict=True):
        if end - first > 2 * samples(OWN_WAVES_S):
            cause = LEAD_OFF if faint[first:end].mean() > 0.5 else NOISE
            found.append(
                Artefact(first / RATE_HZ + OWN_WAVES_S, end / RATE_HZ - OWN_WAVES_S, cause)
            )
    return found


def _noisy_and_faint(
    trace: Trace, beats: IntArray, likeness: FloatArray
) -> tuple[BoolArray, BoolArray]:
    """Flag the samples where noise or movement hides the beats, and the quiet samples."""
    typical = beats[likeness >= min(CLEAR_LIKENESS, float(np.quantile(likeness, 0.75)))]
    every = np.arange(len(trace.values))

    def usual(series: FloatArray) -> FloatArray:
        at_beats = around(series, typical, -samples(0.05), samples(0.05)).max(axis=1)
        return np.interp(every, typical, running_median(at_beats, 15))

    energy, window = qrs_energy(trace.values), samples(NOISE_WINDOW_S)
    qrs = usual(energy)
    floor = ndimage.percentile_filter(energy[::5], 25, window // 5).repeat(5)[: len(every)]
    swing = ndimage.maximum_filter1d(trace.values, window // 2)
    swing -= ndimage.minimum_filter1d(trace.values, window // 2)
    # Fast, wide complexes leave no quiet between them, but repeat as noise does not.
    doubtful = np.interp(every, beats, likeness) < CLEAR_LIKENESS
    noisy = doubtful & ((floor > NOISE_SHARE * qrs) | (swing > MOVEMENT_FACTOR * usual(swing)))
    noisy = ndimage.binary_opening(noisy, np.ones(samples(SHORTEST_NOISE_S)))
    odd = np.flatnonzero(likeness < LEAST_LIKENESS)
    for first, last in zip(odd, odd[ODD_OF_FIVE - 1 :], strict=False):
        if last - first < 5:
            noisy[beats[first] : beats[last] + 1] = True
    return noisy & ~trace.unseen, energy < FAINT_SHARE * qrs


def _likeness(trace: Trace, beats: IntArray) -> FloatArray:
    """Similarity of each beat to its best match, in shape and size: 1 if equal, 0 if unrelated."""
    band = smooth(trace.values, 0.006) - smooth(trace.values, 0.04)
    shapes = around(band, beats, *map(samples, BEAT_WINDOW_S))[:, ::2]
    power, best = np.sum(shapes**2, axis=1), np.zeros(len(beats))
    for others in neighbours(len(beats), COMPARED_BEATS).T:
        likeness = 2 * np.sum(shapes * shapes[others], axis=1) / (power + power[others] + 1e-24)
        best = np.where(others == np.arange(len(beats)), best, np.maximum(best, likeness))
    return best
