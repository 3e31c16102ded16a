"""The result of `stress`: each method's ranking metric against worsening conditions."""

from statistics import fmean
from typing import Literal, Self

from pydantic import Field, model_validator

from leaderboard.entries.cards import Card, MethodCard, Metric, Name, TaskCard

FILE_NAME = "stress.json"

VELOCITY_SNR = Metric(
    name="velocity_snr_db",
    unit="dB",
    better="higher",
    definition="Power of the velocity without lost packets over that of the change that they make.",
)
"""The metric of a claim that `VelocitySnr` answers."""


class Axis(Card):
    name: Name
    title: str
    """The axis label, with its unit."""
    levels: tuple[float, ...] = Field(min_length=2)
    labels: tuple[str, ...]
    """What to write at each level."""


class Curve(Card):
    task: Name
    axis: Name
    method: Name
    values: tuple[tuple[float | None, ...], ...]
    """The task's first metric, by level and then by person."""

    @property
    def means(self) -> tuple[float | None, ...]:
        known = [[value for value in level if value is not None] for level in self.values]
        return tuple(fmean(level) if level else None for level in known)


class Gap(Card):
    """Why a method has no curves in a task, or why some of its points took the worst score."""

    task: Name
    method: Name
    reason: str


class VelocitySnr(Card):
    """Grisot 2023's experiment: velocity with lost packets against the same without."""

    method: Name
    lost_pct: float
    snr_db: tuple[float, ...] = Field(min_length=1)
    """The SNR of each person."""
    paper_db: str = ""
    """What the method's paper reports."""

    @property
    def mean_db(self) -> float:
        return fmean(self.snr_db)


class Stress(Card):
    """Robustness curves on simulated people. The same people are tested at every level."""

    format_version: Literal[1] = 1
    dataset_version: int
    profile: Literal["quick", "standard", "paper"]
    seed: int
    people: int
    duration_s: float
    """Seconds of each person's recording at each level."""
    axes: tuple[Axis, ...]
    tasks: tuple[TaskCard, ...]
    methods: tuple[MethodCard, ...]
    """The methods' cards, whose source hashes show whether the curves are out of date."""
    curves: tuple[Curve, ...]
    gaps: tuple[Gap, ...] = ()
    velocity: tuple[VelocitySnr, ...] = ()

    @property
    def cells(self) -> set[tuple[str, str]]:
        """Each task and method that was tried."""
        tried: list[Curve | Gap] = [*self.curves, *self.gaps]
        return {(one.task, one.method) for one in tried}

    def is_comparable(self, other: "Stress") -> bool:
        versions = {task.name: task.version for task in self.tasks}
        setting = {"dataset_version", "profile", "seed", "people", "duration_s", "axes"}
        return self.model_dump(include=setting) == other.model_dump(include=setting) and all(
            versions.get(task.name, task.version) == task.version for task in other.tasks
        )

    def updated(self, newer: "Stress") -> "Stress":
        """These curves with the comparable `newer` ones added, or put in their place."""
        cells = newer.cells
        parts = {
            "tasks": {task.name: task for task in (*self.tasks, *newer.tasks)}.values(),
            "methods": {card.name: card for card in (*self.methods, *newer.methods)}.values(),
            "velocity": {row.method: row for row in (*self.velocity, *newer.velocity)}.values(),
            "curves": [*(c for c in self.curves if (c.task, c.method) not in cells), *newer.curves],
            "gaps": [*(g for g in self.gaps if (g.task, g.method) not in cells), *newer.gaps],
        }
        return self.model_copy(update={name: tuple(part) for name, part in parts.items()})

    @model_validator(mode="after")
    def _curves_fit_their_axes(self) -> Self:
        levels = {axis.name: len(axis.levels) for axis in self.axes}
        tasks, methods = ({card.name for card in cards} for cards in (self.tasks, self.methods))
        if any(len(axis.labels) != len(axis.levels) for axis in self.axes):
            raise ValueError("an axis needs one label for each level")
        for curve in self.curves:
            what = f"the curve of {curve.method} in {curve.task} against {curve.axis}"
            if curve.task not in tasks or curve.method not in methods or curve.axis not in levels:
                raise ValueError(f"{what} names something that is not described")
            if list(map(len, curve.values)) != [self.people] * levels[curve.axis]:
                raise ValueError(f"{what} needs a value for each level and person")
        return self
