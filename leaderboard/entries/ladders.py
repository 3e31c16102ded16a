"""The result of `ladders`: each paper's claims, and the steps from its protocol to ours."""

from typing import Literal, TypeAlias

from pydantic import Field

from leaderboard.entries.cards import Card, Name, Tier
from leaderboard.entries.source_hashes import CurrentHashes, has_changed

FILE_NAME = "ladders.json"

Better: TypeAlias = Literal["lower", "higher", "neither"]
Statistic: TypeAlias = Literal[
    "mean", "share", "lowest", "highest", "subjects-median", "subjects-p90", "median", "p90"
]
"""A statistic of the subjects' means, but `median` and `p90` pool all subjects' values."""


class Quantity(Card):
    title: str
    unit: str
    better: Better
    statistic: Statistic


class Reading(Card):
    """One quantity of one method on one dataset, beside a control that ignores the radar."""

    method: Name
    dataset: Name
    tier: Tier
    people: int = 0
    """The number of people for whom the quantity has a value."""
    value: float | None = None
    low: float | None = None
    high: float | None = None
    """`low` and `high` bound the 95 % confidence interval."""
    control: str = ""
    control_value: float | None = None
    missing: str = ""
    """Why it could not be measured."""


class Step(Card):
    change: str
    quantity: Quantity
    paper: str = ""
    uses_reference: bool = False
    """True if the reference is used at test time."""
    shares_subjects: bool = False
    new_scale: bool = False
    """True if its value is not comparable with the previous step's, although the units agree."""
    reading: Reading
    is_check: bool = False
    """Whether it is the positive control, which checks the code and replicates nothing."""
    ceiling: Reading | None = None
    """The best score that the simulator allows, for a step on simulated people."""


class Figure(Card):
    quantity: Quantity
    paper: str
    note: str = ""
    uses_reference: bool = False
    readings: tuple[Reading, ...] = Field(min_length=1)
    """One reading for each dataset, starting with the simulation of the paper's radar."""


class Ladder(Card):
    method: Name
    citation: str = ""
    doi: str = ""
    steps: tuple[Step, ...] = Field(min_length=1)
    omitted: tuple[str, ...] = ()
    figures: tuple[Figure, ...] = ()
    unmeasured: tuple[str, ...] = ()
    source_hashes: dict[str, str] = {}
    """The source hash of each method, which shows whether the ladder is out of date."""
    dataset_versions: dict[str, int] = {}

    @property
    def gaps(self) -> list[str]:
        """Each reason for which a reading is missing."""
        readings = [r for step in self.steps for r in (step.reading, step.ceiling) if r]
        readings += [reading for figure in self.figures for reading in figure.readings]
        return list(dict.fromkeys(reading.missing for reading in readings if reading.missing))

    def is_stale(self, current_hashes: CurrentHashes) -> bool:
        return any(has_changed(*stamp, current_hashes) for stamp in self.source_hashes.items())

    def changes(self) -> list[float | None]:
        """The change of each step's value from the step before, or None if not comparable."""
        return [None, *map(_change, self.steps, self.steps[1:])]


def _change(before: Step, step: Step) -> float | None:
    old, new = before.reading.value, step.reading.value
    alike = all(
        getattr(before.quantity, name) == getattr(step.quantity, name)
        for name in ("unit", "better")
    )
    if before.is_check or step.new_scale or not alike or old is None or new is None:
        return None
    return new - old


class Ladders(Card):
    """The measured ladders of all papers. Nothing in them is ranked."""

    format_version: Literal[1, 2] = 2
    """Version 1 had no positive controls and no ceilings."""
    profile: Literal["quick", "standard", "paper"]
    seed: int
    ladders: tuple[Ladder, ...]
    declared: tuple[Name, ...] = ()
    """Every method that has a ladder, whether it was measured or not."""

    @property
    def pending(self) -> list[str]:
        measured = {ladder.method for ladder in self.ladders}
        return [method for method in self.declared if method not in measured]

    def to_bytes(self) -> bytes:
        return (self.model_dump_json(indent=1) + "\n").encode()
