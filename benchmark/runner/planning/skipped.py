"""Why a task has nothing to score on a dataset."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from benchmark.errors import InputError
from benchmark.recording import REFERENCE_KINDS
from benchmark.runner.planning.protocol import Evaluation, output_for
from benchmark.runner.planning.spec import MethodSpec
from benchmark.task import Task
from leaderboard.entries.tracks import find_tracks
from leaderboard.reports.wording import one_line


@dataclass(frozen=True)
class Skipped:
    """Tasks that a method of the run could enter, and that the data does not allow."""

    dataset: str
    tasks: tuple[str, ...]
    reason: str

    def __str__(self) -> str:
        return one_line(f"skipped {', '.join(self.tasks)} on {self.dataset}: {self.reason}.")


def skipped_tasks(
    evaluations: Sequence[Evaluation], tasks: Sequence[Task[Any]], methods: Iterable[MethodSpec]
) -> list[Skipped]:
    """The tasks that one dataset's `evaluations` leave out, grouped by the reason."""
    first, run = evaluations[0], {each.task.name for each in evaluations}
    entrants = [method for method in methods if method.kind != "control"]
    reasons = {
        task.name: _reason(task, first)
        for task in tasks
        if task.name not in run and any(output_for(task, method) for method in entrants)
    }
    label = first.track.label(first.store.dataset.name)
    return [
        Skipped(label, tuple(name for name in reasons if reasons[name] == reason), reason)
        for reason in dict.fromkeys(reasons.values())
    ]


def nothing_to_score(evaluations: Sequence[Evaluation]) -> InputError:
    """The error for a dataset on which none of these can run."""
    reasons = "".join(f"\n  {each.task.name}: {_reason(each.task, each)}." for each in evaluations)
    dataset = evaluations[0].store.dataset.name
    wanted = " or ".join(dict.fromkeys(each.task.reference for each in evaluations))
    return InputError(
        f"{dataset} has no {wanted} reference that can be scored.{reasons}\n"
        "  Add one to the dataset, or choose another --task; `predict` needs none."
    )


def _reason(task: Task[Any], data: Evaluation) -> str:
    if not data.track.has_task(task):
        return f"it is no part of the {data.track.name} track"
    measured = [r for r in data.recordings if task.has_reference(r.present)]
    words = REFERENCE_KINDS[task.reference].words
    if not measured:
        return f"no recording has {words}"
    if not any(data.track.ranks(task, recording) for recording in measured):
        fixing = " or ".join(name for name, track in find_tracks().items() if track.calibrates)
        return f"the clock is fitted, so the absolute delay is not known. Use --track {fixing}"
    if (own := replace(data, task=task)).calls and own.why_unsuited:
        return own.why_unsuited
    if task.enough_reference:
        dataset = data.store.dataset
        may_grow = dataset.profile == "quick" and dataset.tier != "real"
        hint = ". Recordings may be longer with --profile standard" * may_grow
        return f"no test recording has {task.enough_reference}{hint}"
    return f"no test recording has {words} that is long and complete enough to score"
