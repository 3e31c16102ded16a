"""The rows that `export` writes, which say `verbatim`: they keep their names, folds and references.

In any other row the columns `recording` and `fold` are the lab's own notes, and are ignored.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path

from benchmark.datasets.folds import Fold
from benchmark.formats.manifests.manifest import YES_NO, Row
from benchmark.formats.notices import refusal
from benchmark.formats.reference_signals import plain_tables
from benchmark.radar import Radar
from benchmark.recording import Recording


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
    """Those of the column `fold`, if all rows are exported. A subject with none only trains."""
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
    """Its references were aligned and checked before the export, and are taken as they are."""
    files = row.files
    return Recording(
        row.subject,
        radar,
        plain_tables.read_waveform(files["ecg"], "ecg") if "ecg" in files else None,
        plain_tables.read_waveform(files["scg"], "scg") if "scg" in files else None,
        plain_tables.read_times(files["beats"]) if "beats" in files else None,
        plain_tables.read_fiducials(files["fiducials"]) if "fiducials" in files else None,
        row.settings.get("heart_rate_bpm"),
        "fitted" if row.settings.get("clock", "").lower() == "fitted" else "shared",
    )
