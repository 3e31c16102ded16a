"""A whole run: read the data, execute what the cache lacks, and score."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any, TypeVar

from benchmark.datasets.base import Dataset
from benchmark.errors import InputError
from benchmark.plugins.discovery import Source, choose, find_tasks
from benchmark.runner.caching.cache import Cache
from benchmark.runner.caching.recordings import RecordingStore
from benchmark.runner.execution.display import Display
from benchmark.runner.execution.local import Executor, LocalExecutor
from benchmark.runner.planning.catalogue import Catalogue, Failure, read_catalogue, select
from benchmark.runner.planning.job import Report
from benchmark.runner.planning.plan import Plan, default_jobs
from benchmark.runner.planning.protocol import Evaluation
from benchmark.runner.processes.launch import prepare
from benchmark.runner.processes.preload import TRAINING
from benchmark.runner.processes.supervisor import Supervisor
from benchmark.runner.scoring.method_run import MethodRun, Result
from benchmark.task import Task
from leaderboard.entries.entry import Entry

Work = TypeVar("Work")
Done = TypeVar("Done")


@dataclass(frozen=True)
class Run:
    results: list[Result]
    broken: list[Failure]
    """Methods that failed at import, and so have no entries."""
    catalogue: Catalogue
    """Every method found, whether it was run or not."""

    @property
    def entries(self) -> list[Entry]:
        return [result.entry for result in self.results]

    @property
    def failures(self) -> list[Failure]:
        """One for each method that failed anywhere."""
        failed = [result for result in self.results if result.has_failures]
        failures = list(self.broken)
        for name in dict.fromkeys(result.entry.method.name for result in failed):
            own = [result for result in failed if result.entry.method.name == name]
            reasons = [
                f"{r.entry.task.name} on {r.entry.dataset.name}: {r.entry.reason}" for r in own
            ]
            logs = dict.fromkeys(result.log for result in own)
            failures.append(Failure(name, reasons[0], "\n".join([*reasons, "", *logs])))
        return failures


def run(plan: Plan) -> Run:
    known = find_tasks()
    tasks = [choose("task", name, known) for name in dict.fromkeys(plan.tasks or known)]
    if _will_train_networks(plan) and (plan.jobs or default_jobs()) > 1:
        prepare(TRAINING)
    catalogue = read_catalogue(plan.methods, plan.timeout_s)
    chosen = _chosen_methods(plan, catalogue)
    supervisor = Supervisor(plan.timeout_s)
    with Display() as display, _executor(plan, supervisor) as executor:
        evaluations = [
            prepare_evaluations(dataset, tasks, plan, display) for dataset in plan.datasets
        ]
        method_runs = [
            MethodRun(method, taken, plan)
            for of_dataset in evaluations
            for method in chosen.methods.values()
            if (
                taken := [
                    evaluation
                    for evaluation in of_dataset
                    if evaluation.task.output in method.needs
                ]
            )
        ]
        _require_work(plan, catalogue, method_runs)
        results = _complete(method_runs, executor, display, supervisor.stop)
    return Run(results, chosen.broken, catalogue)


def prepare_evaluations(
    dataset: Dataset, tasks: Sequence[Task[Any]], plan: Plan, display: Display
) -> list[Evaluation]:
    """Read the dataset into the cache, and pair it with each task that it has references for."""
    store, items = RecordingStore(dataset, Cache(plan.cache)), dataset.items()
    with display.counter(f"Reading {dataset.name}", len(items)) as advance:
        recordings = in_parallel(store.store, items, plan.jobs or default_jobs(), advance)
    folds = dataset.folds(sorted({recording.subject for recording in recordings}), plan.seed)
    evaluations = [Evaluation(task, store, recordings, folds, plan.seed) for task in tasks]
    if not any(evaluation.can_run for evaluation in evaluations):
        wanted = " or ".join(dict.fromkeys(task.reference for task in tasks))
        raise InputError(
            f"{dataset.name} has no {wanted} reference that can be scored.\n"
            "  Add one to the dataset, or choose another --task; `predict` needs none."
        )
    return [evaluation for evaluation in evaluations if evaluation.can_run]


def in_parallel(
    function: Callable[[Work], Done],
    work: Iterable[Work],
    threads: int,
    advance: Callable[[], None],
    stop: threading.Event | None = None,
) -> list[Done]:
    """`function` of each piece of work, in order. An error or Ctrl-C abandons the rest."""
    with ThreadPoolExecutor(threads) as pool:
        try:
            futures = [pool.submit(function, piece) for piece in work]
            for future in as_completed(futures):
                future.result()
                advance()
        except BaseException:
            if stop:
                stop.set()
            pool.shutdown(cancel_futures=True)
            raise
    return [future.result() for future in futures]


def _will_train_networks(plan: Plan) -> bool:
    """Whether that is sure before any method is read: all are to run here, and none has before."""
    return not (plan.methods or plan.scheduler or Cache(plan.cache).usage("models")[0])


def _chosen_methods(plan: Plan, catalogue: Catalogue) -> Catalogue:
    everything = catalogue.methods.items()
    if not plan.methods:
        skipped = "ablation" if plan.profile == "quick" else None
        return Catalogue(
            {n: spec for n, spec in everything if spec.kind != skipped}, catalogue.broken
        )
    chosen = select(catalogue, plan.methods)
    outputs = {output for spec in chosen.methods.values() for output in spec.needs}
    for name, spec in everything if plan.with_controls else ():
        if spec.kind == "control" and (shared := outputs & spec.needs.keys()):
            chosen.methods.setdefault(name, spec.limited_to(shared))
    return chosen


def _require_work(plan: Plan, catalogue: Catalogue, method_runs: Sequence[MethodRun]) -> None:
    entered = {method_run.method.name for method_run in method_runs}
    named = select(catalogue, plan.methods)
    if named.methods and not named.broken and not entered & named.methods.keys():
        offers = "; ".join(
            f"{n} gives {', '.join(spec.needs)}" for n, spec in named.methods.items()
        )
        raise InputError(
            f"nothing to score: {offers}, and this run has no task for that.\n"
            "  Choose another --task, or data with that reference."
        )


@contextmanager
def _executor(plan: Plan, supervisor: Supervisor) -> Iterator[Executor]:
    if plan.scheduler is None:
        yield LocalExecutor(Cache(plan.cache), supervisor, plan.jobs or default_jobs())
        return
    from benchmark.runner.execution.cluster import connect

    with connect(plan.scheduler, Cache(plan.cache), supervisor, plan.jobs) as executor:
        yield executor


def _complete(
    method_runs: Sequence[MethodRun], executor: Executor, display: Display, stop: threading.Event
) -> list[Result]:
    lock = threading.Lock()

    def do_fold(piece: tuple[MethodRun, int]) -> list[Result]:
        """Whichever thread ends a method run's last fold scores it."""
        method_run, fold = piece
        report = Report()
        if job := method_run.job(fold):
            title = f"{method_run.method.name} on {method_run.store.dataset.name}"
            with display.job(f"{title}, fold {fold + 1} of {len(method_run.fits)}") as listen:
                report = executor.execute(job, listen)
        with lock:
            method_run.reports[fold] = report
            is_last = len(method_run.reports) == len(method_run.fits)
        return method_run.results() if is_last else []

    pieces = [(each, fold) for each in _in_order(method_runs) for fold in range(len(each.fits))]
    with display.counter("Running", len(pieces)) as advance:
        finished = in_parallel(do_fold, pieces, executor.slots, advance, stop)
    results = [result for results in finished for result in results]
    return sorted(
        results, key=lambda r: (r.entry.dataset.name, r.entry.task.name, r.entry.method.name)
    )


def _in_order(method_runs: Sequence[MethodRun]) -> list[MethodRun]:
    """Networks go first, so that no long job is left to run alone at the end.

    One paper's methods are kept apart: side by side, one would wait for the other's cached stages.
    """
    families: dict[tuple[Source, str], list[MethodRun]] = defaultdict(list)
    for method_run in method_runs:
        families[method_run.method.source, method_run.store.dataset.name].append(method_run)
    turns = zip_longest(*sorted(families.values(), key=len, reverse=True))
    spread = [method_run for turn in turns for method_run in turn if method_run]
    return sorted(spread, key=lambda method_run: not method_run.method.uses_torch)
