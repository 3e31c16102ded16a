"""`recordings.csv`: one row a recording, with its files and what they do not say themselves."""

import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path, PureWindowsPath
from typing import Any
from unicodedata import normalize

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.errors import InputError
from benchmark.formats.notices import refusal, warn
from benchmark.formats.radars.capture import RadarOptions, split_names
from benchmark.formats.reference_signals.leads import Choice
from benchmark.formats.tables.cells import THOUSANDS, is_missing
from benchmark.formats.tables.reader import read_table
from benchmark.formats.tables.table import Table
from benchmark.formats.tables.units import HERTZ, METRES, SECONDS, factor, label_of
from benchmark.recording import REFERENCE_NAMES

NAMES = ("recordings.csv", "recordings.xlsx", "recordings.tsv", "recordings.txt")
SENSORS = ("ecg", "scg", "beats")
FILES = ("radar", "config", *REFERENCE_NAMES)
EXPORTED = ("verbatim", "recording", "fold")
TEXTS = (
    *(f"{source}_{what}" for source in ("radar", *SENSORS) for what in ("channels", "unit")),
    "iq_order",
    "reordered",
    "tier",
    "clock",
    *EXPORTED,
)
NUMBERS: dict[str, Mapping[str, float]] = {
    "carrier_ghz": HERTZ,
    "rate_hz": HERTZ,
    **{f"{sensor}_rate_hz": HERTZ for sensor in SENSORS},
    "offset_s": SECONDS,
    "min_range_m": METRES,
    "max_range_m": METRES,
    "lanes": {"": 1.0},
    "heart_rate_bpm": {"bpm": 1.0, "": 1.0},
}
STEMS = {
    **{label_of(name).stem: name for name in ("subject", *FILES, *TEXTS, *NUMBERS)},
    **{f"{name}_{word}": name for name in FILES for word in ("file", "path")},
    **{name.removesuffix("s"): name for name in (*FILES, *TEXTS, "lanes")},
    "subject_id": "subject",
}
"""The column that each spelling stands for."""
YES_NO = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


@dataclass(frozen=True)
class Row:
    subject: str
    line: int
    files: Mapping[str, Path]
    """By column; an empty cell has no key."""
    settings: Mapping[str, Any]

    @property
    def tier(self) -> str:
        return str(self.settings.get("tier", "real")).lower()

    def radar_options(self) -> RadarOptions:
        get = self.settings.get
        if (reordered := get("reordered", "").lower()) and reordered not in YES_NO:
            raise InputError(f"reordered is {reordered!r}, but must be yes or no")
        return RadarOptions(
            config=self.files.get("config"),
            rate_hz=get("rate_hz"),
            carrier_ghz=get("carrier_ghz"),
            channels=split_names(get("radar_channels", "")),
            unit=get("radar_unit", ""),
            lanes=get("lanes"),
            iq_order=get("iq_order", "").lower() or None,
            reordered=YES_NO.get(reordered),
            min_range_m=get("min_range_m"),
            max_range_m=get("max_range_m"),
        )

    def choice(self, sensor: str) -> Choice:
        get = self.settings.get
        channels = split_names(get(f"{sensor}_channels", ""))
        return Choice(channels, get(f"{sensor}_rate_hz"), get(f"{sensor}_unit", ""))


def find_manifest(folder: Path) -> Path | None:
    return next(filter(None, (_child(folder, name) for name in NAMES)), None)


def read_manifest(path: Path) -> list[Row]:
    """Its rows, each with a subject and with files that exist."""
    table = read_table(path, STEMS)
    subjects, radar = _subjects(table), table.require("radar", *_spellings("radar"))
    if not len(table):
        raise refusal(path, "it lists no recordings", "Add a row for each, below the header")
    _warn_of_mistakes(table)
    files, settings = _columns(table, FILES), _columns(table, TEXTS)
    texts = {name: table.texts(column) for name, column in (files | settings).items()}
    numbers = {name: _numbers(table, name, at) for name, at in _columns(table, NUMBERS).items()}
    rows = []
    for index, subject in enumerate(subjects):
        given = {name: text[index] for name, text in texts.items() if not is_missing(text[index])}
        if "radar" not in given:
            raise table.fault(index, radar, "is no file", "Name the radar's file in every row")
        paths = {name: _locate(table, index, files[name]) for name in files if name in given}
        values = {name: float(n[index]) for name, n in numbers.items() if np.isfinite(n[index])}
        words = {name: given[name] for name in settings if name in given}
        rows.append(Row(subject, int(table.lines[index]), paths, values | words))
        try:
            rows[-1].radar_options()
        except InputError as error:
            raise refusal(path, f"line {rows[-1].line}: {error}", "Correct it") from None
    return rows


