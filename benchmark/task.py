"""What a task must define. The tasks themselves are in `tasks/`."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar, Generic, NamedTuple, TypeVar

import numpy as np

from benchmark.recording import ReferenceName, References, Waveform
from leaderboard.entries.cards import MethodCard
from leaderboard.entries.cards import Metric as Metric
from leaderboard.entries.samples import ErrorCoverage, Samples

Prediction = TypeVar("Prediction")


@dataclass(frozen=True, eq=False)
class Trial:
    """One call of a method on a recording, as a `Task` asks for it.

    Parameters
    ----------
    truth : References
        All that was measured. Only oracles are given it.
    reference : object
        What `Task.score` compares the prediction with.
    inputs : tuple of Waveform
        The arguments that the method is given after the radar.

    Examples
    --------
    >>> import precordia
    >>> truth = precordia.References(duration_s=60.0, heart_rate_bpm=72.0)
    >>> precordia.Trial(truth, reference=truth.heart_rate_bpm).reference
    72.0
    """

    truth: References
    reference: Any
    inputs: tuple[Waveform, ...] = ()


class Case(NamedTuple):
    """A trial's outcome. The prediction is None where the method failed."""

    prediction: Any
    reference: Any


class Task(ABC, Generic[Prediction]):
    """The base class of a task: what a method is asked for, and how its answer is scored.

    A subclass gives `name`, `version`, `title`, `output`, `reference` and `metrics`, and defines
    the five functions below. Register it under the entry point `precordia.tasks`.

    Examples
    --------
    >>> import precordia
    >>> class Count(precordia.Task):
    ...     name, version, title, output, reference = "count", 1, "Beat count", "count", "beats"
    ...     metrics = [precordia.Metric(name="miscount", unit="", better="lower", definition="")]
    ...
    ...     def trials(self, truth, rng):
    ...         return [precordia.Trial(truth, len(truth.beats))]
    ...
    ...     def accept(self, output, rate_hz):
    ...         return int(output)
    ...
    ...     def score(self, cases):  # A prediction is None where the method failed.
    ...         return {"miscount": sum(abs((ours or 0) - true) for ours, true in cases)}
    ...
    ...     def read(self, path):
    ...         return int(path.read_text())
    ...
    ...     def write(self, prediction, path):
    ...         path.write_text(str(prediction))
    >>> Count().score([(58, 60)])
    {'miscount': 2}
    """

    name: ClassVar[str]
    version: ClassVar[int]
    """Raise it with any change to a score. Different versions never share a board."""
    title: ClassVar[str]
    output: ClassVar[str]
    """The function of a `Method` that enters it in this task."""
    reference: ClassVar[ReferenceName]
    """The task runs on the recordings that have this reference."""
    metrics: ClassVar[Sequence[Metric]]
    """The task's metrics. The first one ranks it."""
    control: ClassVar[str] = ""
    """The radar-free method that others are judged against. If empty, any of kind `control`."""
    subtracts_delay: ClassVar[bool] = False
    """Whether the runner calls `estimate_delay_s` on training subjects, then `advance`.

    The calibrated track does so for every task, on each test subject's calibration stretch.
    """
    needs_shared_clock: ClassVar[bool] = False
    """True if it runs on a fitted clock only in the calibrated track, which fixes the delay."""
    shortest_fitted_s: ClassVar[float] = 0.0
    """Shortest recording on a fitted clock for which `score` can fit a reliable delay."""
    one_number: ClassVar[bool] = False
    """True if a recording gets one number, so that one near tie can decide a subject's score."""
    fallback_output: ClassVar[str] = ""
    """Another output, through which a method that lacks `output` enters. Controls do not."""
    confidence_output: ClassVar[str] = ""
    """An optional function, named `..._confidence`, that `error_coverage` reads. No score does."""
    unreadable_output: ClassVar[str] = ""
    """An optional function whose result `with_unreadable` adds to the prediction."""
    enough_reference: ClassVar[str] = ""
    """What a recording needs to be scored, for the message that says why the task is skipped."""

    def card_of(self, card: MethodCard) -> MethodCard:
        """The method's card on this task's boards, where another would-be control is a baseline."""
        if card.kind == "control" and self.control not in ("", card.name):
            return card.model_copy(update={"kind": "baseline"})
        return card

    def has_reference(self, present: Collection[str]) -> bool:
        """Whether a recording with these references may have trials."""
        return self.reference in present

    def why_unsuited(self, subjects: Iterable[Sequence[Any]]) -> str:
        """Why a dataset cannot be ranked, given each test subject's references; empty if it can."""
        return ""

    @abstractmethod
    def trials(self, truth: References, rng: np.random.Generator) -> list[Trial]:
        """The calls to make on one recording; none if it cannot be scored."""

    @abstractmethod
    def accept(self, output: Any, rate_hz: float) -> Prediction:
        """A method's output in standard form, or `InvalidOutput` with the reason in plain words.

        `rate_hz` is the radar's, at which a bare array is taken to be sampled.
        """

    def accept_fallback(self, output: Any, rate_hz: float) -> Prediction:
        """Convert what `fallback_output` returned, as `accept` does for `output`."""
        return self.accept(output, rate_hz)

    def with_unreadable(self, prediction: Prediction, output: Any) -> Prediction:
        """The prediction together with what `unreadable_output` returned, or `InvalidOutput`."""
        return prediction

    def problems(self, prediction: Prediction, trial: Trial) -> list[str]:
        """Likely mistakes (units, gaps, order, range) in a valid output, for `check` to report."""
        return []

    @abstractmethod
    def score(self, cases: Sequence[Case]) -> dict[str, float]:
        """One subject's metrics. NaN is for a metric that has no value, never for a failure."""

    def estimate_delay_s(self, cases: Sequence[Case]) -> float:
        """Seconds by which the predictions of training subjects lag their references."""
        return 0.0

    @property
    def estimates_delay(self) -> bool:
        return type(self).estimate_delay_s is not Task.estimate_delay_s

    def advance(self, prediction: Prediction, delay_s: float) -> Prediction:
        """The prediction, `delay_s` earlier."""
        return prediction

    def samples(
        self, cases: Mapping[str, Sequence[Case]], ranking: Mapping[str, float], traces: bool
    ) -> Samples:
        """What the page draws, from each subject's cases and ranking metric.

        `traces` is False where the dataset's licence does not let its signals be shown.
        """
        return Samples()

    def error_coverage(
        self, subjects: Sequence[Sequence[tuple[Case, Any]]]
    ) -> ErrorCoverage | None:
        """The risk-coverage curve, from each subject's pairs of a case and its confidence.

        `InvalidOutput` if that does not fit the prediction.
        """
        return None

    @abstractmethod
    def read(self, path: Path) -> Prediction:
        """Read a prediction from its plain table."""

    @abstractmethod
    def write(self, prediction: Prediction, path: Path) -> None:
        """Write a prediction as the table that `read` reads."""

    def read_reference(self, path: Path) -> Any:
        """Read a reference from its plain table."""
        return self.read(path)
