"""What `stress` prints and writes."""

import io
from collections.abc import Iterator, Sequence

from tabulate import tabulate

from benchmark.runner.planning.catalogue import Failure
from benchmark.stress.figures import task_figure
from leaderboard.entries.cards import TaskCard
from leaderboard.entries.store import safe_name
from leaderboard.entries.stress import FILE_NAME, Curve, Stress
from leaderboard.reports.export import csv_text
from leaderboard.reports.wording import number, one_line

TABLE_NAME = "stress.csv"
LOG_NAME = "stress.log"


def stress_files(stress: Stress, failures: Sequence[Failure]) -> dict[str, bytes]:
    """The curves as JSON and as a table, a figure for each task, and the log of any failure."""
    files = {
        FILE_NAME: stress.model_dump_json().encode(),
        TABLE_NAME: csv_text(list(_rows(stress))).encode(),
    }
    for task in _drawn_tasks(stress):
        image = io.BytesIO()
        task_figure(stress, task).savefig(image, format="png", dpi=110)
        files[f"stress-{safe_name(task.name)}.png"] = image.getvalue()
    if failures:
        logs = [f"{failure}\n\n{failure.log}" for failure in failures]
        files[LOG_NAME] = "\n\n".join(logs).encode(errors="replace")
    return files


def stress_text(stress: Stress) -> str:
    """For each task, every method's worst level on each axis; then the velocity experiment."""
    parts = [_worst_levels(stress, task) for task in _drawn_tasks(stress)]
    if stress.velocity:
        rows = [(v.method, number(v.mean_db), one_line(v.paper_db)) for v in stress.velocity]
        table = tabulate(rows, ["method", "SNR, dB", "its paper"], disable_numparse=True)
        parts.append(f"Velocity at {stress.velocity[0].lost_pct:g} % lost packets (sim)\n{table}")
    parts += [f"{gap.method} in {gap.task}: {one_line(gap.reason)}" for gap in stress.gaps]
    return "\n\n".join(parts)


def _drawn_tasks(stress: Stress) -> list[TaskCard]:
    return [task for task in stress.tasks if any(c.task == task.name for c in stress.curves)]


def _worst_levels(stress: Stress, task: TaskCard) -> str:
    metric = task.metrics[0]

    def worst(curve: Curve) -> str:
        means = [mean for mean in curve.means if mean is not None]
        return number((max if metric.better == "lower" else min)(means, default=None))

    rows: dict[str, dict[str, str]] = {}
    for curve in stress.curves:
        if curve.task == task.name:
            row = rows.setdefault(curve.method, {"method": curve.method})
            row[curve.axis.replace("-", "\n")] = worst(curve)
    table = tabulate(rows.values(), "keys", disable_numparse=True)
    return f"{task.name}: {metric.name} at the worst level (sim, {stress.profile})\n{table}"


def _rows(stress: Stress) -> Iterator[tuple[str | float, ...]]:
    yield "task", "method", "axis", "level", "label", "subject", "metric", "value"
    axes = {axis.name: axis for axis in stress.axes}
    metrics = {task.name: task.metrics[0].name for task in stress.tasks}
    for curve in stress.curves:
        axis, metric = axes[curve.axis], metrics[curve.task]
        for level, label, values in zip(axis.levels, axis.labels, curve.values, strict=True):
            named = "" if label == f"{level:,g}" else label
            for person, value in enumerate(values, start=1):
                if value is not None:
                    yield curve.task, curve.method, axis.name, level, named, person, metric, value
    for found in stress.velocity:
        for person, value in enumerate(found.snr_db, start=1):
            yield (
                "velocity",
                found.method,
                "packet-loss",
                found.lost_pct,
                "",
                person,
                "snr_db",
                value,
            )