def _columns(table: Table, names: Collection[str]) -> dict[str, int]:
    found = {name: table.find(*_spellings(name)) for name in names}
    return {name: column for name, column in found.items() if column is not None}


def _spellings(name: str) -> list[str]:
    return [stem for stem, meant in STEMS.items() if meant == name]


def _numbers(table: Table, name: str, column: int) -> FloatArray:
    """In the unit that `name` ends in, whichever the header states."""
    factors, usual = NUMBERS[name], label_of(name).unit
    unit = table.labels[column].unit or usual
    values = table.numbers(column) * (factor(table.path, name, unit, factors) / factors[usual])
    if factors is HERTZ and (values <= 0).any():
        raise table.fault(int((values <= 0).argmax()), column, "is not positive", "Correct it")
    if unit == "hz":
        for row in np.flatnonzero(values < 10).tolist():
            if THOUSANDS.fullmatch(table.cells[row, column]):
                raise table.fault(row, column, "may be in thousands", "Write it as 2000, or as 2")
    return values


def _subjects(table: Table) -> list[str]:
    column = table.require("subject", *_spellings("subject"))
    subjects = [" ".join(text.split()) for text in table.texts(column)]
    spellings: dict[str, str] = {}
    for index, subject in enumerate(subjects):
        if not subject or len(subject) > 100 or re.search(r"[\x00-\x1f\x7f-\x9f]", subject):
            remedy = "Name the person in every row, in plain text of up to 100 characters"
            raise table.fault(index, column, "is no subject", remedy)
        if (other := spellings.setdefault(subject.casefold(), subject)) != subject:
            remedy = "Spell one person one way, or the person is both trained and tested on"
            raise table.fault(index, column, f"differs from {other!r} only in case", remedy)
    return subjects


def _warn_of_mistakes(table: Table) -> None:
    for name, label in zip(table.names, table.labels, strict=True):
        near = get_close_matches(label.stem, STEMS.keys() - set(EXPORTED), n=1, cutoff=0.72)
        if near and label.stem not in STEMS:
            warn(table.path, f"the column {name!r} is ignored. Did you mean {STEMS[near[0]]!r}?")


def _locate(table: Table, row: int, column: int) -> Path:
    """The file that a cell names, also if it was typed on Windows or on another machine."""
    text, folder = str(table.cells[row, column]).strip("\"'"), table.path.parent
    if os.path.exists(folder / text):  # noqa: PTH110 - Path.exists raises on an overlong name
        return folder / text
    written = PureWindowsPath(text)
    starts = range(1, len(written.parts)) if written.anchor else [0]
    for start in starts:
        found: Path | None = folder
        for part in written.parts[start:]:
            found = found and (found / part if part == ".." else _child(found, part))
        if found:
            if start:
                warn(table.path, f"{text} is not on this machine; {found} is read instead")
            return found
    remedy = f"Paths are relative to {folder}; correct the path or remove the row"
    raise table.fault(row, column, "is not there", remedy)


def _child(folder: Path, name: str) -> Path | None:
    """What Windows or macOS would open, which ignore case and the way accents are stored."""
    if os.path.exists(folder / name):  # noqa: PTH110
        return folder / name
    wanted = normalize("NFC", name).casefold()
    children = sorted(folder.glob("*")) if folder.is_dir() else []
    alike = [child for child in children if normalize("NFC", child.name).casefold() == wanted]
    return alike[0] if len(alike) == 1 else None
