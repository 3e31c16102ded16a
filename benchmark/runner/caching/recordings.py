"""Reads each recording of a dataset once, and keeps its radar and references apart in the cache."""

import hashlib
import threading
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.cutting import cut
from benchmark.errors import InputError
from benchmark.formats.notices import InputWarning, collected
from benchmark.plugins.needs import RadarFacts
from benchmark.plugins.source_hash import source_hash
from benchmark.recording import Clock, Recording, References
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
    """`radar` and `references` are keys in the cache's `signals` section."""
    facts: RadarFacts
    present: tuple[str, ...]
    fingerprint: str
    clock: Clock = "shared"
    on_chip_rate_bpm: float | None = None
    ecg_s: tuple[float, float] = (0.0, 0.0)
    """Seconds of reference ECG that cannot be scored, and seconds in all."""


@dataclass
class RecordingStore:
    dataset: Dataset
    cache: Cache
    _readers: dict[Stored, Callable[[], Stored]] = field(default_factory=dict)
    _checked: set[Stored] = field(default_factory=set)
    _lock: threading.RLock = field(default_factory=threading.RLock)

    def store(self, item: Item, dataset: Dataset | None = None) -> Stored:
        """The item's record in the cache; it is read only if its files or its reader changed.

        `dataset` is another than the store's own, to train on.
        """
        dataset = dataset or self.dataset
        key = codec.digest(
            (source_hash(type(dataset)), source_hash(Stored), library_versions()),
            (dataset.name, dataset.version, dataset.profile),
            (item.subject, item.name, repr(dict(item.settings))),
            [_file_hash(path) for path in item.files],
        )
        return self._remembered(key, partial(self._read, dataset, item))

    def cut(self, whole: Stored, start_s: float, end_s: float) -> Stored:
        """A stretch of a recording, stored apart, so that a method given it has nothing more."""

        def read() -> Stored:
            self.ensure(whole)
            radar = self.cache.get("signals", whole.radar)
            part = cut(self.references(whole).recording(whole.subject, radar), start_s, end_s)
            stretch = f"{start_s:g}-{end_s:g}"
            return self._put(part, whole.name, codec.digest(whole.fingerprint, stretch))

        return self._remembered(codec.digest(source_hash(Stored), whole, start_s, end_s), read)

    def renamed(self, stored: Stored, subject: str, name: str) -> Stored:
        """The same recording under other names."""
        new, read = replace(stored, subject=subject, name=name), self._readers[stored]
        self._readers[new] = lambda: replace(read(), subject=subject, name=name)
        return new

    def references(self, stored: Stored) -> References:
        try:
            return self.cache.get("signals", stored.references)
        except Miss:
            self._restore(stored)
            return self.cache.get("signals", stored.references)

    def ensure(self, stored: Stored) -> None:
        """Make sure that its signals are whole, before another process is sent to read them."""
        with self._lock:
            if stored not in self._checked:
                if not all(self.cache.has("signals", k) for k in (stored.radar, stored.references)):
                    self._restore(stored)
                self._checked.add(stored)

    def _remembered(self, key: str, read: Callable[[], Stored]) -> Stored:
        try:
            stored, notices = self.cache.get("recordings", key)
        except Miss:
            with collected() as notices:
                stored = read()
            self.cache.put("recordings", key, (stored, notices))
        for notice in notices:
            warnings.warn(notice, InputWarning, stacklevel=1)
        self._readers[stored] = read
        return stored

    def _restore(self, stored: Stored) -> None:
        if self._readers[stored]() != stored:
            raise InputError(
                f"{self.dataset.name}: {stored.name} no longer reads as it did when it was cached."
                "\n  Run `cache clear`, then run again."
            )

    def _read(self, dataset: Dataset, item: Item) -> Stored:
        recording = replace(dataset.load(item), subject=item.subject)
        if recording.radar.frames < 2 or not np.isfinite(recording.radar.profiles).all():
            raise InputError(
                f"{dataset.name}: the radar of {item.name} is empty or holds NaNs.\n"
                "  Repair that recording, or leave it out."
            )
        stored = self._put(recording, item.name, fingerprint(recording, dataset.tier))
        if (rate_bpm := dataset.on_chip_rate_bpm(item)) is None:
            return stored
        facts = replace(stored.facts, on_chip_rate=True)
        return replace(stored, facts=facts, on_chip_rate_bpm=float(rate_bpm))

    def _put(self, recording: Recording, name: str, fingerprint: str) -> Stored:
        ecg, references = recording.ecg, recording.references
        unusable_s = float(np.isnan(ecg.values).mean()) * ecg.duration_s if ecg else 0.0
        return Stored(
            recording.subject,
            name,
            self.cache.put_signal(recording.radar),
            self.cache.put_signal(references),
            RadarFacts.of(recording.radar),
            references.present,
            fingerprint,
            recording.clock,
            ecg_s=(unusable_s, ecg.duration_s if ecg else 0.0),
        )


def _file_hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
