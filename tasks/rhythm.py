"""Radar to the beats of an irregular rhythm."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.dsp.beat_series import has_label
from benchmark.dsp.hrv import is_irregular
from benchmark.formats.notices import refusal
from benchmark.formats.reference_signals.beats import read_plain_beats
from benchmark.task import Case, Metric
from leaderboard.entries.samples import Samples
from tasks.beats import Beats
from tasks.common import beat_excerpts, sampling
from tasks.common.readings import (
    ALARM_METRICS,
    Pair,
    RhythmTask,
    TrueRhythm,
    alarm_scores,
    fibrillation_verdicts,
    paired,
    share_pct,
)
from tasks.common.stretches import by_stretch
from tasks.metrics import irregularity

FEWEST_SUBJECTS, FEWEST_IRREGULAR = 5, 10


class Rhythm(RhythmTask):
    """Mark the beats that a regular rhythm does not predict: premature beats, fibrillation, and
    the two ends of a pause with nothing between them.

    A subject without an irregular interval has no rank, but still counts for false alarms.
    """

    name = "rhythm"
    version = 1
    title = "Irregular rhythms"
    control = "metronome"
    shortest_fitted_s = Beats.shortest_fitted_s
    metrics = (
        Metric(
            name="irregular_interval_error_ms",
            unit="ms",
            better="lower",
            definition="The interval error of the beats task, over only the reference intervals "
            "that differ from their neighbours' median by more than 20 %.",
            ranks=True,
        ),
        Metric(
            name="premature_found_pct",
            unit="%",
            better="higher",
            definition="Premature beats with a predicted beat within 100 ms. Without labels, a "
            "beat is premature if it ends a short irregular interval. Chance alone finds about a "
            "quarter, so compare with the control.",
        ),
        Metric(
            name="pauses_kept_pct",
            unit="%",
            better="higher",
            definition="Pauses of 2 s or more whose two end beats are found, with no beat and "
            "nothing unreadable between them.",
        ),
        Metric(
            name="fibrillation_sensitivity_pct",
            unit="%",
            better="higher",
            definition="Share of the intervals in fibrillation that the detector flags in the "
            "method's beats. Without labels, the truth is its verdict on the reference beats.",
            source="Petrėnas 2015",
        ),
        *ALARM_METRICS,
    )

    def why_unsuited(self, subjects: Iterable[Sequence[TrueRhythm]]) -> str:
        counts = [
            sum(is_irregular(np.diff(run)).sum() for true in own for run in true.stretches)
            for own in subjects
        ]
        if (found := sum(count >= FEWEST_IRREGULAR for count in counts)) >= FEWEST_SUBJECTS:
            return ""
        return (
            f"it needs {FEWEST_SUBJECTS} test subjects with {FEWEST_IRREGULAR} irregular intervals "
            f"each, and this data has {found}; sim-rhythms and replay-vhd have enough"
        )

    def score(self, cases: Sequence[Case]) -> dict[str, float]:
        pairs = paired(cases)
        premature, pauses = [], []
        for true, ours in pairs:
            for run, beats in by_stretch(true.stretches, ours.beats):
                premature.append(irregularity.premature_found(run, beats, _premature(true, run)))
                pauses.append(irregularity.pauses_kept(run, beats, ours.gaps_s))
        costs_ms = _costs_ms(_stretch_pairs(pairs))
        fibrillating, verdicts = fibrillation_verdicts(pairs)
        return {
            "irregular_interval_error_ms": float(costs_ms.mean()) if len(costs_ms) else np.nan,
            "premature_found_pct": share_pct(np.concatenate(premature)),
            "pauses_kept_pct": share_pct(np.concatenate(pauses)),
            "fibrillation_sensitivity_pct": share_pct(verdicts[fibrillating] == 1),
            **alarm_scores(pairs),
        }

    def samples(
        self, cases: Mapping[str, Sequence[Case]], ranking: Mapping[str, float], traces: bool
    ) -> Samples:
        pairs = {name: _stretch_pairs(paired(own)) for name, own in cases.items()}
        metric, cost = self.metrics[0], irregularity.irregular_costs_ms
        label = "error of an irregular interval, ms"
        return Samples(
            excerpts=beat_excerpts.beat_excerpts(pairs, ranking, metric, cost) if traces else (),
            distribution=sampling.distribution(label, map(_costs_ms, pairs.values())),
        )

    def read_reference(self, path: Path) -> TrueRhythm:
        """A file has no ECG to confirm a pause, so it is taken to list every beat."""
        if len(beats := read_plain_beats(path)) < 2:
            raise refusal(path, "it has no interval to score", "Give two or more beats in time_s")
        return TrueRhythm([beats], float(beats[-1]))


def _premature(true: TrueRhythm, run: Times) -> BoolArray:
    return has_label(run, true.labels, "premature") if true.labels else irregularity.is_early(run)


def _stretch_pairs(pairs: Sequence[Pair]) -> list[tuple[Times, Times]]:
    return [pair for true, ours in pairs for pair in by_stretch(true.stretches, ours.beats)]


def _costs_ms(pairs: Sequence[tuple[Times, Times]]) -> FloatArray:
    """The cost of each irregular reference interval."""
    costs_ms = np.concatenate([irregularity.irregular_costs_ms(*pair) for pair in pairs])
    return costs_ms[np.isfinite(costs_ms)]
