"""Reads each recording of a dataset once, and keeps its radar and references apart in the cache."""

import hashlib
import threading
import warnings
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from benchmark.datasets.base import Dataset, Item
from benchmark.errors import InputError
from benchmark.formats.notices import InputWarning, collected
from benchmark.plugins.needs import RadarFacts
from benchmark.plugins.source_hash import source_hash
from benchmark.recording import References
from benchmark.runner.caching import codec
from benchmark.runner.caching.cache import Cache, Miss, library_versions
from benchmark.runner.caching.fingerprint import fingerprint


@dataclass(frozen=True)
class Stored:
    """A recording whose samples are in the cache."""

    subject: str
    name: str
    radar: str
    references: str
    """These two are keys on the cache's `signals` section."""
    facts: RadarFacts
    present: tuple[str, ...]
    fingerprint: str


@dataclass
class RecordingStore:
    dataset: Dataset
    cache: Cache
    _items: dict[str, Item] = field(default_factory=dict)
    _checked: set[str] = field(default_factory=set)
    _lock: threading.Lock = field(default_factory=threading.Lock)

    def store(self, item: Item) -> Stored:
        """The item's record in the cache; it is read only if its files or its reader changed."""
        dataset = self.dataset
        key = codec.digest(
            (source_hash(type(dataset)), source_hash(Stored), library_versions()),
            (dataset.name, dataset.version, dataset.profile),
            (item.subject, item.name, repr(dict(item.settings))),
            [_file_hash(path) for path in item.files],
        )
        self._items[item.name] = item
        try:
            stored, notices = self.cache.get("recordings", key)
        except Miss:
            with collected() as notices:
                stored = self._read(item)
            self.cache.put("recordings", key, (stored, notices))
        for notice in notices:
            warnings.warn(notice, InputWarning, stacklevel=1)
        return stored

    def references(self, stored: Stored) -> References:
        try:
            return self.cache.get("signals", stored.references)
        except Miss:
            self._restore(stored)
            return self.cache.get("signals", stored.references)

    def ensure(self, stored: Stored) -> None:
        """Make sure that its signals are whole, before another process is sent to read them."""
        with self._lock:
            if stored.name not in self._checked:
                if not all(self.cache.has("signals", k) for k in (stored.radar, stored.references)):
                    self._restore(stored)
                self._checked.add(stored.name)

    def _restore(self, stored: Stored) -> None:
        if self._read(self._items[stored.name]) != stored:
            raise InputError(
                f"{self.dataset.name}: {stored.name} no longer reads as it did when it was cached."
                "\n  Run `cache clear`, then run again."
            )

    def _read(self, item: Item) -> Stored:
        recording = self.dataset.load(item)
        radar, references = recording.radar, recording.references
        if radar.frames < 2 or not np.isfinite(radar.profiles).all():
            raise InputError(
                f"{self.dataset.name}: the radar of {item.name} is empty or holds NaNs.\n"
                "  Repair that recording, or leave it out."
            )
        return Stored(
            item.subject,
            item.name,
            self.cache.put_signal(radar),
            self.cache.put_signal(references),
            RadarFacts.of(radar),
            references.present,
            fingerprint(recording, self.dataset.tier),
        )


def _file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
