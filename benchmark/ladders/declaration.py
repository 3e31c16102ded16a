"""The classes in which a paper's `ladder.py` declares its `LADDER`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal, TypeAlias

from numpy.typing import ArrayLike

from benchmark.profiles import Profile
from benchmark.radar import Radar
from benchmark.recording import References
from benchmark.simulation.conditions import EASY, NORMAL
from benchmark.task import Case, Task
from leaderboard.entries.ladders import Better, Statistic

Training: TypeAlias = Literal["unseen", "same-people", "same-recordings"]
"""What a step trains on: other subjects, the start of each test recording, or all of it."""

OUR_RIG, REPLAY, REAL = "sim", "replay-vhd", "iwr1443"

EASY_PEOPLE, PERFECT_RADAR = "easy", "perfect-radar"
_EASY = {name: value for name, value in vars(EASY).items() if value != getattr(NORMAL, name)}
_OF_THE_PERSON = ("individuality", "variability", "breathing_irregularity", "sensor_mismatch")
SCENES: dict[str, dict[str, Any]] = {
    EASY_PEOPLE: _EASY | {"breathing_depth": 0.3},
    PERFECT_RADAR: {name: value for name, value in _EASY.items() if name not in _OF_THE_PERSON},
}
"""Changes to a simulated dataset's conditions, by the label that they add to its name."""


@dataclass(frozen=True, eq=False)
class Answer:
    """What a method gave for one test recording."""

    task: Task[Any]
    output: Any
    """The output in the task's standard form, with no delay subtracted."""
    case: Case
    """The prediction and the reference, as the task scores them."""
    truth: References
    profile: Profile
    radar: Callable[[], Radar]
    of: Callable[[str, str], "Answer"]
    """The answer of another method, or in another task, for the same recording."""

    @cached_property
    def scores(self) -> dict[str, float]:
        return self.task.score([self.case])


@dataclass(frozen=True)
class Quantity:
    title: str
    unit: str
    better: Better
    task: str
    values: Callable[[Answer], ArrayLike]
    """One number, or one for each beat or window. NaN is left out."""
    statistic: Statistic = "mean"


@dataclass(frozen=True)
class Step:
    """One change of protocol. A field that is left empty keeps its value from the step before."""

    change: str
    dataset: str = ""
    quantity: Quantity | None = None
    method: str = ""
    control: str = ""
    """The control of this step only. The default is the task's control."""
    training: Training = "unseen"
    """What the method trains on, in this step only."""
    uses_reference: bool = False
    """Whether the quantity lets the reference improve the output. An oracle is marked anyway."""
    new_scale: bool = False
    """True if its value is not comparable with the previous step's, although the units agree."""
    paper: str = ""
    """The paper's figure for this very protocol, if it has one."""
    is_check: bool = False
    """Whether it is the positive control, which is measured on easy people."""


@dataclass(frozen=True)
class Figure:
    """A headline claim, and how to measure the same quantity."""

    quantity: Quantity
    paper: str
    note: str = ""
    method: str = ""
    """The method that is measured. The default is the ladder's method."""
    control: str | None = ""
    """The control to show beside it, or None if no control can be measured."""
    datasets: Sequence[str] = (REPLAY,)
    """Datasets to measure it on, besides the simulation of the paper's radar."""
    folds: int | None = None
    """Use only this many folds, to save training time."""
    uses_reference: bool = False


@dataclass(frozen=True)
class Ladder:
    method: str
    """The paper's method. Its `rig` is the dataset of the first step."""
    steps: Sequence[Step]
    figures: Sequence[Figure] = ()
    omitted: Sequence[str] = ()
    """Each usual step that does not apply to this paper, with the reason."""
    unmeasured: Sequence[str] = ()
    """Each claim that has no figure here, with the reason."""
    ceiling: str = ""
    """The oracle that shows what the simulator allows. Without one, the ceiling is the step's own
    method on the same people before a perfect radar."""


def positive_control(quantity: Quantity, paper: str) -> Step:
    """The first step of every ladder: an easy case, in which the paper's figure must be reached."""
    change = (
        "Positive control: the paper's radar (simulated), with identical people who breathe lightly"
    )
    return Step(change, quantity=quantity, paper=paper, is_check=True)


def board_metric(
    task: str, metric: str, title: str, unit: str, better: Better, statistic: Statistic = "mean"
) -> Quantity:
    """Make a `Quantity` from one of the task's own metrics."""
    return Quantity(title, unit, better, task, lambda answer: answer.scores[metric], statistic)


OUR_RIG_AND_PEOPLE = Step(
    "Our simulated radar and people, some of whom move or have an arrhythmia", OUR_RIG
)
REPLAYED_HEARTS = Step(
    "Replay: patients' recorded chest vibration, played back through the same simulated radar",
    REPLAY,
)
REAL_RADAR = Step("Real radar: one range bin at 50 frames/s", REAL)
