"""Reproduces an entry. The entry itself never decides what code runs: the user's names do."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Literal

from benchmark.datasets.base import Dataset
from benchmark.datasets.folder import Folder
from benchmark.errors import InputError
from benchmark.plugins.discovery import choose, find_datasets, find_tasks
from benchmark.runner.execution.display import Display
from benchmark.runner.planning.catalogue import read_catalogue
from benchmark.runner.planning.job import Outcome
from benchmark.runner.planning.plan import Plan
from benchmark.runner.run import prepare_evaluations, run
from benchmark.runner.scoring import predictions
from benchmark.runner.scoring.method_run import dataset_card, task_card
from benchmark.runner.scoring.scores import score_saved
from benchmark.system.files import write_atomically
from leaderboard.entries.entry import Entry
from leaderboard.entries.store import entry_bytes, read_entry

_MOST_DIFFERENCES = 8


@dataclass(frozen=True)
class Verdict:
    how: Literal["rerun", "rescored"]
    differences: list[str]
    notes: list[str]


def verify(
    path: Path, method: str | None, data: Path | None, tolerance: float, jobs: int | None
) -> Verdict:
    """Compare the entry with a fresh result; if they agree, record in it how that was shown."""
    entry = read_entry(path)
    name = entry.method.name
    runnable = method or (name if name in read_catalogue().methods else None)
    # An empty cache, or the comparison would be with the very run that made the entry.
    with TemporaryDirectory(prefix="precordia-") as cache:
        plan = Plan(
            [_dataset(entry, path, data)],
            [entry.task.name],
            profile=entry.profile,
            seed=entry.seed,
            jobs=jobs,
            cache=Path(cache),
            with_controls=False,
        )
        fresh = (
            _rerun(entry, replace(plan, methods=[runnable]))
            if runnable
            else _rescore(entry, path, plan)
        )

    how: Literal["rerun", "rescored"] = "rerun" if runnable else "rescored"
    differences = list(_differences(entry, fresh, tolerance))
    if how == "rescored" and fresh.predictions_hash != entry.predictions_hash:
        differences.insert(0, "the saved predictions are not those that the entry was scored on")
    notes = []
    if fresh.method.source_hash != entry.method.source_hash:
        notes.append("The method's code has changed since the entry was made.")
    if differences and fresh.libraries != entry.libraries:
        notes.append(f"The entry was made with other libraries: {entry.libraries}")
    if not differences and entry.verified != how:
        write_atomically(path, entry_bytes(entry.model_copy(update={"verified": how})))
    return Verdict(how, differences[:_MOST_DIFFERENCES], notes)


def _dataset(entry: Entry, path: Path, data: Path | None) -> Dataset:
    if data:
        return Folder(data, entry.profile)
    if entry.dataset.name not in (known := find_datasets()):
        raise InputError(
            f"{path} was made on the folder '{entry.dataset.name}'.\n  Say where it is with --data."
        )
    return known[entry.dataset.name](entry.profile)


def _rerun(entry: Entry, plan: Plan) -> Entry:
    done = run(plan)
    if done.broken:
        raise InputError(f"{done.broken[0].method} {done.broken[0].reason}\n  Try `check` on it.")
    return choose("method", entry.method.name, {e.method.name: e for e in done.entries})


def _rescore(entry: Entry, path: Path, plan: Plan) -> Entry:
    if not predictions.beside(path).exists():
        raise InputError(
            f"{path}: the method '{entry.method.name}' is not installed, and there is no "
            f"{predictions.beside(path).name}.\n  Give its file with --method."
        )
    saved, saved_hash = predictions.read_saved(predictions.beside(path))
    task = choose("task", entry.task.name, find_tasks())
    with Display() as display:
        [evaluation] = prepare_evaluations(plan.datasets[0], [task], plan, display)
    outcomes = defaultdict(lambda: Outcome(failure="no prediction was saved"), saved)
    fields = score_saved(
        evaluation, evaluation.requests(entry.method.kind, plan.swap_radars), outcomes
    )
    header = {
        "task": task_card(evaluation),
        "dataset": dataset_card(evaluation),
        "predictions_hash": saved_hash,
    }
    kept = entry.model_dump(include={"method", "profile", "seed", "libraries"})
    return Entry.model_validate(kept | header | fields)


def _differences(entry: Entry, fresh: Entry, tolerance: float) -> Iterator[str]:
    facts = {
        "status": lambda e: e.status,
        "kind of method": lambda e: e.method.kind,
        "task version": lambda e: e.task.version,
        "direction of the metrics": lambda e: [(m.name, m.better) for m in e.task.metrics],
        "dataset": lambda e: (e.dataset.name, e.dataset.version, e.dataset.tier),
        "data fingerprint": lambda e: e.dataset.fingerprint,
        "list of subjects": lambda e: e.subjects,
        "list of metrics": lambda e: sorted(e.scores) + ["swapped"] * bool(e.swapped),
    }
    unlike = {what: read for what, read in facts.items() if read(entry) != read(fresh)}
    for what, read in unlike.items():
        yield f"the {what} is {read(entry)} in the entry, but {read(fresh)} now"
    if unlike:
        yield from [fresh.reason] if fresh.reason else []
        return
    claimed, found = (e.scores | {"swapped": e.swapped} for e in (entry, fresh))
    for metric in claimed:
        for subject, old, new in zip(entry.subjects, claimed[metric], found[metric], strict=False):
            if not _agree(old, new, tolerance):
                yield f"{metric} of {subject} is {old} in the entry, but {new} now"


def _agree(old: float | None, new: float | None, tolerance: float) -> bool:
    if old is None or new is None:
        return old is new
    return math.isclose(old, new, rel_tol=tolerance, abs_tol=tolerance / 100)
