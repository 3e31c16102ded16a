"""Radar to one mean heart rate a recording."""

from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.beat_series import LONGEST_INTERVAL_S, mean_rate_bpm
from benchmark.formats.notices import refusal
from benchmark.formats.reference_signals import heart_rates, plain_tables
from benchmark.formats.reference_signals.beats import read_plain_beats
from benchmark.formats.reference_signals.missing_marks import warn_of_missing_marks
from benchmark.recording import References, Waveform
from benchmark.task import Case, Metric, Task, Trial
from leaderboard.entries.samples import Samples
from tasks.common import sampling
from tasks.common.outputs import as_number, as_numbers, as_times
from tasks.common.rows import paired_rows
from tasks.common.stretches import beat_stretches, rising
from tasks.metrics import rates

SLOWEST_BPM, FASTEST_BPM = heart_rates.PLAUSIBLE_BPM


class Rate(Task[float | FloatArray]):
    """Estimate the mean heart rate of a whole recording. A method that finds beats enters with the
    mean rate of those beats.

    A file holds one recording a row.
    """

    name = "rate"
    version = 1
    title = "Heart rate"
    control = "mean-rate"
    output = "heart_rate"
    fallback_output = "beats"
    reference = "heart_rate_bpm"
    one_number = True
    metrics = (
        Metric(
            name="heart_rate_error_bpm",
            unit="bpm",
            better="lower",
            definition="Absolute error of the mean rate. It is capped at the true rate, "
            "and a recording with no answer gets that cap.",
            ranks=True,
        ),
        Metric(
            name="within_5bpm_pct",
            unit="%",
            better="higher",
            definition="Share of recordings whose rate is found to within 5 bpm.",
        ),
    )

    def has_reference(self, present: Collection[str]) -> bool:
        return self.reference in present or "beats" in present

    def trials(self, truth: References, rng: np.random.Generator) -> list[Trial]:
        rate_bpm = truth.heart_rate_bpm
        if rate_bpm is None:
            beats = rising(truth.beats)
            beats = beats[(beats >= 0) & (beats <= truth.duration_s)]
            rate_bpm = _marked_rate_bpm(beats, truth.ecg)
        return [Trial(truth, float(rate_bpm))] if 0 < rate_bpm < np.inf else []

    def accept(self, output: Any, rate_hz: float) -> float:
        """NaN is how a method says that it finds no heart. It costs what no answer costs."""
        values = as_numbers(output, "a number for the heart rate")
        if values.size == 1 and np.isnan(values).all():
            return np.nan
        return as_number(output, "the heart rate")

    def accept_fallback(self, output: Any, rate_hz: float) -> float:
        return mean_rate_bpm(as_times(output))

    def problems(self, prediction: float | FloatArray, trial: Trial) -> list[str]:
        if _is_plausible(prediction):
            return []
        if np.isnan(prediction).all():
            return ["it gives no heart rate, which costs the true rate"]
        return [
            f"a heart rate of {prediction:g} is out of range, {SLOWEST_BPM:g} to {FASTEST_BPM:g}; "
            "give beats a minute, not hertz or an interval"
        ]

    def score(self, cases: Sequence[Case]) -> dict[str, float]:
        true, ours = paired_rows(cases, "rates")
        return {
            "heart_rate_error_bpm": rates.heart_rate_error_bpm(true, ours),
            "within_5bpm_pct": rates.within_5bpm_pct(true, ours),
        }

    def samples(
        self, cases: Mapping[str, Sequence[Case]], ranking: Mapping[str, float], traces: bool
    ) -> Samples:
        true, ours = paired_rows((case for own in cases.values() for case in own), "rates")
        # As in the score, an absurd answer counts as no more than the true rate off.
        errors = np.clip(ours - true, -true, true)
        return Samples(
            distribution=sampling.distribution(
                "error of a recording's rate, bpm", [rates.rate_costs_bpm(true, ours)]
            ),
            bland_altman=sampling.bland_altman(true, errors, "bpm"),
        )

    def read(self, path: Path) -> FloatArray:
        if (rates_bpm := heart_rates.read_heart_rates(path)) is not None:
            return rates_bpm
        return np.array([mean_rate_bpm(plain_tables.read_times(path))])

    def read_reference(self, path: Path) -> FloatArray:
        if (rates_bpm := heart_rates.read_heart_rates(path)) is None:
            warn_of_missing_marks(path, beats := read_plain_beats(path))
            rates_bpm = np.array([_marked_rate_bpm(beats)])
        if not len(rates_bpm) or not _is_plausible(rates_bpm):
            cause = f"a heart rate is missing, or not within {SLOWEST_BPM:g} to {FASTEST_BPM:g} bpm"
            remedy = "Give a number in every row of heart_rate_bpm, or successive beats in time_s"
            raise refusal(path, cause, remedy)
        return rates_bpm

    def write(self, prediction: float | FloatArray, path: Path) -> None:
        heart_rates.write_heart_rates(prediction, path)


def _is_plausible(rates_bpm: float | FloatArray) -> bool:
    return bool(np.all((rates_bpm >= SLOWEST_BPM) & (rates_bpm <= FASTEST_BPM)))


def _marked_rate_bpm(beats: Times, ecg: Waveform | None = None) -> float:
    """The mean rate over the marked intervals only, so that gaps do not lower it, or NaN."""
    intervals_s = np.concatenate([np.empty(0), *map(np.diff, beat_stretches(beats, ecg))])
    # `mean_rate_bpm` leaves a long pause out of a method's rate, so it is left out here too.
    intervals_s = intervals_s[intervals_s <= LONGEST_INTERVAL_S]
    return 60 / float(intervals_s.mean()) if len(intervals_s) else np.nan
