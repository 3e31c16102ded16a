"""Values on disk, by the hash of what they were made from. Runs may share one."""

import shutil
import zipfile
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from platform import python_version
from typing import Any, Literal, TypeAlias, get_args

from benchmark.runner.caching import codec
from benchmark.system.files import atomic_writer, patiently

Section: TypeAlias = Literal[
    "catalogues", "recordings", "signals", "stages", "models", "predictions", "scores", "runs"
]
SECTIONS: tuple[Section, ...] = get_args(Section)

LAYOUT = "v2"
"""Raise it when a change to the runner alters what a key means."""


class Miss(LookupError):
    """The item is absent or damaged, and must be computed."""


class CacheUnwritable(OSError):
    """The machine's fault, such as a full disk, and never a method's."""


@dataclass(frozen=True)
class Cache:
    folder: Path

    def path(self, section: Section, key: str) -> Path:
        return self.folder / LAYOUT / section / key[:2] / f"{key}.npz"

    def get(self, section: Section, key: str) -> Any:
        try:
            return codec.load(self.path(section, key))
        except (OSError, codec.Damaged) as error:
            raise Miss(key) from error

    def has(self, section: Section, key: str) -> bool:
        """Whether the item is there and passes its checksums."""
        with (
            suppress(OSError, zipfile.BadZipFile, EOFError, RuntimeError, ValueError),
            zipfile.ZipFile(self.path(section, key)) as archive,
        ):
            return bool(archive.namelist()) and archive.testzip() is None
        return False

    def put(self, section: Section, key: str, value: Any) -> None:
        try:
            with atomic_writer(self.path(section, key)) as file:
                codec.dump(value, file)
        except OSError as error:
            # Another process is reading it, and what one key holds is always the same.
            if not (isinstance(error, PermissionError) and self.has(section, key)):
                raise CacheUnwritable(error.errno, error.strerror, error.filename) from error

    def discard(self, section: Section, key: str) -> None:
        """Remove an item that is out of date."""
        try:
            patiently(lambda: self.path(section, key).unlink(missing_ok=True))
        except OSError as error:
            raise CacheUnwritable(error.errno, error.strerror, error.filename) from error

    def put_signal(self, value: Any) -> str:
        """Store a value under its own hash, which is returned."""
        key = codec.digest(value)
        if not self.has("signals", key):
            self.put("signals", key, value)
        return key

    def usage(self, section: Section) -> tuple[int, int]:
        """The number of items in a section, and their size in bytes."""
        sizes = [path.stat().st_size for path in self.folder.glob(f"v[0-9]*/{section}/??/*.npz")]
        return len(sizes), sum(sizes)

    def clear(self) -> None:
        """Remove the sections, and nothing else that the folder may hold."""
        for section in SECTIONS:
            for folder in self.folder.glob(f"v[0-9]*/{section}"):
                shutil.rmtree(folder)


@cache
def library_versions() -> dict[str, str]:
    """What results depend on besides our own code: part of every key, and of every entry."""
    libraries = ("numpy", "scipy", "pandas", "torch", "scikit-learn")
    versions = {"python": python_version()}
    for name in libraries:
        with suppress(PackageNotFoundError):
            versions[name] = version(name)
    return versions
