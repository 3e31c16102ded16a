"""What a method read besides its code, so that no cached result outlives a change to it.

A result keeps each file, folder listing and environment variable that its process had read by
then, with a hash of the content. It is current while all of them hash the same.
"""

import hashlib
import importlib.util
import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PurePath
from typing import Any, TypeAlias

from benchmark.plugins.source_hash import PROJECT_PACKAGES
from benchmark.runner.caching.cache import Cache, Miss, Section
from benchmark.system.locations import PROJECT_ROOT

Reads: TypeAlias = tuple[tuple[str, str], ...]
"""Pairs of what was read (a path, or `$NAME`) and the hash of what it held."""

_SYSTEM = ("/proc/", "/sys/", "/dev/", "/etc/", "/usr/lib", "/usr/share/", "/lib")
_CODE = (".py", ".pyi", ".so", ".pyd")
_WRITING = os.O_WRONLY | os.O_TRUNC | os.O_EXCL


def state_of(name: str) -> str:
    """The hash of a file, a folder's listing or a variable; empty if there is none."""
    if name.startswith("$"):
        return _hash(os.environ[name[1:]]) if name[1:] in os.environ else ""
    with suppress(OSError, ValueError):
        if (path := Path(name)).is_dir():
            return _hash(repr(sorted(child.name for child in path.iterdir())))
        if path.is_file():
            with path.open("rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
    return ""


def _hash(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()


def are_current(reads: Reads, state: Callable[[str], str] = state_of) -> bool:
    return all(state(name) == held for name, held in reads)


class Recorder:
    """Notes what the method in this process reads. It notes nothing until `install`."""

    def __init__(self, hashed: Iterable[Path] = (), ignored: Iterable[Path] = ()) -> None:
        """`hashed` are the method's files that its key covers; `ignored` are folders."""
        self._hashed = {str(path) for path in hashed}
        self._ignored = (*_SYSTEM, *(f"{folder.absolute()}{os.sep}" for folder in ignored))
        ours = (f"{PROJECT_ROOT / name}{os.sep}" for name in PROJECT_PACKAGES)
        self._libraries = (os.path.dirname(os.__file__), *ours)  # noqa: PTH120
        self._read: dict[str, str] = {}
        self._named: dict[str, str] = {}
        self._written: set[str] = set()
        self._active = False

    def reads(self) -> Reads:
        """Everything read so far. A file that was only named counts, unless the method wrote it."""
        named = {name: held for name, held in self._named.items() if name not in self._written}
        return tuple(sorted((named | self._read).items()))

    def cached(self, cache: Cache, section: Section, key: str) -> Any:
        """A value that was stored with its reads, which become ours too; `Miss` if it is stale."""
        with self.recording(False):
            value, reads = cache.get(section, key)
            if not are_current(reads):
                cache.discard(section, key)
                raise Miss(key)
        self._read = dict(reads) | self._read
        return value

    @contextmanager
    def recording(self, active: bool = True) -> Iterator[None]:
        before, self._active = self._active, active
        try:
            yield
        finally:
            self._active = before

    def install(self) -> None:
        """Start recording. This cannot be undone, so call it only in a method's own process.

        Python reports what it opens itself. What native code opens shows as a path being named.
        """
        sys.addaudithook(self._audit)
        self._wrap(os, "stat", 0, self._name)
        self._wrap(PurePath, "__fspath__", 0, lambda path: self._name(str(path)))
        self._wrap(type(os.environ), "__getitem__", 1, self._variable)
        # h5py hands every file's name to this, if it is imported later.
        self._wrap(os, "fsencode", 0, self._name)

    def _wrap(self, owner: Any, name: str, position: int, note: Callable[[Any], None]) -> None:
        original = getattr(owner, name)

        def wrapped(*args: Any, **kwargs: Any) -> Any:
            if self._active and len(args) > position:
                with self.recording(False):
                    note(args[position])
            return original(*args, **kwargs)

        setattr(owner, name, wrapped)

    def _audit(self, event: str, args: tuple[Any, ...]) -> None:
        if not self._active or not event.startswith(("open", "os.", "sq", "subp", "ctypes.dlo")):
            return
        with self.recording(False):
            if event == "open" and args[2] & _WRITING:
                self._written.add(self._path(args[0]))
            elif event in ("open", "sqlite3.connect", "ctypes.dlopen"):
                self._note(self._path(args[0]), self._read)
            elif event in ("os.listdir", "os.scandir"):
                if "importlib" not in sys._getframe(1).f_code.co_filename:
                    self._note(self._path(args[0] or "."), self._read)
            elif event == "subprocess.Popen":
                for argument in args[1] if isinstance(args[1], list | tuple) else ():
                    self._name(argument)

    def _name(self, given: Any) -> None:
        if (path := self._path(given)) and not os.path.isdir(path):  # noqa: PTH112
            self._note(path, self._named)

    def _variable(self, name: str) -> None:
        """Record an environment variable, unless a library reads it and not the method."""
        frame = sys._getframe(2)
        while frame.f_back and frame.f_globals.get("__name__") in ("os", "collections.abc"):
            frame = frame.f_back
        if not self._is_library(frame.f_code.co_filename) and "<frozen" not in repr(frame):
            self._read.setdefault(f"${name}", state_of(f"${name}"))

    def _note(self, path: str, notes: dict[str, str]) -> None:
        if path and path not in notes and path not in self._written:
            notes[path] = state_of(path)

    def _path(self, given: Any) -> str:
        """Absolute; empty for what does not count."""
        if not isinstance(given, str | bytes | os.PathLike):
            return ""
        path = os.path.abspath(os.fsdecode(given))  # noqa: PTH100 - a link may be re-pointed
        if "__pycache__" in path:
            try:
                path = importlib.util.source_from_cache(path)
            except ValueError:
                return ""
        library = self._is_library(path) and (path.endswith(_CODE) or "-info" in path)
        ignored = library or path in self._hashed or path.startswith(self._ignored)
        return "" if ignored else path

    def _is_library(self, path: str) -> bool:
        return "-packages" in path or path.startswith(self._libraries)
