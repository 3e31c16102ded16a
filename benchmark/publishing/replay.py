"""Answers a `run` that has been done before, without doing it again.

A finished run leaves a record in the cache, under a hash of all that went into it. The record holds
what the run printed, and the hashes of the files that its methods read and that it wrote. If all of
these are unchanged, the output folder is already right, and only the summary is printed again.
"""

import io
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from dataclasses import dataclass, field
from importlib.metadata import entry_points
from pathlib import Path
from typing import TYPE_CHECKING, Any

from benchmark.errors import InputError
from benchmark.formats.notices import InputWarning
from benchmark.plugins.source_hash import folder_hash, project_hash
from benchmark.runner.caching import codec
from benchmark.runner.caching.cache import Cache, CacheUnwritable, Miss
from benchmark.runner.caching.reads import Reads, are_current, state_of
from benchmark.system.devices import resolve_device
from benchmark.system.locations import PROJECT_ROOT, cache_folder
from benchmark.system.output_folder import LEDGER, OutputFolder

# Importing the datasets would be most of the time that a repeated run takes.
if TYPE_CHECKING:
    from benchmark.datasets.base import Dataset
    from benchmark.runner.planning.plan import Plan

PUBLISHED = PROJECT_ROOT / "leaderboard/results"
NO_FILES = ""
"""The data hash of simulated data, which depends only on the project's code."""


@dataclass
class Record:
    printed: list[tuple[str, str]] = field(default_factory=list)
    """Each piece of text in order, after the name of its stream: `stdout` or `stderr`."""
    notices: list[str] = field(default_factory=list)
    """Warnings about the input."""
    reads: Reads = ()
    data: str | None = None
    """The hash of the datasets."""


class Replay:
    """Use it as a context manager around the whole command, so that it sees every warning."""

    def __init__(self, out: Path, options: Mapping[str, Any]) -> None:
        """`options` are all of the command's options, as they were given."""
        self.out, self.options = out.absolute(), options
        self._cache, self._record = Cache(cache_folder()), Record()
        self._key: str | None = None
        self._stderr = sys.stderr

    def __enter__(self) -> "Replay":
        self._show, warnings.showwarning = warnings.showwarning, self._warn
        self._key = self._inputs_hash()
        return self

    def __exit__(self, *_: object) -> None:
        warnings.showwarning = self._show

    def played(self, plan: "Plan | None" = None) -> bool:
        """Print what the same run printed before, if that still holds.

        Without the plan, this can be told only of a run whose datasets have no files.
        """
        self._record.data = _data_hash(plan) if plan else NO_FILES
        try:
            record = self._cache.get("runs", self._key) if self._key else None
        except Miss:
            return False
        if not (record and record.data == self._record.data and are_current(record.reads)):
            return False
        for notice in record.notices:
            warnings.warn(notice, InputWarning, stacklevel=1)
        for stream, text in record.printed:
            getattr(sys, stream).write(text)
        return True

    @contextmanager
    def recording(self, plan: "Plan", reads: Reads | None) -> Iterator[None]:
        """Around the writing of the folder and the summary. `reads` is `Run.reads`."""
        output, errors = (_Copying(stream, self._record) for stream in ("stdout", "stderr"))
        with redirect_stdout(output), redirect_stderr(errors):
            yield
        written = OutputFolder(self.out).written()
        if not (self._key and written) or reads is None or self._record.data is None:
            return
        # Hashed again, in case something was edited while the run was going on.
        if (self._key, self._record.data) == (self._inputs_hash(), _data_hash(plan)):
            files = [str(self.out / name) for name in (*written, LEDGER)]
            self._record.reads = (*reads, *((file, state_of(file)) for file in files))
            with suppress(CacheUnwritable):
                self._cache.put("runs", self._key, self._record)

    def _warn(
        self, message: Warning | str, category: type[Warning], *rest: Any, **more: Any
    ) -> None:
        if not issubclass(category, InputWarning):
            # It is about this machine at this moment, and only a real run can tell if it holds.
            self._key = None
        elif str(message) in self._record.notices:
            return
        else:
            self._record.notices.append(str(message))
        with redirect_stderr(self._stderr):
            self._show(message, category, *rest, **more)

    def _inputs_hash(self) -> str | None:
        """Hash every input except the data. None if the device cannot be used."""
        try:
            device = resolve_device(self.options["device"])
        except InputError:
            return None
        command = (ascii(self.options), str(Path.cwd()), str(self.out), device)
        return codec.digest(command, project_hash(), folder_hash(PUBLISHED), _installed())


def _data_hash(plan: "Plan") -> str | None:
    """Hash the data, or return None if the run must take place (outside code or bad input)."""
    from benchmark.parameters import split_name
    from benchmark.plugins.discovery import file_source, has_installed_plugins

    try:
        sources = [file_source(split_name(name)[0]) for name in plan.methods]
        outside = any(source and not source.is_built_in for source in sources)
        if plan.debug or plan.scheduler or outside or has_installed_plugins():
            return None
        data = [_described(each, plan.seed) for each in (*plan.datasets, *plan.training_sets)]
    except (InputError, OSError):
        return None
    return codec.digest(data) if any(files for _, files in data) else NO_FILES


class _Copying(io.StringIO):
    """Stands for a standard stream, and copies what passes through it into a record."""

    def __init__(self, stream: str, record: Record) -> None:
        super().__init__()
        self._name, self._stream, self._record = stream, getattr(sys, stream), record

    def write(self, text: str) -> int:
        written = self._stream.write(text)
        self._record.printed.append((self._name, text))
        return int(written)


def _described(dataset: "Dataset", seed: int) -> tuple[str, list[str]]:
    """All that a run learns of a dataset before it reads it, and the hash of each of its files."""
    from benchmark.datasets.base import Dataset

    items = dataset.items()
    folds = dataset.folds(sorted({item.subject for item in items}), seed)
    facts = [getattr(dataset, name) for name in Dataset.__annotations__]
    files = [state_of(str(path.absolute())) for item in items for path in item.files]
    return ascii((facts, items, folds)), files


def _installed() -> list[str]:
    """Python, the name and version of every installed package, and the plugins among them."""
    found = (path.name for folder in sys.path for path in Path(folder).glob("*-info"))
    plugins = sorted(group for group in entry_points().groups if group.startswith("precordia."))
    return [sys.version, *sorted(found), *plugins]
