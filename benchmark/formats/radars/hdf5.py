"""Reads from an HDF5 file that may be damaged, or may claim to hold far more than it does."""

import math
from pathlib import Path
from typing import Any

import h5py

from benchmark.formats import limits

MOST_COMPRESSION = 1100
"""Deflate packs at most 1,032 bytes into one."""
HEAP_HEADER_BYTES = 16


def open_hdf5(path: Path) -> h5py.File:
    limits.check_file(path, limits.CAPTURE_BYTES)
    # Network and read-only drives often refuse locks.
    return h5py.File(path, "r", locking=False)


def dataset(group: h5py.Group, name: str) -> h5py.Dataset:
    """Open a dataset without reading it. Raise `ValueError` if reading it could be unbounded."""
    found = group[name]
    if found.file != group.file or found.external or found.is_virtual:
        raise ValueError(f"{name} is stored in another file")
    if found.nbytes > MOST_COMPRESSION * group.file.id.get_filesize():
        raise ValueError(f"{name} claims {found.nbytes:,} bytes, more than the file can hold")
    if math.prod(found.chunks or ()) * found.dtype.itemsize > limits.PROFILE_BYTES:
        raise ValueError(f"{name} has chunks of over {limits.PROFILE_BYTES / 1e6:g} MB")
    return found


def numbers(group: h5py.Group, name: str) -> Any:
    """A whole dataset with at most one number a frame."""
    found = dataset(group, name)
    if found.dtype.kind not in "biuf" or found.size > limits.FRAMES:
        raise ValueError(f"{name} is not a list of up to {limits.FRAMES:,} numbers")
    return found[()]


def text(group: h5py.Group, name: str) -> str:
    found = dataset(group, name)
    kind = h5py.check_string_dtype(found.dtype)
    if kind is None or found.shape != () or found.nbytes > limits.TABLE_BYTES:
        raise ValueError(f"{name} is not a text")
    if kind.length is None and (offset := found.id.get_offset()) is not None:
        _check_heap(group.file, offset)
    return bytes(found[()]).decode()


def _check_heap(file: h5py.File, offset: int) -> None:
    """Texts lie in a global heap, and libhdf5 loops for ever on a heap object of no length."""
    if file.id.get_create_plist().get_sizes() != (8, 8):
        return
    with Path(file.filename).open("rb") as raw:

        def number(at: int, size: int) -> int:
            raw.seek(at)
            return int.from_bytes(raw.read(size), "little")

        start = file.userblock_size + number(offset + 4, 8)
        size = number(start + 8, 8)
        if max(number(offset, 4), size) > min(file.id.get_filesize(), limits.TABLE_BYTES):
            raise ValueError("a text in it is too long")
        at = HEAP_HEADER_BYTES
        while at + HEAP_HEADER_BYTES <= size:
            index, length = number(start + at, 2), number(start + at + 8, 8)
            # Object 0 is the free space, whose length counts its header.
            step = HEAP_HEADER_BYTES + -(-length // 8) * 8 if index else length
            if step < HEAP_HEADER_BYTES or at + step > size:
                raise ValueError("the part of the file that holds its text fields is damaged")
            at += step
