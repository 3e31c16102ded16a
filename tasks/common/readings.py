"""What the tasks that read a method's beats as a rhythm share: `hrv` and `rhythm`."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.dsp import hrv
from benchmark.dsp.beat_series import has_label
from benchmark.errors import InvalidOutput
from benchmark.formats.reference_signals import plain_tables
from benchmark.recording import BeatLabels, References
from benchmark.task import Case, Metric, Task, Trial
from tasks.beats import Beats, own_delay_s
from tasks.common.outputs import as_numbers, as_times
from tasks.common.stretches import rising
from tasks.metrics import irregularity
from tasks.metrics.matching import CAP_S

NO_GAPS = np.empty((0, 2))

ALARM_METRICS = (
    Metric(
        name="false_pauses_per_h",
        unit="/h",
        better="lower",
        definition="Reported pauses of 2 s or more where the reference has none, for each hour "
        "that the method could read.",
    ),
    Metric(
        name="false_fibrillation_pct",
        unit="%",
        better="lower",
        definition="Share of the intervals without fibrillation that the detector flags in the "
        "method's beats, among those that the method could read.",
        source="Petrėnas 2015",
    ),
    Metric(
        name="fibrillation_specificity_pct",
        unit="%",
        better="higher",
        definition="Share of the intervals without fibrillation that the detector clears in the "
        "method's beats. An interval that the method could not read is not cleared.",
        source="Petrėnas 2015",
    ),
)


class Reading(NamedTuple):
    """A method's beats, and the stretches in which it says that it cannot see."""

    beats: Times
    gaps_s: FloatArray = NO_GAPS


Prediction: TypeAlias = Times | Reading


@dataclass(frozen=True, eq=False)
class TrueRhythm:
    """The reference of one recording."""

    stretches: list[Times]
    """The unbroken stretches of beats, as in the `beats` task."""
    duration_s: float
    labels: BeatLabels | None = None
    origin_s: float = 0.0
    """The time at which the recording starts."""

    @property
    def beats(self) -> Times:
        return np.concatenate(self.stretches)

    @property
    def gaps_s(self) -> FloatArray:
        """The stretches without reference beats, less the tolerance of a match at each end."""
        starts_s = [-np.inf, *(stretch[-1] + CAP_S for stretch in self.stretches)]
        ends_s = [*(stretch[0] - CAP_S for stretch in self.stretches), np.inf]
        return np.sort(np.column_stack([starts_s, ends_s]), axis=1)


class RhythmTask(Task[Prediction]):
    """A task that is entered through `beats`, with `unreadable` if the method has it.

    It makes the same calls as the `beats` task and fits the same delay, so the cache answers them.
    """

    output = "beats"
    reference = "beats"
    unreadable_output = "unreadable"
    subtracts_delay = True

    def trials(self, truth: References, rng: np.random.Generator) -> list[Trial]:
        return [
            Trial(truth, TrueRhythm(trial.reference, truth.duration_s, truth.beat_labels))
            for trial in Beats().trials(truth, rng)
        ]

    def accept(self, output: Any, rate_hz: float) -> Times:
        return as_times(output)

    def with_unreadable(self, prediction: Prediction, output: Any) -> Reading:
        gaps_s = as_numbers(output, "the start and end of each unreadable stretch")
        try:
            return Reading(_as_reading(prediction).beats, hrv.checked_stretches(gaps_s))
        except ValueError as error:
            raise InvalidOutput(str(error)) from error

    def estimate_delay_s(self, cases: Sequence[Case]) -> float:
        plain = [Case(_as_reading(ours).beats, true.stretches) for ours, true in cases]
        return Beats().estimate_delay_s(plain)

    def advance(self, prediction: Prediction, delay_s: float) -> Prediction:
        if isinstance(prediction, Reading):
            return Reading(prediction.beats - delay_s, prediction.gaps_s - delay_s)
        return prediction - delay_s

    def read(self, path: Path) -> Times:
        return plain_tables.read_times(path)

    def write(self, prediction: Prediction, path: Path) -> None:
        plain_tables.write_times(_as_reading(prediction).beats, path)


Pair: TypeAlias = tuple[TrueRhythm, Reading]


def paired(cases: Iterable[Case]) -> list[Pair]:
    """Each reference with the method's reading on the same clock.

    Where the reference has no beats, the reading is made unreadable too, as it cannot be judged.
    """
    pairs = []
    for prediction, true in cases:
        beats, gaps_s = _as_reading(prediction)
        delay_s = own_delay_s(true.stretches, beats)
        pairs.append((true, Reading(beats - delay_s, np.vstack([gaps_s - delay_s, true.gaps_s]))))
    return pairs


def alarm_scores(pairs: Sequence[Pair]) -> dict[str, float]:
    """`ALARM_METRICS` over the recordings of one subject."""
    false_pauses = sum(irregularity.count_false_pauses(true.beats, *ours) for true, ours in pairs)
    read_s = sum(hrv.beat_intervals(*ours).length_s.sum() for _, ours in pairs)
    fibrillating, verdicts = fibrillation_verdicts(pairs)
    others = verdicts[~fibrillating]
    return {
        "false_pauses_per_h": float(3600 * false_pauses / read_s) if read_s else np.nan,
        "false_fibrillation_pct": share_pct(others[np.isfinite(others)] == 1),
        "fibrillation_specificity_pct": share_pct(others == 0),
    }


def fibrillation_verdicts(pairs: Sequence[Pair]) -> tuple[BoolArray, FloatArray]:
    """For each reference interval but pauses: is it fibrillation, and the verdict on the method.

    The truth is in the beat labels. Without labels, it is the detector's verdict on the reference.
    """
    truths, verdicts = [], []
    for true, ours in pairs:
        intervals = hrv.beat_intervals(true.beats, true.gaps_s)
        first_s, last_s = (times_s[intervals.length_s < hrv.PAUSE_S] for times_s in intervals)
        middles_s = (first_s + last_s) / 2
        if true.labels:
            truths.append(has_label(last_s, true.labels, "fibrillation"))
        else:
            truths.append(irregularity.fibrillation_at(middles_s, true.beats, true.gaps_s) == 1)
        verdicts.append(irregularity.fibrillation_at(middles_s, *ours))
    return np.concatenate(truths), np.concatenate(verdicts)


def share_pct(flags: BoolArray) -> float:
    """The share of True, or NaN if there is nothing to count."""
    return 100 * float(flags.mean()) if len(flags) else np.nan


def _as_reading(prediction: Prediction | None) -> Reading:
    if isinstance(prediction, Reading):
        return Reading(rising(prediction.beats), prediction.gaps_s)
    return Reading(rising(prediction))
