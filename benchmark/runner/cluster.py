"""Runs jobs on Dask distributed. Each carries its own data, so no disk need be shared."""

import logging
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeAlias

from benchmark.discovery import Source
from benchmark.errors import InputError
from benchmark.files import write_atomically
from benchmark.locations import cache_folder
from benchmark.runner import codec
from benchmark.runner.cache import Cache, Shelf
from benchmark.runner.catalogue import MethodSpec
from benchmark.runner.job import Job, Report
from benchmark.runner.local import Listener, LocalExecutor
from benchmark.runner.supervisor import Stopped, Supervisor

CONNECT_TIMEOUT_S = 20
WORKER_TIMEOUT_S = 120

Items: TypeAlias = dict[tuple[Shelf, str], bytes]
"""Cache items in transit."""


@dataclass
class ClusterExecutor:
    pool: Executor
    """Its futures can be polled. A timeout on one of Dask's own cancels every result in transit."""
    cache: Cache
    supervisor: Supervisor
    slots: int

    def execute(self, job: Job, listen: Listener) -> Report:
        from distributed import KilledWorker

        listen("on the cluster", 0, 1)
        needed: list[tuple[Shelf, str]] = [("signals", key) for key in job.signals]
        items = _pack(self.cache, [*needed, ("models", job.fit.key)])
        # The data is part of the task, so the scheduler can hand it on if a worker is lost.
        parcel = codec.dumps(job), items, _plugin_files(job.fit.method), self.supervisor.timeout_s
        future = self.pool.submit(_execute_remotely, *parcel)
        while not self.supervisor.stop.is_set():
            try:
                report, made = future.result(timeout=0.5)
            except TimeoutError:
                continue
            except (KilledWorker, OSError) as error:
                return Report(dict.fromkeys(job.calls, "was lost by the cluster"), repr(error))
            _unpack(self.cache, made)
            return codec.loads(report)
        future.cancel()
        raise Stopped


@contextmanager
def connect(
    address: str, cache: Cache, supervisor: Supervisor, jobs: int | None
) -> Iterator[ClusterExecutor]:
    try:
        from distributed import Client
    except ImportError as error:
        raise InputError("--scheduler needs Dask.\n  Install the `cluster` extra.") from error
    logging.getLogger("distributed").setLevel(logging.ERROR)
    warnings.filterwarnings("ignore", "Sending large graph")
    try:
        client = Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address}.\n  Start one with `dask scheduler`."
        ) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=WORKER_TIMEOUT_S)
        except TimeoutError as error:
            raise InputError(
                f"the scheduler at {address} has no workers.\n  Start some with `dask worker`."
            ) from error
        slots = jobs or sum(client.nthreads().values())
        yield ClusterExecutor(client.get_executor(pure=False), cache, supervisor, slots)


def _execute_remotely(
    encoded_job: bytes, items: Items, plugin: dict[str, bytes], timeout_s: float | None
) -> tuple[bytes, Items]:
    job, cache = codec.loads(encoded_job), Cache(cache_folder())
    made: list[tuple[Shelf, str]] = [("predictions", job.fit.prediction_key(c)) for c in job.calls]
    _unpack(cache, items)
    with TemporaryDirectory(prefix="precordia-") as folder:
        for name, content in plugin.items():
            write_atomically(Path(folder) / name, content)
        if plugin:
            source = Source(str(Path(folder) / next(iter(plugin))))
            job = replace(job, fit=replace(job.fit, method=replace(job.fit.method, source=source)))
        report = LocalExecutor(cache, Supervisor(timeout_s)).execute(job, lambda *_: None)
    return codec.dumps(report), _pack(cache, [*made, ("models", job.fit.key)])


def _plugin_files(method: MethodSpec) -> dict[str, bytes]:
    """A method's file, then its helpers beside it. Other methods are installed on the workers."""
    if not method.source.is_file:
        return {}
    main = Path(method.source.location)
    files = [main, *(path for path in method.files if path.is_relative_to(main.parent))]
    return {path.relative_to(main.parent).as_posix(): path.read_bytes() for path in files}


def _pack(cache: Cache, names: Iterable[tuple[Shelf, str]]) -> Items:
    return {name: cache.path(*name).read_bytes() for name in names if cache.has(*name)}


def _unpack(cache: Cache, items: Items) -> None:
    for name, content in items.items():
        write_atomically(cache.path(*name), content)
