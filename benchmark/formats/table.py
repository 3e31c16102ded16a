"""One reader for every table, however a person or a spreadsheet saved it."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, time
from functools import cached_property
from itertools import chain, islice
from pathlib import Path
from typing import Any, Self, TypeAlias
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import FloatArray, IntArray
from benchmark.errors import InputError
from benchmark.formats import limits
from benchmark.formats.notices import listing, parsing, refusal
from benchmark.formats.text import UNDECODED, read_text
from benchmark.formats.units import KNOWN, Label, label_of, unit_of

Row: TypeAlias = tuple[int, list[str]]
"""A line's number, from 1, and its cells."""

TEXT = np.dtypes.StringDType()
DELIMITERS = (";", "\t", ",", "|", " ")
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
HEADER_LINES = 200
"""How far down the header may be."""
MISSING = ["", "-", "na", "n/a", "nan", "null", "none", "#n/a", "#div/0!", "#value!", "#num!"]
NUMBER_START = re.compile(r"\s*[-+−]?[.,]?\d")
COMMA_NUMBER = re.compile(r"[-+]?\d*,\d+(e[-+]?\d+)?", re.IGNORECASE)
THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+")


@dataclass(frozen=True, eq=False)
class Table:
    """Cells as text, with no empty rows. A column is parsed only when it is asked for."""

    path: Path
    names: tuple[str, ...]
    labels: tuple[Label, ...]
    cells: NDArray[Any]
    """Shape (row, column)."""
    lines: IntArray
    """Where each row is in the file."""
    semicolons: bool = False

    def __len__(self) -> int:
        return len(self.cells)

    def find(self, *stems: str) -> int | None:
        """The column with the first of `stems` that occurs."""
        for stem in stems:
            found = [column for column, label in enumerate(self.labels) if label.stem == stem]
            if len({self.labels[column] for column in found}) < len(found):
                cause = f"two columns are called {self.names[found[0]]!r}"
                raise refusal(self.path, cause, "Remove or rename one")
            if found:
                return found[0]
        return None

    def require(self, name: str, *other_stems: str) -> int:
        column = self.find(label_of(name).stem, *other_stems)
        if column is None:
            cause = f"there is no column {name!r}; its columns are {listing(self.names)}"
            raise refusal(self.path, cause, f"Put {name} in the header, above its values")
        return column

    def texts(self, column: int) -> list[str]:
        texts = [normalize("NFC", cell) for cell in self.cells[:, column]]
        for row, text in enumerate(texts):
            if UNDECODED in text:
                raise self.fault(row, column, "is in an unknown encoding", "Save it as UTF-8")
        return texts

    def numbers(self, column: int) -> FloatArray:
        """A column's values; NaN where a cell is empty, infinite or marked as missing."""
        cells = self.cells[:, column]
        try:
            values: FloatArray = cells.astype(np.float64)
        except ValueError:
            values = self._untidy_numbers(column)
        return np.where(np.isfinite(values), values, np.nan)

    def without_first_row(self) -> Self:
        return replace(self, cells=self.cells[1:], lines=self.lines[1:])

    def fault(self, row: int, column: int, cause: str, remedy: str) -> InputError:
        """An error about one cell."""
        where = f"line {self.lines[row]}, column {self.names[column]!r}"
        return refusal(self.path, f"{where}: {self.cells[row, column][:60]!r} {cause}", remedy)

    def _untidy_numbers(self, column: int) -> FloatArray:
        cells = np.strings.replace(self.cells[:, column], "−", "-")
        commas = np.flatnonzero(np.strings.find(cells, ",") >= 0)
        if len(commas) and THOUSANDS.fullmatch(cells[commas[0]]):
            points = (np.strings.find(cells, ".") >= 0).any()
            # Thousands of seconds or of gigahertz in every row would be absurd.
            if points or not (self._decimal_commas or self.labels[column].unit in ("s", "ghz")):
                cause = "may have a decimal comma or a thousands separator"
                raise self.fault(commas[0], column, cause, "Save numbers as 1234.5")
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(np.strings.replace(cells, ",", ".").tolist()):
            try:
                values[row] = float(cell)
            except ValueError:
                if cell.lower() not in MISSING:
                    remedy = "Leave only a number there, or nothing; units go in the header"
                    raise self.fault(row, column, "is not a number", remedy) from None
        return values

    @cached_property
    def _decimal_commas(self) -> bool:
        return self.semicolons or any(
            COMMA_NUMBER.fullmatch(cell) and not THOUSANDS.fullmatch(cell)
            for cell in self.cells[:2000].ravel().tolist()
        )


def read_table(path: Path, stems: Collection[str]) -> Table:
    """A text table or a workbook. The header is the row that has most of `stems`."""
    if path.suffix.lower() in WORKBOOKS:
        return _read_workbook(path, stems)
    return parse_table(path, read_text(path, limits.TABLE_BYTES), stems)


def parse_table(path: Path, text: str, stems: Collection[str]) -> Table:
    """The table in `text`, split at the delimiter that makes most sense of its header."""
    head = list(islice(_lines(text), HEADER_LINES))
    with parsing(path, "a table"):
        splits = {mark: [_split(line, mark) for line in head] for mark in DELIMITERS}
        headers = {mark: _header(rows, stems) for mark, rows in splits.items()}
        mark = max(DELIMITERS, key=lambda mark: _fit(splits[mark], *headers[mark], mark))
        start = headers[mark][1]
        reader = csv.reader(
            islice(_lines(text), start, None), delimiter=mark, skipinitialspace=True, strict=True
        )
        table = _assemble(path, ((start + reader.line_num, cells) for cells in reader))
    return replace(table, semicolons=mark == ";" and len(table.names) > 1)


