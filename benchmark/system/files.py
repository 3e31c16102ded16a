"""Atomic file writes, which never leave a half-written file."""

import errno
import os
import time
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

PARTIAL_SUFFIX = ".partial"
NO_SPACE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
"""A full disk, a spent quota, or a limit on the size of a file."""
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


@contextmanager
def scratch_folder(within: Path | None = None) -> Iterator[Path]:
    """A temporary folder. If its disk fills up, the error names the folder that it lies in."""
    try:
        scratch = TemporaryDirectory(prefix=".precordia-", dir=within)
    except FileNotFoundError as error:
        # Python reports this when it can write to none of the system's temporary folders.
        raise OSError(errno.ENOSPC, "No space left for temporary files", within) from error
    with scratch as folder:
        try:
            yield Path(folder)
        except OSError as error:
            if error.errno in NO_SPACE and error.filename is None:
                error.filename = str(Path(folder).parent)
            raise


def patiently(change: Callable[[], object]) -> None:
    """Retry `change` briefly, since Windows cannot replace a file that another process has open."""
    for wait_s in _WAITS_S:
        try:
            change()
            return
        except PermissionError:
            time.sleep(wait_s)
    change()
