"""The inside of a supervised process: a request comes in, and messages go out."""

import faulthandler
import os
import pkgutil
import struct
import sys
import threading
from collections.abc import Callable
from typing import IO, Any, TypeAlias

from benchmark.runner.caching import codec
from benchmark.runner.processes.preload import preload

Send: TypeAlias = Callable[[str, Any], None]
"""Sends a topic and its content. The topic "step" restarts the supervisor's timeout."""

_LENGTH = struct.Struct("<Q")


def write_message(pipe: IO[bytes], value: Any) -> None:
    content = codec.dumps(value)
    pipe.write(_LENGTH.pack(len(content)) + content)
    pipe.flush()


def read_message(pipe: IO[bytes]) -> Any:
    """The next message; None once the other end has closed."""
    header = pipe.read(_LENGTH.size)
    if len(header) < _LENGTH.size:
        return None
    (length,) = _LENGTH.unpack(header)
    content = pipe.read(length)
    return codec.loads(content) if len(content) == length else None


def main(handler_name: str, *libraries: str) -> None:
    # The method gets an empty standard input, and what it prints goes to the log.
    requests, messages = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable()

    preload(libraries)
    handler = pkgutil.resolve_name(handler_name)
    request = read_message(requests)
    watcher = threading.Thread(target=_exit_with_supervisor, args=[requests.fileno()], daemon=True)
    watcher.start()
    handler(request, lambda topic, content: write_message(messages, (topic, content)))
    write_message(messages, ("finished", None))
    # The supervisor ends it, and can find what the method left running only while it lives.
    watcher.join()


def _exit_with_supervisor(pipe: int) -> None:
    """Even a supervisor that is killed outright closes its end of the pipe."""
    os.read(pipe, 1)
    os._exit(1)


if __name__ == "__main__":
    main(*sys.argv[1:])
