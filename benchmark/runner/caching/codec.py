"""Plain data to and from a zip of arrays. Unlike unpickling, decoding runs no code.

Data is None, numbers, text, paths, arrays, and lists, tuples, dicts and dataclasses of these.
"""

import dataclasses
import hashlib
import io
import json
import sys
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from benchmark.system.threads import PARSER_LOCK

_TREE = "tree.json"


class NotData(TypeError):
    """The value holds something that cannot be stored without pickling."""


class Damaged(ValueError):
    """The bytes are not what `dump` wrote."""


def digest(*values: Any) -> str:
    """SHA-256 of the values' content."""
    arrays: list[NDArray[Any]] = []
    hasher = hashlib.sha256(json.dumps(_flatten(values, arrays)).encode())
    for array in arrays:
        hasher.update(f"{array.dtype.str}{array.shape}".encode())
        hasher.update(np.ascontiguousarray(array).reshape(-1).view(np.uint8).data)
    return hasher.hexdigest()


def dump(value: Any, file: IO[bytes]) -> None:
    arrays: list[NDArray[Any]] = []
    tree = json.dumps(_flatten(value, arrays))
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(_TREE), tree)
        for index, array in enumerate(arrays):
            with archive.open(zipfile.ZipInfo(f"{index}.npy"), "w", force_zip64=True) as member:
                np.save(member, np.asarray(array, order="C"), allow_pickle=False)


def load(file: Path | IO[bytes]) -> Any:
    try:
        with zipfile.ZipFile(file) as archive:
            if any(member.compress_type != zipfile.ZIP_STORED for member in archive.infolist()):
                raise Damaged("it is compressed, so its size in memory is unknown")
            return _build(json.loads(archive.read(_TREE)), archive)
    except (zipfile.BadZipFile, zlib.error, EOFError, LookupError, TypeError, ValueError) as error:
        raise Damaged(str(error)) from error
    except (NotImplementedError, RuntimeError, AttributeError, MemoryError) as error:
        raise Damaged(repr(error)) from error


def dumps(value: Any) -> bytes:
    buffer = io.BytesIO()
    dump(value, buffer)
    return buffer.getvalue()


def loads(content: bytes) -> Any:
    return load(io.BytesIO(content))


def _flatten(value: Any, arrays: list[NDArray[Any]]) -> Any:
    if isinstance(value, np.ndarray | np.generic) and not value.dtype.hasobject:
        arrays.append(np.asarray(value))
        return {"array" if isinstance(value, np.ndarray) else "scalar": len(arrays) - 1}
    if value is None or type(value) in (bool, int, float, str):
        return value
    if isinstance(value, complex):
        return {"complex": [value.real, value.imag]}
    if isinstance(value, Path):
        return {"path": str(value)}
    if type(value) in (list, tuple):
        return {type(value).__name__: [_flatten(item, arrays) for item in value]}
    if type(value) is dict:
        return {"dict": [_flatten(pair, arrays) for pair in value.items()]}
    cls = type(value)
    if _is_record(cls) and getattr(sys.modules.get(cls.__module__), cls.__name__, None) is cls:
        return {"record": [cls.__module__, cls.__name__, _flatten(_attributes(value), arrays)]}
    raise NotData(f"a {cls.__module__}.{cls.__qualname__} is not plain data")


def _attributes(record: Any) -> Mapping[str, Any]:
    if hasattr(record, "_asdict"):
        return record._asdict()
    fields = {field.name: getattr(record, field.name) for field in dataclasses.fields(record)}
    return fields | getattr(record, "__dict__", {})


def _is_record(cls: Any) -> bool:
    """Whether it is a dataclass or a named tuple."""
    return isinstance(cls, type) and (
        dataclasses.is_dataclass(cls) or (issubclass(cls, tuple) and hasattr(cls, "_fields"))
    )


def _build(node: Any, archive: zipfile.ZipFile) -> Any:
    if not isinstance(node, dict):
        return node
    [(tag, content)] = node.items()
    match tag:
        case "array" | "scalar":
            with archive.open(f"{content}.npy") as member, PARSER_LOCK:
                array = np.lib.format.read_array(member, allow_pickle=False)
            return array if tag == "array" else array[()]
        case "complex":
            return complex(*content)
        case "path":
            return Path(content)
        case "record":
            return _record(content[0], content[1], _build(content[2], archive))
    container = {"list": list, "tuple": tuple, "dict": dict}[tag]
    return container(_build(item, archive) for item in content)


def _record(module: str, name: str, fields: dict[str, Any]) -> Any:
    # Only classes that are already loaded, and without their constructors: stored bytes choose
    # nothing to run.
    cls = vars(sys.modules[module])[name]
    if not _is_record(cls):
        raise Damaged(f"{module}.{name} is not a dataclass")
    if issubclass(cls, tuple):
        return tuple.__new__(cls, fields.values())
    record = object.__new__(cls)
    for field, value in fields.items():
        object.__setattr__(record, field, value)
    return record
