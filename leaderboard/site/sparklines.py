"""Stress curves as a grid, a row a method and a column a condition, so that none needs a colour."""

from dataclasses import dataclass, field

import numpy as np

from leaderboard.entries.cards import MethodCard, TaskCard
from leaderboard.entries.stress import Axis, Stress
from leaderboard.reports.wording import number
from leaderboard.site.plot import Plot
from leaderboard.site.scale import Scale


@dataclass(frozen=True)
class Grid:
    scale: Scale
    """The scale of the task's ranking metric, which every curve shares."""
    rows: list[tuple[MethodCard, list[Plot]]]
    """Best on average first, with a plot for each axis. The control is a line in each plot."""
    readings: dict[tuple[str, str], list[tuple[str, str]]] = field(default_factory=dict)
    """By method and axis title, each level's label and the score there, with its unit."""


def grid(stress: Stress, task: TaskCard) -> Grid:
    means = {
        (curve.method, curve.axis): np.array(curve.means, float)
        for curve in stress.curves
        if curve.task == task.name and any(mean is not None for mean in curve.means)
    }
    scale = Scale.around(np.concatenate([np.empty(0), *means.values()]), margin=0.08)
    cards = [card for card in stress.methods if any(name == card.name for name, _ in means)]
    controls = [card.name for card in cards if card.kind == "control"]
    sign = 1 if task.metrics[0].better == "lower" else -1
    readings = {}

    def overall(card: MethodCard) -> float:
        own = [values for (name, _), values in means.items() if name == card.name]
        return sign * float(np.nanmean(np.concatenate(own)))

    def plot(card: MethodCard, axis: Axis) -> Plot:
        steps = np.arange(len(axis.levels))
        own = means.get((card.name, axis.name), np.full(len(steps), np.nan))
        unit = task.metrics[0].unit
        texts = (f"{number(mean)} {unit if np.isfinite(mean) else ''}".strip() for mean in own)
        readings[card.name, axis.title] = list(zip(axis.labels, texts, strict=True))
        drawn = Plot(
            Scale.around(steps),
            scale,
            axis.title,
            card.name,
            width=100,
            height=100,
            left=0,
            right=0,
            top=0,
            bottom=0,
        )
        for control in controls:
            if (control, axis.name) in means:
                drawn.line(steps, means[control, axis.name], "control")
        drawn.line(steps, own, "output")
        drawn.dots(steps, own, "output")
        return drawn

    shown = sorted((card for card in cards if card.name not in controls), key=overall)
    rows = [(card, [plot(card, axis) for axis in stress.axes]) for card in shown]
    return Grid(scale, rows, readings)
