"""Runs jobs in this process, where breakpoints, prints and tracebacks work."""

import importlib
import random
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

import numpy as np

from benchmark.method import Method
from benchmark.runner.caching.cache import Cache
from benchmark.runner.execution.feeding import Feeding
from benchmark.runner.execution.fit_progress import forwarded
from benchmark.runner.execution.local import Listener
from benchmark.runner.execution.worker import Worker
from benchmark.runner.planning.job import Job, Report
from benchmark.system.devices import on_device


@dataclass
class DebugExecutor:
    """A method's error is raised as it is, and ends the run."""

    cache: Cache
    loaded: dict[str, type[Method]] = field(default_factory=dict)
    """The methods that are already classes in this process, by name."""
    slots: int = 1

    def execute(self, job: Job, listen: Listener) -> Report:
        spec = job.fit.method
        if spec.uses_torch:
            importlib.import_module("torch")
        with _as_in_a_worker(), on_device(job.fit.device), forwarded(listen):
            cls = self.loaded.get(spec.name) or spec.load()
            feeding = Feeding(job, self.cache)
            Worker(job.fit, self.cache, send=feeding.receive, debugged=cls).answer(feeding.calls)
        return Report()


@contextmanager
def _as_in_a_worker() -> Iterator[None]:
    """One thread, so that scores agree; the caller's threads and random state are put back."""
    with ExitStack() as restore:
        restore.callback(random.setstate, random.getstate())
        restore.callback(np.random.set_state, np.random.get_state())  # noqa: NPY002
        if torch := sys.modules.get("torch"):
            restore.callback(torch.set_num_threads, torch.get_num_threads())
            restore.callback(torch.set_rng_state, torch.get_rng_state())
            torch.set_num_threads(1)
        yield
