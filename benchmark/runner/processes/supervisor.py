"""Runs untrusted code in a process of its own, so that no crash or hang can spoil the run."""

import queue
import signal
import subprocess
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import IO, Any

import psutil

from benchmark.runner.caching import codec
from benchmark.runner.processes import child
from benchmark.runner.processes.launch import Process, start
from benchmark.runner.processes.preload import NUMERICAL

LOG_LINES = 2000
_POLL_S = 0.2


class Stopped(Exception):
    """The run is ending, and this work was abandoned."""


@dataclass(frozen=True)
class Ending:
    fault: str
    """How the process died; empty if it finished."""
    log: str


@dataclass(frozen=True)
class Supervisor:
    timeout_s: float | None = None
    """The longest that one step (an import, a fit or a prediction) may take."""
    stop: threading.Event = field(default_factory=threading.Event)

    def run(
        self,
        handler: Callable[[Any, child.Send], None],
        request: Any,
        receive: child.Send,
        libraries: tuple[str, ...] = NUMERICAL,
    ) -> Ending:
        """Call `handler(request, send)` in a new process, and `receive` for each message sent."""
        process = start(f"{handler.__module__}:{handler.__name__}", libraries)
        assert process.stdin and process.stdout and process.stderr
        messages: queue.Queue[Any] = queue.Queue()
        log: deque[bytes] = deque(maxlen=LOG_LINES)
        readers = [
            threading.Thread(target=_read_messages, args=[process.stdout, messages], daemon=True),
            threading.Thread(target=_read_log, args=[process.stderr, log], daemon=True),
        ]
        try:
            for reader in readers:
                reader.start()
            with suppress(OSError):
                child.write_message(process.stdin, request)
            fault = self._attend(process, messages, receive)
        finally:
            _kill_tree(process)
        for reader in readers:
            reader.join(timeout=2)
        return Ending(fault, b"".join(list(log)).decode(errors="replace"))

    def _attend(self, process: Process, messages: queue.Queue[Any], receive: child.Send) -> str:
        deadline = float("inf")
        while not self.stop.is_set():
            try:
                message = messages.get(timeout=_POLL_S)
            except queue.Empty:
                message = ("", None) if process.poll() is None else _last_word(messages)
            if message is None:
                return _cause_of_death(process)
            topic, content = ("question", message) if isinstance(message, bytes) else message
            if topic == "finished":
                return ""
            if topic == "step" and self.timeout_s:
                deadline = time.monotonic() + self.timeout_s
            reply = receive(topic, content) if topic else None
            if topic == "question" and process.stdin:
                with suppress(OSError):
                    child.write_message(process.stdin, reply or b"")
            if time.monotonic() > deadline and messages.empty():
                return f"timed out after {self.timeout_s:g} s"
        raise Stopped


def _read_messages(pipe: IO[bytes], messages: queue.Queue[Any]) -> None:
    with pipe, suppress(codec.Damaged):
        while (message := child.read_message(pipe)) is not None:
            messages.put(message)
    messages.put(None)


def _read_log(pipe: IO[bytes], log: deque[bytes]) -> None:
    with pipe:
        log.extend(iter(lambda: pipe.readline(1000), b""))


def _last_word(messages: queue.Queue[Any]) -> Any:
    """A dead process's pipe stays open while a process that it forked lives."""
    try:
        return messages.get(timeout=5)
    except queue.Empty:
        return None


def _cause_of_death(process: Process) -> str:
    try:
        status = process.wait(timeout=10)
    except subprocess.TimeoutExpired:
        return "stopped answering"
    if status < 0:
        return f"crashed ({signal.strsignal(-status) or f'signal {-status}'})"
    return f"exited with status {status}"


def _kill_tree(process: Process) -> None:
    if process.poll() is None:
        with suppress(psutil.Error):
            for descendant in psutil.Process(process.pid).children(recursive=True):
                with suppress(psutil.Error):
                    descendant.kill()
        process.kill()
    process.wait()
    if process.stdin:
        with suppress(OSError):
            process.stdin.close()
