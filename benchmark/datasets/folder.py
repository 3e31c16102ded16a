"""A lab's own recordings: a folder with `recordings.csv`."""

import filecmp
import os
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import cast, get_args

from benchmark.arrays import Times
from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.exported import is_verbatim, stated_folds, stated_names, verbatim_recording
from benchmark.datasets.folds import Fold
from benchmark.formats.manifests.alignment import Alignment
from benchmark.formats.manifests.manifest import Row, find_manifest, read_manifest
from benchmark.formats.notices import listing, refusal, warn
from benchmark.formats.radars.reader import capture_files, read_capture
from benchmark.formats.reference_signals.beats import beat_files, beats_of_ecg, read_beats, scorable
from benchmark.formats.reference_signals.leads import Kind
from benchmark.formats.reference_signals.plain_tables import read_fiducials
from benchmark.formats.reference_signals.reader import read_reference
from benchmark.formats.timeseries.reader import signal_files
from benchmark.profiles import Profile
from benchmark.recording import REFERENCE_NAMES, Fiducials, Recording, Waveform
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
        """By the name of their item: the radar's file, relative to the manifest."""
        rows = read_manifest(self.manifest)
        if not any(name in row.files for row in rows for name in REFERENCE_NAMES):
            remedy = f"Name files under any of {', '.join(REFERENCE_NAMES)}, or use `predict`"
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
        radar, offset_s = capture.radar, row.settings.get("offset_s")
        clocks = Alignment(row.files["radar"], capture.start_s, radar.duration_s, offset_s)
        ecg, scg = _waveform(row, "ecg", clocks), _waveform(row, "scg", clocks)
        if "beats" in row.files:
            beats = _marked_beats(row, clocks)
        else:
            beats = beats_of_ecg(row.files["ecg"], ecg) if ecg else None
        return Recording(row.subject, radar, ecg, scg, beats, _fiducials(row, clocks))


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
    """A recording on both sides of a fold would be trained on and then tested on."""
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


def _waveform(row: Row, kind: Kind, clocks: Alignment) -> Waveform | None:
    if path := row.files.get(kind):
        return clocks.waveform(path, *read_reference(path, kind, row.choice(kind)))
    return None


def _marked_beats(row: Row, clocks: Alignment) -> Times | None:
    path = row.files["beats"]
    times_s, clocked = read_beats(path, row.choice("beats"))
    return scorable(path, clocks.events(path, [times_s], clocked)[0] if len(times_s) else times_s)


def _fiducials(row: Row, clocks: Alignment) -> Fiducials | None:
    if path := row.files.get("fiducials"):
        if points := read_fiducials(path):
            return dict(zip(points, clocks.events(path, list(points.values())), strict=True))
        warn(path, "it holds no marks, so its fiducials are not scored")
    return None
