"""The inside of a supervised process: a request comes in, and messages go out."""

import faulthandler
import os
import pkgutil
import queue
import struct
import sys
import threading
from collections.abc import Callable
from typing import IO, Any, TypeAlias

from benchmark.runner.caching import codec
from benchmark.runner.processes.preload import preload

Send: TypeAlias = Callable[[str, Any], Any]
"""Sends a topic and its content. The topic "step" restarts the supervisor's timeout.

The topic "question" takes bytes, and waits for the bytes with which the supervisor replies.
"""

_HEADER = struct.Struct("<Q?")
"""A message's length, and whether it is bare bytes."""


def write_message(pipe: IO[bytes], value: Any) -> None:
    is_bare = isinstance(value, bytes)
    content = value if is_bare else codec.dumps(value)
    pipe.write(_HEADER.pack(len(content), is_bare) + content)
    pipe.flush()


def read_message(pipe: IO[bytes]) -> Any:
    """The next message; None once the other end has closed."""
    if (header := _read(pipe, _HEADER.size)) is None:
        return None
    length, is_bare = _HEADER.unpack(header)
    content = _read(pipe, length)
    return content if is_bare or content is None else codec.loads(content)


def _read(pipe: IO[bytes], length: int) -> bytes | None:
    """Exactly that many bytes, even from an unbuffered pipe; None if it closes first."""
    parts = []
    while length and (part := pipe.read(length)):
        parts.append(part)
        length -= len(part)
    return None if length else b"".join(parts)


def main(handler_name: str, *libraries: str) -> None:
    # The method gets an empty standard input, and what it prints goes to the log.
    # A thread that waits on a buffered pipe would hold its lock while the interpreter exits.
    requests, messages = os.fdopen(os.dup(0), "rb", buffering=0), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable()

    preload(libraries)
    handler = pkgutil.resolve_name(handler_name)
    request = read_message(requests)
    replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    watcher = threading.Thread(target=_watch_supervisor, args=[requests, replies], daemon=True)
    watcher.start()

    def send(topic: str, content: Any) -> bytes | None:
        write_message(messages, content if topic == "question" else (topic, content))
        return replies.get() if topic == "question" else None

    handler(request, send)
    write_message(messages, ("finished", None))
    # The supervisor ends it, and can find what the method left running only while it lives.
    watcher.join()


def _watch_supervisor(pipe: IO[bytes], replies: queue.SimpleQueue[bytes]) -> None:
    """Pass on its replies, and exit with it. Even one that is killed closes its end of the pipe."""
    while (reply := read_message(pipe)) is not None:
        replies.put(reply)
    os._exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])
