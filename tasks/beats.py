"""Radar to beat-to-beat intervals."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.errors import InputError, InvalidOutput
from benchmark.formats.reference_signals import plain_tables
from benchmark.formats.reference_signals.beats import read_plain_beats
from benchmark.formats.reference_signals.missing_marks import warn_of_missing_marks
from benchmark.recording import References
from benchmark.task import Case, Metric, Task, Trial
from leaderboard.entries.samples import BlandAltman, ErrorCoverage, Samples
from tasks.common import beat_excerpts, sampling
from tasks.common.averaging import weighted_scores
from tasks.common.mistakes import time_mistakes
from tasks.common.outputs import as_numbers, as_times
from tasks.common.stretches import LONGEST_INTERVAL_S, beat_stretches, by_stretch, rising
from tasks.metrics import confidence, intervals, matching
from tasks.metrics.delay import clock_delay_s, constant_delay_s

UNSCORED_END_S = 0.5
"""R peaks this close to the end are not scored, as their chest motion may not be recorded."""

EXCERPT_S = beat_excerpts.EXCERPT_S
BLAND_ALTMAN_POINTS = sampling.BLAND_ALTMAN_POINTS

MEASURES = {
    "interval_error_ms": intervals.interval_error_ms,
    "rmsd_ms": intervals.rmsd_ms,
    "mdr_pct": matching.mdr_pct,
    "f1": matching.f1,
    "heart_rate_error_bpm": intervals.heart_rate_error_bpm,
    "rmssd_error_ms": intervals.rmssd_error_ms,
    "sdnn_error_ms": intervals.sdnn_error_ms,
}


class FittedStretches(list[Times]):
    """A reference on a fitted clock, which keeps its intervals but not its absolute delay."""


class Beats(Task[Times]):
    """Find every heartbeat, so that the intervals between the beats match those between the ECG's R
    peaks. A method may mark any one point of the cycle.

    A reference is a list of unbroken stretches of R peaks.
    """

    name = "beats"
    version = 2
    title = "Beat intervals"
    control = "metronome"
    output = "beats"
    reference = "beats"
    confidence_output = "beat_confidence"
    subtracts_delay = True
    shortest_fitted_s = 60.0
    metrics = (
        Metric(
            name="interval_error_ms",
            unit="ms",
            better="lower",
            definition="Mean absolute error of the reference intervals, each capped at 150 ms. An "
            "interval with a missed or invented beat gets the cap.",
            ranks=True,
        ),
        Metric(
            name="rmsd_ms",
            unit="ms",
            better="lower",
            definition="RMS error of the matched intervals only. It is 300 ms if none match.",
            source="Xia 2020",
        ),
        Metric(
            name="mdr_pct",
            unit="%",
            better="lower",
            definition="Reference beats with no predicted beat within 150 ms.",
            source="Zhang 2024",
        ),
        Metric(
            name="f1",
            unit="",
            better="higher",
            definition="Harmonic mean of precision and recall, matching one to one within 150 ms.",
        ),
        Metric(
            name="heart_rate_error_bpm",
            unit="bpm",
            better="lower",
            definition="Absolute error of the recording's mean rate, at most the true rate.",
        ),
        Metric(
            name="rmssd_error_ms",
            unit="ms",
            better="lower",
            definition="Absolute error of the RMS difference between successive intervals, with "
            "no cleaning, at most 1,000 ms.",
        ),
        Metric(
            name="sdnn_error_ms",
            unit="ms",
            better="lower",
            definition="Absolute error of the intervals' standard deviation, with no cleaning, at "
            "most 1,000 ms.",
        ),
    )

    def trials(self, truth: References, rng: np.random.Generator) -> list[Trial]:
        beats = rising(truth.beats)
        beats = beats[(beats >= 0) & (beats <= truth.duration_s - UNSCORED_END_S)]
        stretches = beat_stretches(beats, truth.ecg, truth.beat_labels)
        if truth.clock == "fitted":
            stretches = FittedStretches(stretches)
        return [Trial(truth, stretches)] if stretches else []

    def accept(self, output: Any, rate_hz: float) -> Times:
        return as_times(output)

    def problems(self, prediction: Times, trial: Trial) -> list[str]:
        return time_mistakes(prediction, trial.truth.duration_s, "beats")

    def score(self, cases: Sequence[Case]) -> dict[str, float]:
        parts = [
            (len(true) - 1, {name: measure(true, ours) for name, measure in MEASURES.items()})
            for true, ours in _pairs(cases)
        ]
        return weighted_scores(self.metrics, parts)

    def estimate_delay_s(self, cases: Sequence[Case]) -> float:
        return constant_delay_s([(np.concatenate(true), rising(ours)) for ours, true in cases])

    def advance(self, prediction: Times, delay_s: float) -> Times:
        return prediction - delay_s

    def samples(
        self, cases: Mapping[str, Sequence[Case]], ranking: Mapping[str, float], traces: bool
    ) -> Samples:
        by_subject = {name: _pairs(own) for name, own in cases.items()}
        shown = beat_excerpts.beat_excerpts(by_subject, ranking, self.metrics[0]) if traces else ()
        pairs = [pair for own in by_subject.values() for pair in own]
        costs = (intervals.interval_costs_ms(*pair) for pair in pairs)
        return Samples(
            excerpts=shown,
            distribution=sampling.distribution("error of an interval, ms", costs),
            bland_altman=_bland_altman(pairs) if pairs else None,
        )

    def error_coverage(self, subjects: Sequence[Sequence[tuple[Case, Any]]]) -> ErrorCoverage:
        costs, confidences, weights, sure, right = [], [], [], [], []
        for cases in subjects:
            count = sum(len(true) - 1 for case, _ in cases for true in case.reference)
            weights.append(np.full(count, 1 / count))
            for case, output in cases:
                beats, trust = _as_matched(case), _confidence_of(case.prediction, output)
                for true, ours in by_stretch(case.reference, beats):
                    costs.append(intervals.interval_costs_ms(true, ours))
                    confidences.append(confidence.interval_confidences(true, beats, trust))
                    first = np.searchsorted(beats, ours[0]) if len(ours) else 0
                    sure.append(trust[first : first + len(ours)] >= confidence.SURE)
                    right.append(np.isin(np.arange(len(ours)), matching.match(true, ours)))
        kept, error_ms, least = confidence.error_by_coverage(
            np.concatenate(costs), np.concatenate(confidences), np.concatenate(weights)
        )
        is_sure, is_right = np.concatenate(sure), np.concatenate(right)
        return ErrorCoverage(
            coverage_pct=tuple(np.round(100 * kept, 2).tolist()),
            error=tuple(np.round(error_ms, 2).tolist()),
            confidence=tuple(np.round(least, 4).tolist()),
            sure_pct=round(100 * int(is_sure.sum()) / max(len(is_sure), 1), 2),
            sure_right_pct=round(100 * is_right[is_sure].mean(), 2) if is_sure.any() else None,
        )

    def read(self, path: Path) -> Times:
        return plain_tables.read_times(path)

    def read_reference(self, path: Path) -> list[Times]:
        warn_of_missing_marks(path, beats := read_plain_beats(path))
        if stretches := beat_stretches(beats):
            return stretches
        raise InputError(
            f"{path} has no two beats within {LONGEST_INTERVAL_S:g} s, so no interval to score.\n"
            "  A reference needs successive beats, with time_s in seconds."
        )

    def write(self, prediction: Times, path: Path) -> None:
        plain_tables.write_times(rising(prediction), path)


def own_delay_s(stretches: list[Times], ours: Times) -> float:
    """The delay of one recording's rising beats if its clock is fitted, and otherwise 0."""
    if isinstance(stretches, FittedStretches):
        return clock_delay_s([(np.concatenate(stretches), ours)])
    return 0.0


