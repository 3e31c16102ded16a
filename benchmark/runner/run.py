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
from benchmark.discovery import Source, choose, find_tasks
from benchmark.errors import InputError
from benchmark.runner.attempt import Attempt, Result
from benchmark.runner.cache import Cache
from benchmark.runner.catalogue import Catalogue, Failure, read_catalogue, select
from benchmark.runner.display import Display
from benchmark.runner.job import Report
from benchmark.runner.launch import prepare
from benchmark.runner.local import Executor, LocalExecutor
from benchmark.runner.plan import Plan, default_jobs
from benchmark.runner.preload import TRAINING
from benchmark.runner.protocol import Exam
from benchmark.runner.recordings import RecordingStore
from benchmark.runner.supervisor import Supervisor
from benchmark.task import Task
from leaderboard.entry import Entry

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
        exams = [set_exams(dataset, tasks, plan, display) for dataset in plan.datasets]
        attempts = [
            Attempt(method, taken, plan)
            for of_dataset in exams
            for method in chosen.methods.values()
            if (taken := [exam for exam in of_dataset if exam.task.output in method.needs])
        ]
        _require_work(plan, catalogue, attempts)
        results = _complete(attempts, executor, display, supervisor.stop)
    return Run(results, chosen.broken, catalogue)


def set_exams(
    dataset: Dataset, tasks: Sequence[Task[Any]], plan: Plan, display: Display
) -> list[Exam]:
    """Read the dataset into the cache, and pair it with each task that it has references for."""
    store, items = RecordingStore(dataset, Cache(plan.cache)), dataset.items()
    with display.counter(f"Reading {dataset.name}", len(items)) as advance:
        recordings = in_parallel(store.store, items, plan.jobs or default_jobs(), advance)
    folds = dataset.folds(sorted({recording.subject for recording in recordings}), plan.seed)
    exams = [Exam(task, store, recordings, folds, plan.seed) for task in tasks]
    if not any(exam.can_run for exam in exams):
        wanted = " or ".join(dict.fromkeys(task.reference for task in tasks))
        raise InputError(
            f"{dataset.name} has no {wanted} reference that can be scored.\n"
            "  Add one to the dataset, or choose another --task; `predict` needs none."
        )
    return [exam for exam in exams if exam.can_run]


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


def _require_work(plan: Plan, catalogue: Catalogue, attempts: Sequence[Attempt]) -> None:
    entered = {attempt.method.name for attempt in attempts}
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
    from benchmark.runner.cluster import connect

    with connect(plan.scheduler, Cache(plan.cache), supervisor, plan.jobs) as executor:
        yield executor


def _complete(
    attempts: Sequence[Attempt], executor: Executor, display: Display, stop: threading.Event
) -> list[Result]:
    lock = threading.Lock()

    def do_fold(piece: tuple[Attempt, int]) -> list[Result]:
        """Whichever thread ends an attempt's last fold scores it."""
        attempt, fold = piece
        report = Report()
        if job := attempt.job(fold):
            title = f"{attempt.method.name} on {attempt.store.dataset.name}"
            with display.job(f"{title}, fold {fold + 1} of {len(attempt.fits)}") as listen:
                report = executor.execute(job, listen)
        with lock:
            attempt.reports[fold] = report
            is_last = len(attempt.reports) == len(attempt.fits)
        return attempt.results() if is_last else []

    pieces = [(each, fold) for each in _in_order(attempts) for fold in range(len(each.fits))]
    with display.counter("Running", len(pieces)) as advance:
        finished = in_parallel(do_fold, pieces, executor.slots, advance, stop)
    results = [result for results in finished for result in results]
    return sorted(
        results, key=lambda r: (r.entry.dataset.name, r.entry.task.name, r.entry.method.name)
    )


def _in_order(attempts: Sequence[Attempt]) -> list[Attempt]:
    """Networks go first, so that no long job is left to run alone at the end.

    One paper's methods are kept apart: side by side, one would wait for the other's cached stages.
    """
    families: dict[tuple[Source, str], list[Attempt]] = defaultdict(list)
    for attempt in attempts:
        families[attempt.method.source, attempt.store.dataset.name].append(attempt)
    turns = zip_longest(*sorted(families.values(), key=len, reverse=True))
    spread = [attempt for turn in turns for attempt in turn if attempt]
    return sorted(spread, key=lambda attempt: not attempt.method.uses_torch)
