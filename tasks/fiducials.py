"""Radar to the times at which the heart's valves open and close."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.arrays import BoolArray, Times
from benchmark.dsp.beat_series import missing_marks
from benchmark.errors import InputError
from benchmark.formats.reference_signals import plain_tables
from benchmark.formats.reference_signals.missing_marks import warn_of_missing_marks
from benchmark.recording import POINTS, References, Waveform
from benchmark.recording import Fiducials as PointTimes
from benchmark.task import Case, Metric, Task, Trial
from leaderboard.entries.samples import Excerpt, Samples, Series
from tasks.common import sampling
from tasks.common.averaging import weighted_scores
from tasks.common.mistakes import time_mistakes
from tasks.common.outputs import as_fiducials
from tasks.common.stretches import (
    LONGEST_INTERVAL_S,
    beat_period_s,
    covered,
    marked_stretches,
    rising,
)
from tasks.metrics import matching, timing
from tasks.metrics.delay import clock_delay_s

CORRECT_WITHIN_S = 0.020
"""The sampling period of cardiac ultrasound (Ha 2020, section 6.2.2)."""

PREMATURE = 0.8
"""A beat that comes after less than this share of the usual interval may open no valve."""

EXCERPT_S = 12.0


@dataclass(frozen=True, eq=False)
class Labels:
    """The reference of one recording."""

    stretches: dict[str, list[Times]]
    """Unbroken runs of marks, for each point that is labelled."""
    period_s: float
    beats: Times
    """R peaks, or the first point's marks where there are none."""


def _point_metrics(point: str) -> Iterator[Metric]:
    name = point.lower()
    yield Metric(
        name=f"{name}_error_pct",
        unit="%",
        better="lower",
        definition=f"Mean absolute error of {point} over the beat period. A missed or invented "
        "event counts as 150 ms.",
        source="Ha 2020, eq. 5",
        ranks=True,
    )
    for suffix, statistic in [("median", "Median"), ("p90", "90th percentile of the")]:
        yield Metric(
            name=f"{name}_{suffix}_pct",
            unit="%",
            better="lower",
            definition=f"{statistic} error of matched {point} events over the beat period.",
            source="Ha 2020, eq. 5",
        )
    for suffix, side in [("precision", "predicted"), ("recall", "reference")]:
        yield Metric(
            name=f"{name}_{suffix}",
            unit="",
            better="higher",
            definition=f"Share of {side} {point} events that have a partner within 20 ms.",
            source="Ha 2020, section 6.2.2",
        )


class Fiducials(Task[PointTimes]):
    """Time the valves in every beat: mitral closure (MC), isovolumic moment (IM), aortic opening
    (AO), aortic closure (AC) and mitral opening (MO).
    """

    name = "fiducials"
    version = 2
    title = "Valve timings"
    control = "metronome"
    output = "fiducials"
    reference = "fiducials"
    needs_shared_clock = True
    metrics = (
        Metric(
            name="timing_error_pct",
            unit="%",
            better="lower",
            definition="Mean of the labelled points' errors, in percent of the beat period. Only "
            "for methods that give every labelled point.",
            source="Ha 2020, eq. 5",
            ranks=True,
        ),
        *(metric for point in POINTS for metric in _point_metrics(point)),
        Metric(
            name="lvet_error_ms",
            unit="ms",
            better="lower",
            definition="Absolute error of the recording's median AO-to-AC time, at most 300 ms.",
            source="Xia 2020",
        ),
    )

    def trials(self, truth: References, rng: np.random.Generator) -> list[Trial]:
        seen = {
            point: times[(times >= 0) & (times <= truth.duration_s)]
            for point, times in (truth.fiducials or {}).items()
        }
        labels = _labels(seen, truth.beats, truth.scg)
        return [Trial(truth, labels)] if labels else []

    def accept(self, output: Any, rate_hz: float) -> PointTimes:
        return as_fiducials(output)

    def problems(self, prediction: PointTimes, trial: Trial) -> list[str]:
        return ["it gives no point"] * (not prediction) + [
            mistake
            for point, times in prediction.items()
            for mistake in time_mistakes(times, trial.truth.duration_s, f"{point} times")
        ]

    def score(self, cases: Sequence[Case]) -> dict[str, float]:
        offered = _offered(cases)
        parts = [(len(case.reference.beats), _score_recording(case, offered)) for case in cases]
        scores = weighted_scores(self.metrics, parts)
        labelled = [p for p in POINTS if any(p in case.reference.stretches for case in cases)]
        errors = [scores[f"{point.lower()}_error_pct"] for point in labelled]
        return scores | {"timing_error_pct": float(np.mean(errors)) if errors else np.nan}

    def estimate_delay_s(self, cases: Sequence[Case]) -> float:
        """One delay for all points, so that the times between them stay the method's own."""
        return clock_delay_s(
            [
                (np.concatenate(stretches), rising((case.prediction or {}).get(point)))
                for case in cases
                for point, stretches in case.reference.stretches.items()
            ]
        )

    def advance(self, prediction: PointTimes, delay_s: float) -> PointTimes:
        return {point: times - delay_s for point, times in prediction.items()}

    def samples(
        self, cases: Mapping[str, Sequence[Case]], ranking: Mapping[str, float], traces: bool
    ) -> Samples:
        everyone = [case for own in cases.values() for case in own]
        offered = _offered(everyone)
        costs_ms = {
            name: [
                1000 * timing.event_costs_s(*pair)
                for case in own
                for pair in _pairs(case, offered).values()
            ]
            for name, own in cases.items()
        }
        if not np.isfinite(list(ranking.values())).all():
            # A method that gives only some points has no ranking metric, but has a worst subject.
            ranking = {name: np.hstack(own).mean() for name, own in costs_ms.items() if own}
        shown = sampling.shown_subjects(ranking, self.metrics[0]) if traces else []
        return Samples(
            excerpts=tuple(_excerpt(role, name, cases[name][0]) for role, name in shown),
            distribution=sampling.distribution(
                "error of an event, ms", (costs for own in costs_ms.values() for costs in own)
            ),
        )

    def read(self, path: Path) -> PointTimes:
        return plain_tables.read_fiducials(path)

    def read_reference(self, path: Path) -> Labels:
        for point, times in (marks := self.read(path)).items():
            warn_of_missing_marks(path, times, what=f"a mark of {point}")
        if labels := _labels(marks):
            return labels
        raise InputError(
            f"{path} has no point marked twice within {LONGEST_INTERVAL_S:g} s, so no beat period."
            "\n  A reference needs successive beats, with time_s in seconds."
        )

    def write(self, prediction: PointTimes, path: Path) -> None:
        plain_tables.write_fiducials(
            {point: rising(times) for point, times in prediction.items()}, path
        )


