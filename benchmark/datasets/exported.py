"""The rows that `export` writes, which say `verbatim`: they keep their names, folds and references.

In any other row the columns `recording` and `fold` are the lab's own notes, and are ignored.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from benchmark.datasets.folds import Fold
from benchmark.formats.manifests.manifest import YES_NO, Row
from benchmark.formats.notices import refusal
from benchmark.formats.reference_signals import plain_tables
from benchmark.formats.reference_signals.leads import Kind
from benchmark.radar import Radar
from benchmark.recording import REFERENCE_KINDS, Recording, References

_MARK_TABLES = {
    "fiducials": (plain_tables.read_fiducials, plain_tables.write_fiducials),
    "beat_labels": (plain_tables.read_beat_labels, plain_tables.write_beat_labels),
}


def is_verbatim(row: Row) -> bool:
    return YES_NO.get(row.settings.get("verbatim", "").lower(), False)


def stated_names(manifest: Path, rows: Sequence[Row], paths: Iterable[str]) -> list[str]:
    """Each row's `recording`, or else the path given for it."""
    lines: dict[str, int] = {}
    for row, path in zip(rows, paths, strict=True):
        name = row.settings.get("recording", path) if is_verbatim(row) else path
        if lines.setdefault(name, row.line) != row.line:
            cause = f"lines {lines[name]} and {row.line} are both the recording {name!r}"
            raise refusal(manifest, cause, "Give each a name of its own")
    return list(lines)


def stated_folds(manifest: Path, rows: Sequence[Row], subjects: Sequence[str]) -> list[Fold]:
    """The folds in the column `fold`, if all rows are exported. A subject with none only trains."""
    if not all(map(is_verbatim, rows)):
        return []
    fold_of: dict[str, str] = {}
    for row in rows:
        fold = row.settings.get("fold", "")
        if fold_of.setdefault(row.subject, fold) != fold:
            cause = f"line {row.line}: {row.subject!r} has another fold in an earlier row"
            raise refusal(manifest, cause, "Give all recordings of a subject the same fold")
    names = sorted(set(subjects))
    folds = sorted({fold_of[name] for name in names} - {""}, key=lambda fold: (len(fold), fold))
    return [
        Fold(
            training=tuple(name for name in names if fold_of[name] != fold),
            test=tuple(name for name in names if fold_of[name] == fold),
        )
        for fold in folds
    ]


def verbatim_recording(row: Row, radar: Radar) -> Recording:
    """Read an exported recording. Its references are already aligned and checked."""
    found = {name: row.settings.get(name) for name in REFERENCE_KINDS}
    found |= {name: _read(name, path) for name, path in row.files.items() if name in found}
    fitted = row.settings.get("clock", "").lower() == "fitted"
    return Recording(row.subject, radar, clock="fitted" if fitted else "shared", **found)


def write_references(truth: References, folder: Path, subfolder: str) -> dict[str, Any]:
    """Write the tables that `verbatim_recording` reads, and return the cells of their row."""
    (folder / subfolder).mkdir(parents=True)
    cells = truth.measured
    for name, value in truth.measured.items():
        if REFERENCE_KINDS[name].form != "mean":
            cells[name] = f"{subfolder}/{name}.csv"
            _write(name, value, folder / cells[name])
    return cells


def _read(name: str, path: Path) -> Any:
    form = REFERENCE_KINDS[name].form
    if form == "waveform":
        return plain_tables.read_waveform(path, cast(Kind, name))
    return plain_tables.read_times(path) if form == "times" else _MARK_TABLES[name][0](path)


def _write(name: str, value: Any, path: Path) -> None:
    form = REFERENCE_KINDS[name].form
    if form == "waveform":
        # The shortest digits of a single-precision number read back as another number.
        value = replace(value, values=value.values.astype(np.float64))
        plain_tables.write_waveform(value, path, cast(Kind, name))
    elif form == "marks":
        _MARK_TABLES[name][1](value, path)
    else:
        plain_tables.write_times(value, path)
