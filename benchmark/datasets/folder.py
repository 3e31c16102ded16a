"""A lab's own recordings: a folder with `recordings.csv`."""

import filecmp
import os
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import cast, get_args

from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.exported import is_verbatim, stated_folds, stated_names, verbatim_recording
from benchmark.datasets.folds import Fold
from benchmark.formats.manifests.manifest import Row, find_manifest, read_manifest
from benchmark.formats.manifests.references import recording_of
from benchmark.formats.notices import listing, refusal, warn
from benchmark.formats.radars.reader import capture_files, on_chip_rate_bpm, read_capture
from benchmark.formats.reference_signals.beats import beat_files
from benchmark.formats.timeseries.reader import signal_files
from benchmark.profiles import Profile
from benchmark.recording import REFERENCE_KINDS, REFERENCE_NAMES, Recording
from leaderboard.entries.cards import Tier


class Folder(Dataset):
    """The recordings that a manifest lists. `path` is the folder, or the manifest itself."""

    summary = "Recordings from a folder given with --data."

    def __init__(self, path: Path, profile: Profile = "standard") -> None:
        super().__init__(profile)
        # Unlike `resolve`, this keeps the name of a link.
        self.path = Path(os.path.abspath(path))  # noqa: PTH100
        self.name = (self.path.parent if self.path.is_file() else self.path).name or "data"

    @cached_property
    def manifest(self) -> Path:
        if not self.path.exists():
            raise refusal(self.path, "there is no such folder", "Check the path")
        if found := self.path if self.path.is_file() else find_manifest(self.path):
            return found
        remedy = "Write one with the columns subject, radar and any of ecg, scg, beats, fiducials"
        raise refusal(self.path / "recordings.csv", "there is no such file", remedy)

    @cached_property
    def rows(self) -> dict[str, Row]:
        """The manifest's rows by item name, which is the radar's path relative to the manifest."""
        rows = read_manifest(self.manifest)
        kinds = REFERENCE_KINDS
        if not any(name in row.files or name in row.settings for row in rows for name in kinds):
            remedy = f"Fill in any of the columns {', '.join(kinds)}, or use `predict`"
            raise refusal(self.manifest, "no recording has a reference to score against", remedy)
        _check_distinct(self.manifest, rows)
        _check_tiers(self.manifest, rows)
        names = (os.path.relpath(row.files["radar"], self.manifest.parent) for row in rows)
        paths = (Path(name).as_posix() for name in names)
        return dict(zip(stated_names(self.manifest, rows, paths), rows, strict=True))

    @cached_property
    def tier(self) -> Tier:  # type: ignore[override]
        """Real, unless the manifest's column `tier` says that the radar is simulated."""
        return cast(Tier, next(iter(self.rows.values())).tier)

    def items(self) -> list[Item]:
        return [
            Item(row.subject, name, _files(row), {**row.settings, "columns": _roles(row)})
            for name, row in self.rows.items()
        ]

    def folds(self, subjects: Sequence[str], seed: int) -> list[Fold]:
        stated = stated_folds(self.manifest, list(self.rows.values()), subjects)
        return stated or super().folds(subjects, seed)

    def load(self, item: Item) -> Recording:
        row = self.rows[item.name]
        capture = read_capture(row.files["radar"], row.radar_options())
        if not capture.carrier_known:
            cause = f"line {row.line}: the carrier frequency of {item.name} is not known"
            raise refusal(self.manifest, cause, "Give it in a column carrier_ghz")
        if is_verbatim(row):
            return verbatim_recording(row, capture.radar)
        return recording_of(row, capture)

    def on_chip_rate_bpm(self, item: Item) -> float | None:
        row = self.rows[item.name]
        return on_chip_rate_bpm(row.files["radar"], row.radar_options())


def _files(row: Row) -> tuple[Path, ...]:
    files = list(capture_files(row.files["radar"], row.radar_options()))
    for name, path in row.files.items():
        if name in REFERENCE_NAMES:
            files += beat_files(path) if name == "beats" else signal_files(path)
    return tuple(dict.fromkeys(files))


def _roles(row: Row) -> dict[str, str]:
    return {column: path.name for column, path in row.files.items()}


def _check_tiers(manifest: Path, rows: list[Row]) -> None:
    stated, tiers = {row.tier for row in rows}, get_args(Tier)
    if len(stated) > 1 or not stated <= set(tiers):
        remedy = f"Give every row the same one of {', '.join(tiers)}: tiers are never pooled"
        raise refusal(manifest, f"its column tier holds {listing(sorted(stated))}", remedy)


def _check_distinct(manifest: Path, rows: list[Row]) -> None:
    """Refuse a file that is listed twice, because it could be both trained on and tested on."""
    by_size: dict[int, list[tuple[Row, Path]]] = defaultdict(list)
    for row in rows:
        path = capture_files(row.files["radar"], row.radar_options())[0]
        for other, other_path in (earlier := by_size[path.stat().st_size]):
            lines = f"lines {other.line} and {row.line} ({other.subject!r} and {row.subject!r})"
            if path.samefile(other_path):
                cause = f"{lines} name the same radar file, {path.name}"
                raise refusal(manifest, cause, "List each recording once, under one subject")
            if row.subject != other.subject and filecmp.cmp(path, other_path, shallow=False):
                warn(manifest, f"{lines} name copies of one radar file, which inflates scores")
                break
        earlier.append((row, path))