def _labels(
    marks: PointTimes, beats: Times | None = None, scg: Waveform | None = None
) -> Labels | None:
    found = {
        point: marked_stretches(times, scg, _unmarked_beats(times, beats))
        for point in POINTS
        if len(times := np.unique(rising(marks.get(point))))
    }
    stretches = {point: runs for point, runs in found.items() if runs}
    if not stretches:
        return None
    for rhythm in [marked_stretches(rising(beats)), *stretches.values()]:
        if np.isfinite(period_s := beat_period_s(rhythm)):
            return Labels(stretches, period_s, np.concatenate(rhythm))
    return None


def _unmarked_beats(marks: Times, beats: Times | None) -> BoolArray:
    """Flag where a point's marks skip a beat. Any R peaks must show an ordinary beat there."""
    missing = missing_marks(marks)
    if beats is not None:
        beats = rising(beats)
        for at in np.flatnonzero(missing):
            first, last = np.searchsorted(beats, marks[at : at + 2])
            steps_s = np.diff(beats[max(first - 1, 0) : last])
            missing[at] = len(steps_s) > 1 and steps_s.min() > PREMATURE * steps_s.mean()
    return missing


def _offered(cases: Sequence[Case]) -> Collection[str]:
    """The points that a method answers for: any that it gave once, or all if it gave none."""
    return {point for case in cases for point in case.prediction or ()} or POINTS


def _pairs(case: Case, offered: Collection[str]) -> dict[str, tuple[Times, Times]]:
    given = case.prediction or {}
    return {
        point: covered(stretches, rising(given.get(point)))
        for point, stretches in case.reference.stretches.items()
        if point in offered
    }


def _score_recording(case: Case, offered: Collection[str]) -> dict[str, float]:
    pairs, period_s = _pairs(case, offered), case.reference.period_s
    scores = {}
    for point, (true, ours) in pairs.items():
        name = point.lower()
        scores[f"{name}_error_pct"] = timing.timing_error_pct(true, ours, period_s)
        scores[f"{name}_median_pct"] = timing.matched_error_pct(true, ours, period_s, 50)
        scores[f"{name}_p90_pct"] = timing.matched_error_pct(true, ours, period_s, 90)
        scores[f"{name}_precision"] = matching.precision(true, ours, CORRECT_WITHIN_S)
        scores[f"{name}_recall"] = matching.recall(true, ours, CORRECT_WITHIN_S)
    if "AO" in pairs and "AC" in pairs:
        sides = zip(pairs["AO"], pairs["AC"], strict=True)
        true_s, our_s = (timing.ejection_time_s(*side, period_s) for side in sides)
        scores["lvet_error_ms"] = timing.lvet_error_ms(true_s, our_s)
    return scores


def _excerpt(role: sampling.Role, subject: str, case: Case) -> Excerpt:
    """Each event's place in its beat, so that the points form rows."""
    beats, pairs = case.reference.beats, _pairs(case, POINTS).values()
    marks = np.concatenate([true for true, _ in pairs])
    start_s, length_s = sampling.middle_s(marks.min(), marks.max(), EXCERPT_S)

    def placed(times: Times) -> Series:
        own = beats[np.maximum(np.searchsorted(beats, times + matching.CAP_S) - 1, 0)]
        return sampling.events_within(own - start_s, 1000 * (times - own), length_s)

    return Excerpt(
        subject=subject,
        role=role,
        style="events",
        x_label="time of the beat, s",
        y_label="time in the beat, ms",
        x_range=(0, length_s),
        reference=placed(marks),
        prediction=placed(np.concatenate([ours for _, ours in pairs])),
    )
