"""An entry: one method's result on one task and dataset. It is only data."""

from typing import Literal, NamedTuple, Self, TypeAlias

from pydantic import PrivateAttr, model_validator

from leaderboard.entries.cards import Card, DatasetCard, MethodCard, TaskCard
from leaderboard.entries.samples import Samples

FORMAT_VERSION = 3
"""Each version only adds fields and values. The defaults describe an entry of an earlier one."""


Check: TypeAlias = Literal["unchecked", "rescored", "vouched", "run", "retrained", "rerun"]


class Origin(NamedTuple):
    """How an entry is known to have come about. docs/verification.md explains each `check`."""

    check: Check = "unchecked"
    fresh_subjects: bool = False

    @property
    def ran_code(self) -> bool:
        return self.check not in ("unchecked", "rescored")


class Cost(Card):
    """A method's cost, in processor time of one core of the machine that made the entry."""

    parameters: int
    fit_s: float
    """Seconds that `fit` took, averaged over the folds."""
    times_real_time: float
    peak_memory_mb: float


class Entry(Card):
    format_version: Literal[1, 2, 3] = 3
    task: TaskCard
    dataset: DatasetCard
    method: MethodCard
    profile: Literal["quick", "standard", "paper"]
    seed: int
    status: Literal["scored", "unsupported", "failed"]
    reason: str = ""
    """Why there are no scores, or why some recordings took the worst one."""
    subjects: tuple[str, ...] = ()
    """The test subjects, in the order of every list of scores."""
    scores: dict[str, tuple[float | None, ...]] = {}
    """Each subject's score, by metric. It is None where the metric has no value."""
    swapped: tuple[float | None, ...] = ()
    """The ranking metric when the method is given another subject's radar."""
    reports: dict[str, float | str] = {}
    """What the method and the runner found on the way, such as the delay subtracted."""
    cost: Cost | None = None
    libraries: dict[str, str] = {}
    samples: Samples = Samples()
    predictions_hash: str = ""
    """SHA-256 of the predictions that were scored."""
    verified: Literal["no", "rerun", "retrained", "rescored"] = "no"
    """What `verify` did: ran the method again, trained its network anew to within the spread
    between processors, or only scored its saved predictions again. Anyone can edit this field, so
    the page uses `origin`."""
    verified_fresh: bool = False
    """Whether `verify` also found it to hold on simulated subjects that its author cannot know."""
    device: str = "cpu"
    """The device on which the method's networks ran."""
    seed_means: tuple[float, ...] = ()
    """With `--repeats`, the ranking metric's mean at each training seed; `scores` averages them."""
    scored_from: Literal["method", "predictions"] = "method"
    """`predictions` if another program made them, so that the protocol could not be enforced."""

    _origin: Origin | None = PrivateAttr(None)

    @property
    def origin(self) -> Origin:
        """How the entry was checked. It is read from `origins.csv`, never from the entry's file.

        Until it is set, the entry is taken to have been made by this process.
        """
        return self._origin or Origin("run" if self.scored_from == "method" else "unchecked")

    def with_origin(self, origin: Origin) -> Self:
        entry = self.model_copy()
        entry._origin = origin
        return entry

    @model_validator(mode="after")
    def _scores_fit_the_subjects(self) -> Self:
        if len(set(self.subjects)) != len(self.subjects):
            raise ValueError("a subject is listed twice")
        if unknown := set(self.scores) - {metric.name for metric in self.task.metrics}:
            raise ValueError(f"the task has no metric {', '.join(sorted(unknown))}")
        for name, values in [*self.scores.items(), ("swapped", self.swapped or self.subjects)]:
            if len(values) != len(self.subjects):
                raise ValueError(
                    f"{name} has {len(values)} values for {len(self.subjects)} subjects"
                )
        if self.status == "scored" and not (self.subjects and self.scores):
            raise ValueError("its status is 'scored', but it has no scores")
        return self