def _lines(text: str) -> Iterator[str]:
    """Lines one at a time; comments and the fences around pasted text count as empty."""
    for match in re.finditer(r"(?:```.*|# .*|(.+))\n?|\n", text):
        yield (match[1] or "").strip(" ") + "\n"


def _split(line: str, mark: str) -> list[str]:
    return next(csv.reader([line[:50_000]], delimiter=mark, skipinitialspace=True), [])


def _header(rows: Sequence[list[str]], stems: Collection[str]) -> tuple[int, int]:
    """How many of `stems` the header has, and its row. Of equals, the last is nearest the data."""
    found = [
        len({label_of(cell).stem for cell in row if _is_name(cell)} & set(stems)) for row in rows
    ]
    if any(found):
        return max((count, index) for index, count in enumerate(found))
    filled = [index for index, row in enumerate(rows) if "".join(row).strip()]
    data = next((index for index in filled if _is_data(rows[index])), 0)
    named = [index for index in filled if index < data and not _is_units(rows[index], rows[data])]
    return 0, named[-1] if named else min(filled, default=0)


def _is_name(cell: str) -> bool:
    return len(cell) < 100 and not NUMBER_START.match(cell) and unit_of(cell) not in ("s", "ms")


def _is_data(cells: Sequence[str]) -> bool:
    return all(NUMBER_START.match(cell) for cell in cells if cell.strip())


def _fit(rows: Sequence[list[str]], found: int, start: int, mark: str) -> tuple[bool, int, int]:
    """Orders delimiters. Blanks must also split the data, since names may hold blanks."""
    widths = [len(row) for row in rows[start:] if row][:3] or [0]
    return mark != " " or (len(set(widths)) == 1 < len(widths)), found, widths[0] * (mark != " ")


def _read_workbook(path: Path, stems: Collection[str]) -> Table:
    """The first of the sheets whose header has most of `stems`."""
    import openpyxl

    if path.suffix.lower() in (".xls", ".ods"):
        raise refusal(path, "this kind of workbook is not read", "Save it as .xlsx or .csv")
    limits.check_archive(path, limits.TABLE_BYTES)
    with parsing(path, "a workbook"), path.open("rb") as file:
        sheets = openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
        headers = [_header(list(islice(_sheet_rows(s), HEADER_LINES)), stems) for s in sheets]
        best = max(range(len(sheets)), key=lambda index: headers[index][0])
        rows = enumerate(_sheet_rows(sheets[best]), start=1)
        return _assemble(path, islice(rows, headers[best][1], None))


def _sheet_rows(sheet: Any) -> Iterator[list[str]]:
    # Some writers state a wrong size, to which openpyxl would cut or pad the rows.
    sheet.reset_dimensions()
    for row in sheet.iter_rows(values_only=True):
        yield [
            "" if cell is None else cell.isoformat() if isinstance(cell, date | time) else str(cell)
            for cell in row
        ]


def _assemble(path: Path, rows: Iterable[Row]) -> Table:
    """A table from its header, its row of units if it has one, and its data."""
    filled = (row for row in rows if "".join(row[1]).strip())
    head = list(islice(filled, 3))
    if not head:
        raise refusal(path, "there is no table in it", "Export it again")
    if _is_data(head[0][1]):
        names = [f"column {number}" for number in range(1, len(head[0][1]) + 1)]
    else:
        names = [name.strip() for name in head.pop(0)[1]]
    if len(names) > limits.TABLE_COLUMNS:
        cause = f"it has {len(names):,} columns, and the limit is {limits.TABLE_COLUMNS:,}"
        raise refusal(path, cause, "Put each signal in a column, with time running down")
    labels = [label_of(name) for name in names]
    if head and _is_units(head[0][1], head[-1][1]):
        for column, unit in enumerate(head.pop(0)[1][: len(names)]):
            labels[column] = Label(labels[column].stem, labels[column].unit or unit_of(unit))
    cells, lines = _gather(path, chain(head, filled), len(names))
    return Table(path, tuple(names), tuple(labels), cells, lines)


def _is_units(cells: Sequence[str], below: Sequence[str]) -> bool:
    if any(NUMBER_START.match(cell) or re.search(r"\.\w{3}", cell) for cell in cells):
        return False
    return all(unit_of(cell) in (*KNOWN, "", "-") for cell in cells) or any(
        unit_of(cell) in KNOWN and NUMBER_START.match(value)
        for cell, value in zip(cells, below, strict=False)
    )


def _gather(path: Path, rows: Iterator[Row], width: int) -> tuple[NDArray[Any], IntArray]:
    """Rows packed block by block, since Python's own strings would take four times the room."""
    blocks, lines = [np.empty((0, width), TEXT)], [np.empty(0, np.int64)]
    while block := list(islice(rows, 1 + 100_000 // width)):
        for line, cells in block:
            if len(cells) != width:
                if "".join(cells[width:]).strip():
                    cause = f"line {line} has {len(cells)} cells, but the header has {width}"
                    remedy = "With decimal commas, put semicolons between the cells"
                    raise refusal(path, cause, remedy)
                cells[:] = (cells + [""] * width)[:width]
        blocks.append(np.strings.strip(np.array([cells for _, cells in block], TEXT)))
        lines.append(np.array([line for line, _ in block]))
        if sum(part.size for part in blocks) > limits.TABLE_CELLS:
            raise refusal(path, f"it has over {limits.TABLE_CELLS:,} cells", "Split it")
    return np.concatenate(blocks), np.concatenate(lines)
