"""MATLAB files of any version, 7.3 included."""

import struct
import warnings
import zlib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import h5py
import pymatreader

from benchmark.formats import limits
from benchmark.formats.notices import parsing, refusal

HEADER_BYTES = 128
COMPRESSED = 15
"""The type of a version 5 element that is packed with zlib."""


def read_mat(path: Path, variables: Iterable[str] | None = None) -> dict[str, Any]:
    """Variables by name, squeezed; a struct's fields are listed as `struct.field`.

    `variables` limits the reading to those top-level names, of which some may be absent.
    """
    limits.check_file(path, limits.ARRAY_BYTES)
    with parsing(path, "a MAT file"), warnings.catch_warnings():
        # Objects and function handles draw a warning each, though nobody asked for them.
        warnings.filterwarnings("ignore", module="pymatreader|scipy.io")
        size = _hdf5_bytes(path) if h5py.is_hdf5(path) else _version5_bytes(path)
        limits.check_size(path, size, limits.ARRAY_BYTES)
        content = pymatreader.read_mat(path, None if variables is None else list(variables))
    return dict(_flatten(content, ""))


def _flatten(content: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, Any]]:
    for name, value in content.items():
        if isinstance(value, Mapping):
            yield from _flatten(value, f"{prefix}{name}.")
        elif not name.startswith(("__", "#")):
            yield prefix + name, value


def _version5_bytes(path: Path) -> int:
    """The unpacked size, which each packed element states in its first eight bytes."""
    total = 0
    with path.open("rb") as file:
        order = {b"IM": "<", b"MI": ">"}.get(file.read(HEADER_BYTES)[-2:])
        while order and len(tag := file.read(8)) == 8:
            kind, size = struct.unpack(f"{order}II", tag)
            end = file.tell() + size
            if kind == COMPRESSED:
                inner = zlib.decompressobj().decompress(file.read(1024), 8)
                size = struct.unpack(f"{order}II", inner)[1]
            total += size
            file.seek(end)
            if not size:
                break
    return total


def _hdf5_bytes(path: Path) -> int:
    sizes = []
    with h5py.File(path, "r") as file:

        def measure(name: str, link: Any) -> bool | None:
            """Any value but None ends the visit."""
            if isinstance(link, h5py.ExternalLink):
                return True
            if isinstance(node := file[name], h5py.Dataset):
                sizes.append(node.nbytes)
                return bool(node.external or node.is_virtual) or None
            return None

        if file.visititems_links(measure):
            raise refusal(path, "it refers to other files", "Save it again from MATLAB")
    return sum(sizes)
