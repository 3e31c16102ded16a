"""The bytes of a growing file or of a pipe, as they arrive."""

import os
import time
from collections.abc import Iterator
from pathlib import Path
from queue import Empty, Queue
from threading import Thread

from benchmark.captures.live.log import Log
from benchmark.formats.notices import refusal

STANDARD_INPUT = Path("standard input")
BLOCK_BYTES = 65_536
POLL_S = 0.1
"""Bytes are gathered for this long, since parsing every row on its own would be slow."""
STALL_S = 2.0
CHECKED_BYTES = 256
"""A file counts as replaced when this many bytes, the last that were read, have changed."""


class Source:
    """A file is followed until it has not grown for `wait_s`, and a pipe until it is closed."""

    def __init__(self, path: Path, wait_s: float, log: Log) -> None:
        if path is not STANDARD_INPUT and (not path.exists() or path.is_dir()):
            cause = "this is a folder" if path.is_dir() else "there is no such file"
            remedy = "Start the logger first and name its file, or give - for standard input"
            raise refusal(path, cause, remedy)
        self._is_file = path is not STANDARD_INPUT and path.is_file()
        self._path, self._wait_s, self._log = path, wait_s, log
        self.is_replaced = False
        """Whether the last `blocks` ended because the file now holds another recording."""

    def blocks(self) -> Iterator[bytes]:
        """The bytes of one recording, from its start. Stalls are reported."""
        self.is_replaced = False
        since, stalled, begun = time.monotonic(), False, False
        for block in self._file_blocks() if self._is_file else self._pipe_blocks():
            idle_s = time.monotonic() - since
            if block:
                if stalled and begun:
                    self._log.show(f"The input has resumed after {idle_s:.1f} s.")
                yield block
                since, stalled, begun = time.monotonic(), False, True
            elif self._is_file and idle_s >= self._wait_s:
                self._log.show(f"The file has not grown for {self._wait_s:g} s (--wait-s).")
                return
            elif idle_s >= STALL_S and not stalled:
                stalled = True
                if begun:
                    self._log.totals["stalls"] += 1
                    self._log.warn(f"the input has stalled: no data for {STALL_S:g} s")
                else:
                    self._log.show("Waiting for the first data.")

    def _file_blocks(self) -> Iterator[bytes]:
        """The file is opened anew each time, so that the logger can rename or replace it."""
        position, last = 0, b""
        while True:
            try:
                with self._path.open("rb") as file:
                    file.seek(position - len(last))
                    data = file.read(len(last) + BLOCK_BYTES)
            except FileNotFoundError:
                data = last
            if not data.startswith(last):
                self.is_replaced = True
                self._log.warn("the file was truncated or replaced, and is read from its start")
                return
            block = data[len(last) :]
            position, last = position + len(block), data[-CHECKED_BYTES:]
            yield block
            if len(block) < BLOCK_BYTES:
                time.sleep(POLL_S)

    def _pipe_blocks(self) -> Iterator[bytes]:
        """A thread does the reading, because Windows cannot wait for a pipe with a time limit."""
        queue: Queue[bytes | OSError] = Queue(maxsize=16)
        Thread(target=_read_pipe, args=[self._path, queue], daemon=True).start()
        while True:
            try:
                block = queue.get(timeout=POLL_S)
            except Empty:
                yield b""
                continue
            if isinstance(block, OSError):
                remedy = "Check that the device is connected and that you may read it"
                raise refusal(self._path, f"it cannot be read ({block.strerror})", remedy)
            if not block:
                return
            yield block


def _read_pipe(path: Path, queue: "Queue[bytes | OSError]") -> None:
    try:
        is_named = path is not STANDARD_INPUT
        with open(os.fspath(path) if is_named else 0, "rb", buffering=0, closefd=is_named) as pipe:
            while block := pipe.read(BLOCK_BYTES):
                queue.put(block)
                if len(block) < BLOCK_BYTES // 32:
                    time.sleep(POLL_S)
        queue.put(b"")
    except OSError as error:
        queue.put(error)
