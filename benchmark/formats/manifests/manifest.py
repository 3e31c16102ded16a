"""`recordings.csv`: one row a recording, with its files and what they do not say themselves.

Version 2 adds `heart_rate_bpm`, `drift_ppm`, `clock`, `offset_s=auto` and the columns of an
export. Version 3 adds `beat_labels`. All are optional, so a file states no version.
"""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any, get_args

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.errors import InputError
from benchmark.formats.manifests.paths import child_named, locate
from benchmark.formats.notices import refusal, warn
from benchmark.formats.radars.capture import RadarOptions, split_names
from benchmark.formats.reference_signals.heart_rates import PLAUSIBLE_BPM
from benchmark.formats.reference_signals.leads import Choice
from benchmark.formats.tables.cells import THOUSANDS, is_missing, split_unit
from benchmark.formats.tables.reader import read_table
from benchmark.formats.tables.table import Table
from benchmark.formats.tables.units import HERTZ, METRES, SECONDS, factor, label_of
from benchmark.recording import REFERENCE_NAMES, Clock

FORMAT_VERSION = 3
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
    "heart_rate_bpm": dict.fromkeys(("bpm", "1/min", "/min", "beats/min", ""), 1.0),
    "drift_ppm": {"ppm": 1.0, "": 1.0},
}
BOUNDS = {"heart_rate_bpm": PLAUSIBLE_BPM, "drift_ppm": (-100_000.0, 100_000.0)}
STEMS = {
    **{label_of(name).stem: name for name in ("subject", *FILES, *TEXTS, *NUMBERS)},
    **{f"{name}_{word}": name for name in FILES for word in ("file", "path")},
    **{name.removesuffix("s"): name for name in (*FILES, *TEXTS, "lanes")},
    "subject_id": "subject",
    "heart_rate": "heart_rate_bpm",
    "hr_bpm": "heart_rate_bpm",
    "drift": "drift_ppm",
}
"""The column that each spelling stands for."""
YES_NO = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}
AUTO = "auto"
SHEET_ERROR = re.compile(r"#(N/A|NV|[^\W\d][\w/ ]*[!?])|#{3,}|Err:\d{3}", re.IGNORECASE)
"""What a spreadsheet shows for a formula that failed."""


@dataclass(frozen=True)
class Row:
    subject: str
    line: int
    files: Mapping[str, Path]
    """The row's files by column name. An empty cell has no key."""
    settings: Mapping[str, Any]

    @property
    def tier(self) -> str:
        return str(self.settings.get("tier", "real")).lower()

    @property
    def fits_offset(self) -> bool:
        return self.settings.get("offset_s") == AUTO

    @property
    def clock(self) -> Clock:
        stated = self.settings.get("clock", "").lower()
        if stated and stated not in get_args(Clock):
            raise InputError(f"clock is {stated!r}, but must be shared or fitted")
        return "fitted" if self.fits_offset or stated == "fitted" else "shared"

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
    return next(filter(None, (child_named(folder, name) for name in NAMES)), None)


def read_manifest(path: Path) -> list[Row]:
    """Read the rows of a manifest, and check that each has a subject and that its files exist."""
    table = read_table(path, STEMS)
    subjects, radar = _subjects(table), table.require("radar", *_spellings("radar"))
    if not len(table):
        raise refusal(path, "it lists no recordings", "Add a row for each, below the header")
    _warn_of_mistakes(table)
    _check_formulas(table)
    files, settings = _columns(table, FILES), _text_columns(table)
    offset = table.find(*_spellings("offset_s"))
    texts = {name: table.texts(column) for name, column in (files | settings).items()}
    numbers = {name: _numbers(table, name, at) for name, at in _columns(table, NUMBERS).items()}
    rows = []
    for index, subject in enumerate(subjects):
        given = {name: text[index] for name, text in texts.items() if not is_missing(text[index])}
        if "radar" not in given:
            raise table.fault(index, radar, "is no file", "Name the radar's file in every row")
        paths = {name: locate(table, index, files[name]) for name in files if name in given}
        values = {name: float(n[index]) for name, n in numbers.items() if np.isfinite(n[index])}
        words = {name: given[name] for name in settings if name in given}
        if offset is not None and table.cells[index, offset].lower() == AUTO:
            words["offset_s"] = AUTO
        rows.append(Row(subject, int(table.lines[index]), paths, values | words))
        try:
            _check_settings(path, rows[-1])
        except InputError as error:
            raise refusal(path, f"line {rows[-1].line}: {error}", "Correct it") from None
    return rows


def _check_settings(path: Path, row: Row) -> None:
    row.radar_options()
    if row.clock == "fitted" and row.settings.get("clock", "").lower() == "shared":
        warn(path, f"line {row.line}: its offset_s is auto, so its clock is fitted and not shared")
    references = row.files.keys() & set(REFERENCE_NAMES)
    if row.fits_offset and references and not references & {"ecg", "beats"}:
        raise InputError("offset_s is auto, which needs an ecg or beats")


