"""The stretches of time in which reference events were marked. Nothing else is scored."""

from collections.abc import Iterator, Sequence

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.recording import Waveform
from tasks.metrics.matching import CAP_S, ROUNDING_S

LONGEST_INTERVAL_S = 3.0
"""Marks further apart than this have an unmarked stretch between them."""

SKIPPED_BEAT = 1.5
"""An interval this many times the median, over a gap in the sensor's signal, hides a beat."""


def rising(times: FloatArray | None) -> Times:
    """Sorted and finite. A method that failed, None, has no events."""
    return np.empty(0) if times is None else np.sort(times[np.isfinite(times)])


def marked_stretches(marks: Times, sensor: Waveform | None = None) -> list[Times]:
    """`marks` in unbroken runs. `sensor` is the signal in which they were marked, if known."""
    marks = np.unique(rising(marks))
    intervals = np.diff(marks)
    broken = intervals > LONGEST_INTERVAL_S
    if sensor is not None and len(intervals):
        gaps_s = sensor.times_s[np.isnan(sensor.main_lead)]
        over_gap = np.diff(np.searchsorted(gaps_s, marks)) > 0
        broken |= over_gap & (intervals > SKIPPED_BEAT * np.median(intervals))
    return np.split(marks, np.flatnonzero(broken) + 1) if len(marks) else []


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
