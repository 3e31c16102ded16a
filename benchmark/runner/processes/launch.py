"""Starts a supervised process: by a fork where that is safe, else as a new interpreter."""

import atexit
import os
import signal
import socket
import subprocess
import sys
import threading
from contextlib import suppress
from multiprocessing import Pipe
from pathlib import Path
from typing import IO, TypeAlias

from benchmark.runner.processes import child, forkserver
from benchmark.system.locations import PROJECT_ROOT
from benchmark.system.threads import ONE_THREAD

CAN_FORK = sys.platform == "linux"
"""Windows has no fork, and macOS's system libraries do not survive one."""

_servers: dict[tuple[str, ...], tuple[subprocess.Popen[bytes], socket.socket]] = {}
"""Fork servers, by import path and libraries. Each ends when its socket closes."""
_servers_lock = threading.Lock()


class Forked:
    """A fork server's process, with as much of `subprocess.Popen` as a supervisor needs."""

    def __init__(self, server: socket.socket, handler: str, environment: dict[str, str]) -> None:
        (their_in, our_in), (our_out, their_out), (our_log, their_log) = (
            os.pipe() for _ in range(forkserver.STREAMS)
        )
        self.stdin: IO[bytes] = os.fdopen(our_in, "wb")
        self.stdout: IO[bytes] = os.fdopen(our_out, "rb")
        self.stderr: IO[bytes] = os.fdopen(our_log, "rb")
        self.returncode: int | None = None
        self._connection, theirs = Pipe()
        streams = [their_in, their_out, their_log]
        try:
            socket.send_fds(server, [b"."], [*streams, theirs.fileno()])
        finally:
            theirs.close()
            for stream in streams:
                os.close(stream)
        self._connection.send((handler, str(Path.cwd()), environment))
        self.pid: int = self._connection.recv()

    def poll(self) -> int | None:
        with suppress(subprocess.TimeoutExpired):
            self.wait(timeout=0)
        return self.returncode

    def wait(self, timeout: float | None = None) -> int:
        if self.returncode is None:
            if not self._connection.poll(timeout):
                raise subprocess.TimeoutExpired(str(self.pid), timeout or 0)
            with self._connection:
                try:
                    self.returncode = int(self._connection.recv())
                except (EOFError, OSError):
                    self.returncode = -signal.SIGKILL
        return self.returncode

    def kill(self) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, signal.SIGKILL)


Process: TypeAlias = subprocess.Popen[bytes] | Forked


def start(handler: str, libraries: tuple[str, ...]) -> Process:
    """A process in `child.main`, with `libraries` imported and all three streams piped."""
    environment = _environment()
    if CAN_FORK:
        # A server that has been killed costs only time.
        with suppress(OSError, EOFError):
            return Forked(_server(libraries, environment), handler, environment)
    pipe, command = subprocess.PIPE, _python(child.__name__, handler, *libraries)
    return subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment)


def prepare(libraries: tuple[str, ...]) -> None:
    """Have `libraries` imported in the background, for processes that will be started later."""
    if CAN_FORK:
        _server(libraries, _environment())


def _environment() -> dict[str, str]:
    paths = [str(PROJECT_ROOT), *filter(None, [os.environ.get("PYTHONPATH")])]
    environment = os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(paths)}
    return environment | {"PYTHONHASHSEED": "0", "PYTHONIOENCODING": "utf-8"}


def _server(libraries: tuple[str, ...], environment: dict[str, str]) -> socket.socket:
    key = (environment["PYTHONPATH"], *libraries)
    with _servers_lock:
        if key not in _servers or _servers[key][0].poll() is not None:
            ours, theirs = socket.socketpair()
            command, nowhere = _python(forkserver.__name__, *libraries), subprocess.DEVNULL
            with theirs:
                server = subprocess.Popen(
                    command, stdin=theirs.fileno(), stdout=nowhere, stderr=nowhere, env=environment
                )
            _servers[key] = server, ours
            atexit.register(_stop, server, ours)
        return _servers[key][1]


def _stop(server: subprocess.Popen[bytes], requests: socket.socket) -> None:
    requests.close()
    server.kill()
    server.wait()


def _python(module: str, *arguments: str) -> list[str]:
    # -P keeps the user's folder, which may hold a tasks.py or methods.py, off the path.
    return [sys.executable, "-P", "-u", "-m", module, *arguments]
