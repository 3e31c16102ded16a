"""What the SCG and ECG tasks have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, ClassVar, Literal

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.dsp.filters import HIGHEST_EDGE
from benchmark.errors import InputError, InvalidOutput
from benchmark.formats.reference_signals import plain_tables
from benchmark.formats.reference_signals.quality import mask_unusable
from benchmark.numerics.interpolation import sample_at
from benchmark.recording import References, Waveform
from benchmark.task import Case, Metric, Task, Trial
from leaderboard.entries.samples import Excerpt, Samples, Series, pack
from tasks.common.alignment import aligned, measured_part
from tasks.common.averaging import weighted_scores
from tasks.common.mistakes import size_mistakes, waveform_mistakes
from tasks.common.outputs import as_waveform
from tasks.common.sampling import Role, distribution, middle_s, shown_subjects
from tasks.metrics import fidelity
from tasks.metrics.delay import waveform_delay_s

SHORTEST_S = 1.0
EXCERPT_POINTS = 400

SNR = Metric(
    name="snr_db",
    unit="dB",
    better="higher",
    definition="Variance of the reference over the power of the error, from −40 to 100 dB. "
    "A flat line scores 0.",
    source="Xu 2021, eq. 15",
)


class WaveformTask(Task[Waveform]):
    """Compares two waveforms lead by lead, after the same zero-phase band-pass."""

    reference: ClassVar[Literal["ecg", "scg"]]
    unit: ClassVar[str]
    band_hz: ClassVar[tuple[float, float]]
    window_s: ClassVar[float]
    excerpt_s: ClassVar[float]
    needs_shared_clock = True

    def trials(self, truth: References, rng: np.random.Generator) -> list[Trial]:
        reference = self._scorable(getattr(truth, self.reference), truth.duration_s)
        return [Trial(truth, reference)] if reference else []

    def accept(self, output: Any, rate_hz: float) -> Waveform:
        return as_waveform(output, rate_hz)

    def problems(self, prediction: Waveform, trial: Trial) -> list[str]:
        true, ours = aligned(trial.reference, prediction, self.band_hz)
        mistakes = waveform_mistakes(prediction, trial.truth.duration_s)
        return mistakes + size_mistakes(true.main_lead, ours.main_lead, self.unit)

    def score(self, cases: Sequence[Case]) -> dict[str, float]:
        parts = [(case.reference.duration_s, self._score_recording(case)) for case in cases]
        return weighted_scores(self.metrics, parts)

    def estimate_delay_s(self, cases: Sequence[Case]) -> float:
        pairs = [aligned(true, ours, self.band_hz) for ours, true in cases]
        return waveform_delay_s(
            [
                (true_lead, our_lead, true.rate_hz)
                for true, ours in pairs
                for true_lead, our_lead in zip(true.columns.T, ours.columns.T, strict=True)
            ]
        )

    def advance(self, prediction: Waveform, delay_s: float) -> Waveform:
        """Shift the waveform, with edge padding, since a gap would set a window's score to 0."""
        if not delay_s or not len(prediction.values):
            return prediction
        held = min(int(np.ceil(abs(delay_s) * prediction.rate_hz)), len(prediction.values))
        before, after = (0, held) if delay_s > 0 else (held, 0)
        widths = [(before, after)] + [(0, 0)] * (prediction.values.ndim - 1)
        start_s = prediction.start_s - delay_s - before / prediction.rate_hz
        values = np.pad(prediction.values, widths, "edge")
        return replace(prediction, values=values, start_s=start_s)

    def further_scores(self, true: Waveform, ours: Waveform, failed: bool) -> dict[str, float]:
        """The task's metrics besides correlation and SNR, from one aligned pair."""
        return {}

    def samples(
        self, cases: Mapping[str, Sequence[Case]], ranking: Mapping[str, float], traces: bool
    ) -> Samples:
        shown = shown_subjects(ranking, self.metrics[0]) if traces else []
        windows = (self._correlations(case) for own in cases.values() for case in own)
        return Samples(
            excerpts=tuple(self._excerpt(role, name, cases[name][0]) for role, name in shown),
            distribution=distribution(f"correlation of a {self.window_s:g} s window", windows),
        )

    def read(self, path: Path) -> Waveform:
        waveform = plain_tables.read_waveform(path, self.reference)
        try:
            return self.accept(waveform, waveform.rate_hz)
        except InvalidOutput as error:
            raise InputError(f"{path} cannot be scored: {error}") from error

    def read_reference(self, path: Path) -> Waveform:
        waveform = self.read(path)
        if self.reference == "ecg" and self._scorable(waveform):
            waveform = mask_unusable(path, waveform)
        if reference := self._scorable(waveform):
            return reference
        raise InputError(
            f"{path} is flat, too short or too coarse to be a reference.\n  It needs "
            f"{SHORTEST_S:g} s of usable signal at over {self.band_hz[0] / HIGHEST_EDGE:.0f} Hz."
        )

    def write(self, prediction: Waveform, path: Path) -> None:
        plain_tables.write_waveform(prediction, path, self.reference)

    def _scorable(self, whole: Waveform | None, duration_s: float | None = None) -> Waveform | None:
        part = measured_part(whole, duration_s) if whole else None
        if part and part.duration_s >= SHORTEST_S and HIGHEST_EDGE * part.rate_hz > self.band_hz[0]:
            return part
        return None

    def _score_recording(self, case: Case) -> dict[str, float]:
        true, ours = aligned(case.reference, case.prediction, self.band_hz)
        scores = self.further_scores(true, ours, failed=case.prediction is None)
        if case.prediction is None:
            return scores | {"correlation": -1.0, "snr_db": fidelity.WORST_SNR_DB}
        leads = list(zip(true.columns.T, ours.columns.T, strict=True))
        correlations = [fidelity.correlation(*lead, true.rate_hz, self.window_s) for lead in leads]
        return scores | {
            "correlation": float(np.mean(correlations)),
            "snr_db": float(np.mean([fidelity.snr_db(*lead) for lead in leads])),
        }

    def _main_leads(self, case: Case) -> tuple[FloatArray, FloatArray]:
        true, ours = aligned(case.reference, case.prediction, self.band_hz)
        return true.main_lead, ours.main_lead

    def _correlations(self, case: Case) -> FloatArray:
        rate_hz = case.reference.rate_hz
        windows = fidelity.window_correlations(*self._main_leads(case), rate_hz, self.window_s)
        return np.full(len(windows), -1.0) if case.prediction is None else windows

    def _excerpt(self, role: Role, subject: str, case: Case) -> Excerpt:
        start_s, length_s = middle_s(0, case.reference.duration_s, self.excerpt_s)
        times_s = start_s + np.linspace(0, length_s, EXCERPT_POINTS)
        true, ours = (
            Series(y=pack(sample_at(lead, case.reference.rate_hz, times_s)))
            for lead in self._main_leads(case)
        )
        return Excerpt(
            subject=subject,
            role=role,
            style="waveform",
            x_label="time, s",
            y_label=self.unit,
            x_range=(0, length_s),
            reference=true,
            prediction=ours,
        )
