"""Chooses a stretch of a real rhythm, adds pauses to it, and simulates a person who beats to it."""

from dataclasses import replace

import numpy as np

from benchmark.datasets.rhythms.records import LabelledBeats
from benchmark.dsp.hrv import PAUSE_S
from benchmark.recording import BEAT_LABELS, Recording
from benchmark.simulation import DEFAULT_RIG, NORMAL, BeatSeries, Conditions, Rig, simulate
from benchmark.simulation.body.rhythm import MARGIN_S
from benchmark.simulation.randomness import event_times_s, stream

KINDS = {
    "sinus": 1.0,
    "premature": 0.15,
    "bigeminy": 2 / 3,
    "fibrillation": 1.0,
    "block": 2 / 3,
    "fast_run": 1 / 2,
}
"""Each kind of rhythm, and the share of an excerpt's time that it should fill.

A share under 1 leaves room for the rhythm around it, so that the excerpt shows a change of rhythm.
"""
STEP_S = 5.0
ADDED_PAUSE_S = (PAUSE_S, 10.0)


def excerpt(record: LabelledBeats, kind: str, duration_s: float) -> LabelledBeats:
    """The first stretch that has its share of this kind of rhythm, or else the one with the most.

    Stretches start every 5 s, and those with a doubtful beat come last. The result starts at time
    0, and includes the beats just outside it.
    """
    times_s = record.times_s
    starts_s = np.arange(STEP_S, times_s[-1] - duration_s - MARGIN_S, STEP_S)
    first, end = np.searchsorted(times_s, [starts_s - MARGIN_S, starts_s + duration_s + MARGIN_S])

    def total(values: np.ndarray) -> np.ndarray:
        sums = np.r_[0, np.cumsum(values)]
        return sums[end] - sums[first]

    intervals_s = np.diff(times_s, prepend=times_s[0])
    shares = total(intervals_s * record.flags[kind]) / np.maximum(total(intervals_s), duration_s)
    best = np.argmax(np.minimum(shares.round(6), KINDS[kind]) - total(record.flags["doubtful"]))
    return record.part(slice(first[best], end[best]), starts_s[best])


def with_pauses(beats: LabelledBeats, seed: int, count: int, duration_s: float) -> LabelledBeats:
    """Lengthens `count` intervals to between 2 and 10 s. All later beats move back.

    The lengths are uniform on a log scale. There is one pause in each equal part of the recording,
    and none comes just before a premature beat, which would then be premature no longer.
    """
    rng = stream(seed, "pauses")
    times_s, added = beats.times_s.copy(), np.zeros(len(beats.times_s), bool)
    due_s = event_times_s(rng, 60 * count / duration_s, duration_s)
    for middle_s, log_length in zip(due_s, rng.uniform(*np.log(ADDED_PAUSE_S), count), strict=True):  # type: ignore[call-overload]
        length_s, intervals_s = np.exp(log_length), np.diff(times_s)
        fits = (times_s[:-1] >= MARGIN_S) & (times_s[:-1] + length_s <= duration_s - MARGIN_S)
        allowed = np.flatnonzero(fits & ~beats.flags["premature"][1:] & (intervals_s < PAUSE_S))
        if not len(allowed):
            raise ValueError(f"{duration_s:g} s leave no room for a pause of {length_s:.1f} s")
        at = allowed[np.abs(times_s[allowed] + length_s / 2 - middle_s).argmin()]
        times_s[at + 1 :] += length_s - intervals_s[at]
        added[at + 1] = True
    return LabelledBeats(times_s, beats.flags | {"added_pause": added})


def simulate_rhythm(
    seed: int,
    beats: LabelledBeats,
    duration_s: float,
    rig: Rig = DEFAULT_RIG,
    conditions: Conditions = NORMAL,
) -> Recording:
    """A simulated person who beats to `beats`, with the labels as `beat_labels`."""
    times_s = beats.times_s
    flags = beats.flags | {"pause": np.diff(times_s, prepend=times_s[0]) >= PAUSE_S}
    inside = (times_s >= 0) & (times_s < duration_s)
    labels = {name: times_s[flags[name] & inside] for name in BEAT_LABELS if name in flags}
    conditions = replace(conditions, atrial_fibrillation=bool(flags["fibrillation"][inside].all()))
    series = BeatSeries(times_s, flags["ventricular"], flags["atrial_kick"])
    recording = simulate(seed, duration_s, rig, conditions, series)
    return replace(recording, beat_labels={name: at for name, at in labels.items() if len(at)})
