"""One figure a task, with a panel for each condition."""

from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure

from leaderboard.entries.cards import TaskCard
from leaderboard.entries.stress import Stress
from leaderboard.reports.wording import counted

COLUMNS = 3
MARKERS = "os^vDPX"
"""Seven markers and nine colours, so that no combination repeats."""


def task_figure(stress: Stress, task: TaskCard) -> Figure:
    """Each method's mean over people. Controls are grey and dashed."""
    drawn = {curve.axis for curve in stress.curves if curve.task == task.name}
    axes = [axis for axis in stress.axes if axis.name in drawn]
    columns = min(COLUMNS, len(axes))
    rows = -(-len(axes) // columns)
    figure = Figure(figsize=(3.6 * columns + 3.4, 2.7 * rows + 1.2), layout="constrained")
    panels = figure.subplots(rows, columns, sharey=True, squeeze=False).ravel()
    styles, metric = _styles(stress, task), task.metrics[0]
    for panel, axis in zip(panels, axes, strict=False):
        for curve in stress.curves:
            if (curve.task, curve.axis) == (task.name, axis.name):
                means = np.array(curve.means, float)
                panel.plot(axis.levels, means, label=curve.method, **styles[curve.method])
        panel.set_xticks(axis.levels, axis.labels, fontsize=8)
        panel.set_xlabel(axis.title)
        panel.grid(alpha=0.25)
    for panel in panels[len(axes) :]:
        panel.remove()
    figure.supylabel(f"{metric.name} ({metric.better} is better)", fontsize=10)
    figure.suptitle(
        f"{task.title}\nsim tier, {stress.profile} profile: mean of "
        f"{counted(stress.people, 'typical subject')}, {stress.duration_s:g} s each",
        fontsize=11,
    )
    handles, labels = panels[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside right center", frameon=False, fontsize=9)
    return figure


def _styles(stress: Stress, task: TaskCard) -> dict[str, dict[str, Any]]:
    drawn = {curve.method for curve in stress.curves if curve.task == task.name}
    colours = cycle(colormaps["tab10"](index) for index in range(10) if index != 7)  # 7 is grey
    markers = cycle(MARKERS)
    return {
        method.name: {"color": "0.45", "linestyle": "--"}
        if method.kind == "control"
        else {"color": next(colours), "marker": next(markers), "markersize": 4}
        for method in stress.methods
        if method.name in drawn
    }
