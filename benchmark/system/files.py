"""Writes that are either whole or absent."""

import os
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

PARTIAL_SUFFIX = ".partial"
_WAITS_S = (0.02, 0.1, 0.3)


@contextmanager
def atomic_writer(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only once the block has ended without an error."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{os.getpid()}-{uuid.uuid4().hex[:12]}{PARTIAL_SUFFIX}")
    try:
        with partial.open("wb") as file:
            yield file
        patiently(lambda: partial.replace(path))
    except OSError as error:
        # A failed write names no file, and the user needs to know which disk is at fault.
        raise OSError(error.errno, error.strerror or str(error), str(path)) from error
    finally:
        partial.unlink(missing_ok=True)


def write_atomically(path: Path, content: bytes) -> None:
    with atomic_writer(path) as file:
        file.write(content)


def patiently(change: Callable[[], object]) -> None:
    """Windows refuses to replace or remove a file while another process holds it open."""
    for wait_s in _WAITS_S:
        try:
            change()
            return
        except PermissionError:
            time.sleep(wait_s)
    change()