def _as_matched(case: Case) -> Times:
    """The predicted beats; on a fitted clock, less this recording's own delay."""
    ours = rising(case.prediction)
    return ours - own_delay_s(case.reference, ours)


def _confidence_of(beats: Times | None, output: Any) -> FloatArray:
    """One for each of `rising(beats)`, in that order."""
    if beats is None:
        return np.empty(0)
    trust = as_numbers(output, "a confidence for each beat").ravel()
    if len(trust) != len(beats):
        raise InvalidOutput(f"there are {len(trust)} confidences for {len(beats)} beats")
    trust, beats = trust[np.isfinite(beats)], beats[np.isfinite(beats)]
    if not np.all((trust >= 0) & (trust <= 1)):
        raise InvalidOutput("a confidence is a probability, from 0 to 1")
    return trust[np.argsort(beats, kind="stable")]


def _pairs(cases: Iterable[Case]) -> list[tuple[Times, Times]]:
    return [pair for case in cases for pair in by_stretch(case.reference, _as_matched(case))]


def _bland_altman(pairs: Sequence[tuple[Times, Times]]) -> BlandAltman | None:
    true_ms = 1000 * np.concatenate([np.diff(true) for true, _ in pairs])
    errors_ms = 1000 * np.concatenate([intervals.interval_differences_s(*pair) for pair in pairs])
    return sampling.bland_altman(true_ms, errors_ms, "ms")