def _check_formulas(table: Table) -> None:
    """A failed formula is no empty cell: a default in place of its value would be scored."""
    for name, column in _columns(table, ("subject", *FILES, *TEXTS, *NUMBERS)).items():
        for row, cell in enumerate(table.cells[:, column].tolist()):
            if not SHEET_ERROR.fullmatch(cell) or name in EXPORTED:
                continue
            if name in (*REFERENCE_NAMES, "heart_rate_bpm") and is_missing(cell):
                warn(table.path, f"line {table.lines[row]}: {name} is {cell}, so it is not scored")
            else:
                remedy = "Correct its formula, or empty the cell if there is no value"
                raise table.fault(row, column, "is a spreadsheet's error", remedy)


def _text_columns(table: Table) -> dict[str, int]:
    """The text columns. A version 1 `clock` column with times of day is left out."""
    columns = _columns(table, TEXTS)
    if "clock" in columns:
        cells = [cell for cell in table.texts(columns["clock"]) if not is_missing(cell)]
        if cells and all(re.search(r"\d", cell) for cell in cells):
            warn(table.path, "the column 'clock' is ignored, as it says neither shared nor fitted")
            del columns["clock"]
    return columns


def _columns(table: Table, names: Collection[str]) -> dict[str, int]:
    found = {name: table.find(*_spellings(name)) for name in names}
    return {name: column for name, column in found.items() if column is not None}


def _spellings(name: str) -> list[str]:
    return [stem for stem, meant in STEMS.items() if meant == name]


def _numbers(table: Table, name: str, column: int) -> FloatArray:
    """A column's numbers, converted from the header's unit to the unit that `name` ends in."""
    factors, usual = NUMBERS[name], label_of(name).unit
    table = _with_bare_numbers(table, name, column)
    unit = table.labels[column].unit.strip("-") or usual
    values = table.numbers(column) * (factor(table.path, name, unit, factors) / factors[usual])
    low, high = BOUNDS.get(name, (-np.inf, np.inf))
    for row, cell in enumerate(table.cells[:, column].tolist()):
        if not is_missing(cell) and not low <= values[row] <= high:
            cause = f"is not between {low:,g} and {high:,g}" if name in BOUNDS else "is not finite"
            raise table.fault(row, column, cause, "Correct it, or empty the cell")
    if factors is HERTZ and (values <= 0).any():
        raise table.fault(int((values <= 0).argmax()), column, "is not positive", "Correct it")
    if unit == "hz":
        for row in np.flatnonzero(values < 10).tolist():
            if THOUSANDS.fullmatch(table.cells[row, column]):
                raise table.fault(row, column, "may be in thousands", "Write it as 2000, or as 2")
    return values


def _with_bare_numbers(table: Table, name: str, column: int) -> Table:
    """Remove `auto`, and the units that only manifests use, from a column's cells."""
    spare = {"offset_s": f"^{AUTO}$", "heart_rate_bpm": r"\s*bpm$", "drift_ppm": r"\s*ppm$"}
    if name not in spare:
        return table
    cells, labels = table.cells.copy(), list(table.labels)
    cells[:, column] = [re.sub(f"(?i){spare[name]}", "", cell) for cell in cells[:, column]]
    first = next((cell for cell in cells[:, column] if not is_missing(cell)), "")
    if not labels[column].unit and (unit := split_unit(first)[1]):
        labels[column] = labels[column]._replace(unit=unit)
        table = replace(table, units_in_cells=table.units_in_cells | {column})
    return replace(table, cells=cells, labels=tuple(labels))


def _subjects(table: Table) -> list[str]:
    column = table.require("subject", *_spellings("subject"))
    subjects = [" ".join(text.split()) for text in table.texts(column)]
    if table.legacy_encoding:
        # Windows-1252 has no letter for five bytes that other code pages use.
        subjects = [re.sub(r"[\x80-\x9f]", lambda c: f"%{ord(c[0]):X}", s) for s in subjects]
    spellings: dict[str, str] = {}
    for index, subject in enumerate(subjects):
        if not subject or len(subject) > 100 or re.search(r"[\x00-\x1f\x7f-\x9f]", subject):
            remedy = "Name the person in every row, in plain text of up to 100 characters"
            raise table.fault(index, column, "is no subject", remedy)
        if (other := spellings.setdefault(subject.casefold(), subject)) != subject:
            remedy = (
                "Spell each person's name in one way. Otherwise that person "
                "is in both training and test data"
            )
            raise table.fault(index, column, f"differs from {other!r} only in case", remedy)
    return subjects


def _warn_of_mistakes(table: Table) -> None:
    for name, label in zip(table.names, table.labels, strict=True):
        near = get_close_matches(label.stem, STEMS.keys() - set(EXPORTED), n=1, cutoff=0.72)
        if near and label.stem not in STEMS:
            warn(table.path, f"the column {name!r} is ignored. Did you mean {STEMS[near[0]]!r}?")
