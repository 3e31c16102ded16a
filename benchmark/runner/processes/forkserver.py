"""A process that imports the numerical libraries once, and forks a copy of itself for each job.

It never sees a method or a recording, so every copy starts as clean as a new process would.
A request on its standard input is four descriptors: the job's standard streams, and a connection
that brings the job's handler, folder and environment, and takes back its id and its exit status.
"""

import gc
import importlib
import os
import select
import socket
import sys
from contextlib import suppress
from multiprocessing.connection import Connection

from benchmark.runner.processes.preload import preload

STREAMS = 3
_POLL_S = 0.02


def fork_on_request() -> tuple[list[int], Connection]:
    """Returns only in a job's process, with that job's descriptors."""
    jobs: dict[int, Connection] = {}
    with socket.socket(fileno=os.dup(0)) as requests:
        while True:
            _report_endings(jobs)
            if not select.select([requests], [], [], _POLL_S if jobs else None)[0]:
                continue
            if not (descriptors := socket.recv_fds(requests, 1, STREAMS + 1)[1]):
                os._exit(0)
            streams, connection = descriptors[:STREAMS], Connection(descriptors[STREAMS])
            if (pid := os.fork()) == 0:
                for other in jobs.values():
                    other.close()
                return streams, connection
            jobs[pid] = connection
            for stream in streams:
                os.close(stream)
            with suppress(OSError):
                connection.send(pid)


def _report_endings(jobs: dict[int, Connection]) -> None:
    for pid in list(jobs):
        ended, status = os.waitpid(pid, os.WNOHANG)
        if ended:
            with suppress(OSError), jobs.pop(pid) as connection:
                connection.send(os.waitstatus_to_exitcode(status))


def become_job(streams: list[int], connection: Connection) -> None:
    with connection:
        handler, folder, environment = connection.recv()
    for standard, stream in enumerate(streams):
        os.dup2(stream, standard)
        os.close(stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment)
    importlib.invalidate_caches()
    # Only now, so that a server holds none of the project's code that could since have changed.
    from benchmark.runner.processes import child

    child.main(handler)


if __name__ == "__main__":
    preload(sys.argv[1:])
    # Or the collector would touch, and so copy, the libraries' memory in every job.
    gc.freeze()
    become_job(*fork_on_request())
