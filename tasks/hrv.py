"""Radar to heart rate variability."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.dsp.hrv import WINDOW_S, HrvWindows, hrv_windows
from benchmark.formats.notices import refusal
from benchmark.recording import References
from benchmark.task import Case, Metric, Trial
from leaderboard.entries.samples import Samples
from tasks.beats import Beats
from tasks.common import sampling
from tasks.common.readings import (
    ALARM_METRICS,
    Pair,
    RhythmTask,
    TrueRhythm,
    alarm_scores,
    paired,
    share_pct,
)
from tasks.metrics.variability import window_costs_ms

LEAST_REFERENCE_S = 45.0
"""A minute is scored if the reference's normal intervals fill this much of it.

An answer needs 30 s, so a method can lose a few beats and still give one.
"""
NEEDED = f"a minute in which normal intervals fill {LEAST_REFERENCE_S:g} s"


class Hrv(RhythmTask):
    """Find beats that give the right RMSSD and SDNN in each minute. The same artefact rule cleans
    the intervals of every method and of the reference.

    The reference's HRV is always that of the whole window, whatever a method calls unreadable.
    """

    name = "hrv"
    version = 1
    title = "Heart rate variability"
    control = "mean-hrv"
    enough_reference = NEEDED
    metrics = (
        Metric(
            name="rmssd_error_ms",
            unit="ms",
            better="lower",
            definition="Mean absolute error of the RMSSD of a minute. Each error is capped at the "
            "true RMSSD or 50 ms, whichever is larger. A minute with no answer costs the cap.",
            ranks=True,
        ),
        Metric(
            name="sdnn_error_ms",
            unit="ms",
            better="lower",
            definition="Mean absolute error of the SDNN of a minute, capped in the same way.",
        ),
        Metric(
            name="coverage_pct",
            unit="%",
            better="higher",
            definition="Share of the scored minutes for which the method's beats give an answer.",
        ),
        *ALARM_METRICS,
    )

    def trials(self, truth: References, rng: np.random.Generator) -> list[Trial]:
        trials = super().trials(truth, rng)
        return [trial for trial in trials if _is_scored(_true_windows(trial.reference)).any()]

    def score(self, cases: Sequence[Case]) -> dict[str, float]:
        pairs = paired(cases)
        true_ms, ours_ms = _values_ms(pairs)
        rmssd_ms, sdnn_ms = window_costs_ms(true_ms, ours_ms).mean(axis=1).tolist()
        return {
            "rmssd_error_ms": rmssd_ms,
            "sdnn_error_ms": sdnn_ms,
            "coverage_pct": share_pct(np.isfinite(ours_ms[0])),
            **alarm_scores(pairs),
        }

    def samples(
        self, cases: Mapping[str, Sequence[Case]], ranking: Mapping[str, float], traces: bool
    ) -> Samples:
        true_ms, ours_ms = _values_ms(paired(case for own in cases.values() for case in own))
        rmssd, sdnn = (
            sampling.bland_altman(true, ours - true, "ms", quantity)
            for true, ours, quantity in zip(true_ms, ours_ms, ("RMSSD", "SDNN"), strict=True)
        )
        costs_ms = window_costs_ms(true_ms[0], ours_ms[0])
        return Samples(
            distribution=sampling.distribution("error of a minute's RMSSD, ms", [costs_ms]),
            bland_altman=rmssd,
            further_bland_altman=(sdnn,) if sdnn else (),
        )

    def read_reference(self, path: Path) -> TrueRhythm:
        stretches = Beats().read_reference(path)
        first_s, last_s = float(stretches[0][0]), float(stretches[-1][-1])
        # Times that start later than the first window are those of a clock or a calendar.
        origin_s = 0.0 if 0 <= first_s < WINDOW_S else first_s
        true = TrueRhythm(stretches, last_s - origin_s, origin_s=origin_s)
        if not _is_scored(_true_windows(true)).any():
            raise refusal(path, f"it lacks {NEEDED}", "Give a longer reference")
        return true


def _windows(true: TrueRhythm, beats: Times, gaps_s: FloatArray) -> HrvWindows:
    return hrv_windows(beats - true.origin_s, true.duration_s, gaps_s - true.origin_s)


def _true_windows(true: TrueRhythm) -> HrvWindows:
    return _windows(true, true.beats, true.gaps_s)


def _is_scored(windows: HrvWindows) -> BoolArray:
    covered_s = windows.coverage_pct / 100 * (windows.end_s - windows.start_s)
    return (covered_s >= LEAST_REFERENCE_S) & np.isfinite(windows.rmssd_ms)


def _values_ms(pairs: Sequence[Pair]) -> tuple[FloatArray, FloatArray]:
    """The true and the predicted values, each of shape (2, scored window): RMSSD, then SDNN."""
    parts = []
    for true, ours in pairs:
        both = _true_windows(true), _windows(true, *ours)
        parts.append(np.array([(w.rmssd_ms, w.sdnn_ms) for w in both])[..., _is_scored(both[0])])
    true_ms, ours_ms = np.concatenate(parts, axis=-1)
    return true_ms, ours_ms
