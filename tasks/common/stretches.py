"""The stretches of time in which reference events were marked. Nothing else is scored."""

from collections.abc import Iterator, Sequence

import numpy as np

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.dsp.beat_series import LONGEST_INTERVAL_S as LONGEST_INTERVAL_S
from benchmark.dsp.beat_series import SKIPPED_BEAT, missing_marks, true_pauses
from benchmark.recording import BeatLabels, Waveform
from tasks.metrics.matching import CAP_S, ROUNDING_S


def rising(times: FloatArray | None) -> Times:
    """Sort the finite times. None, which stands for a failed method, gives no events."""
    return np.empty(0) if times is None else np.sort(times[np.isfinite(times)])


def marked_stretches(
    marks: Times,
    sensor: Waveform | None = None,
    missing: BoolArray | None = None,
    pauses: BoolArray | None = None,
) -> list[Times]:
    """`marks` in unbroken runs.

    `sensor` is the signal in which they were marked, if known. `missing` flags further intervals
    between distinct marks at which to break, and `pauses` those at which not to break.
    """
    marks = np.unique(rising(marks))
    intervals = np.diff(marks)
    broken = intervals > LONGEST_INTERVAL_S
    if missing is not None:
        broken |= missing
    if sensor is not None and len(intervals):
        gaps_s = sensor.times_s[np.isnan(sensor.main_lead)]
        over_gap = np.diff(np.searchsorted(gaps_s, marks)) > 0
        broken |= over_gap & (intervals > SKIPPED_BEAT * np.median(intervals))
    if pauses is not None:
        broken &= ~pauses
    return np.split(marks, np.flatnonzero(broken) + 1) if len(marks) else []


def beat_stretches(
    beats: Times, ecg: Waveform | None = None, labels: BeatLabels | None = None
) -> list[Times]:
    """The runs of two or more reference beats among which no mark is missing.

    A true pause does not end a run, so a beat that a method invents in it is scored.
    """
    beats = np.unique(rising(beats))
    runs = marked_stretches(beats, ecg, missing_marks(beats, ecg), true_pauses(beats, ecg, labels))
    return [run for run in runs if len(run) > 1]


def by_stretch(stretches: Sequence[Times], predicted: Times) -> Iterator[tuple[Times, Times]]:
    """Each stretch with the predicted events, which are rising, that are within reach of it."""
    reach_s = CAP_S + ROUNDING_S
    for marks in stretches:
        first, last = np.searchsorted(predicted, [marks[0] - reach_s, marks[-1] + reach_s])
        yield marks, predicted[first:last]


def covered(stretches: Sequence[Times], predicted: Times) -> tuple[Times, Times]:
    """All the marks, and the predicted events that are within reach of a stretch."""
    marks, events = zip(*by_stretch(stretches, predicted), strict=True)
    return np.concatenate(marks), np.concatenate(events)


def beat_period_s(stretches: Sequence[Times]) -> float:
    """The median interval; NaN if there is none."""
    intervals = np.concatenate([np.empty(0), *map(np.diff, stretches)])
    return float(np.median(intervals)) if len(intervals) else np.nan
