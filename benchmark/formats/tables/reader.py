"""One reader for every table, however a person, a program or a spreadsheet saved it."""

import csv
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import date, time
from io import StringIO
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import IntArray
from benchmark.formats import limits
from benchmark.formats.notices import listing, parsing, refusal, warn
from benchmark.formats.tables.cells import NUMBER_START, is_missing, split_unit
from benchmark.formats.tables.encoding import decode
from benchmark.formats.tables.headers import (
    HEADER_LINES,
    Header,
    find_header,
    is_data,
    is_units,
    known_columns,
)
from benchmark.formats.tables.metadata import VALUE, described, headerless_start
from benchmark.formats.tables.table import Table, unnamed
from benchmark.formats.tables.units import Label, label_of, unit_of

Row: TypeAlias = tuple[int, list[str]]
"""A line's number, from 1, and its cells."""

TEXT = np.dtypes.StringDType()
DELIMITERS = (";", "\t", ",", "|", " ")
WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
LINE = re.compile(r"(?:```.*|[#%] .*|[|+ :]*---[-|+ :]*$|(.+))\n?|\n", re.MULTILINE)
"""Comments, and the fences and rules of pasted text, leave the group empty."""
LAST_COMMENT = re.compile(r"(?:[#%].*\n|\n)*[#%] (.*)\n+(?=[^#%\n])")
FIRST_ROW_NAME = re.compile(r'(".*")\n("\d+"([ ;\t]).*)')
"""Matches a table with row names, unless commas separate its cells, which is ambiguous."""


def read_table(path: Path, stems: Collection[str]) -> Table:
    """A text table or a workbook. The header is the row that has most of `stems`."""
    if path.suffix.lower() in WORKBOOKS:
        return _read_workbook(path, stems)
    text, legacy = decode(path, limits.TABLE_BYTES)
    return replace(parse_table(path, text, stems), legacy_encoding=legacy)


def parse_table(path: Path, text: str, stems: Collection[str]) -> Table:
    """The table in `text`, split at the delimiter that makes most sense of its header."""
    text = _without_row_names(_with_header_uncommented(text, stems))
    above = [line.rstrip("\n") for line in islice(StringIO(text[:1_000_000]), HEADER_LINES)]
    with parsing(path, "a table"):
        if (first := headerless_start(above, stems)) is not None:
            text = _numbers_only(path, text, above[:first])
        start = first or 0
        head = list(islice(_lines(text), start, start + HEADER_LINES))
        splits = {mark: [_split(line, mark) for line in head] for mark in DELIMITERS}
        headers = {
            mark: Header(0, 0) if first else find_header(rows, stems)
            for mark, rows in splits.items()
        }
        mark = max(DELIMITERS, key=lambda mark: _fit(splits[mark], headers[mark], mark))
        start += headers[mark].row
        reader = csv.reader(
            islice(_lines(text), start, None), delimiter=mark, skipinitialspace=True, strict=True
        )
        table = _assemble(path, ((start + reader.line_num, cells) for cells in reader), bool(first))
        table = described(table, above[:start], stems)
    return replace(table, semicolons=mark == ";" and len(table.names) > 1)


def _numbers_only(path: Path, text: str, metadata: Sequence[str]) -> str:
    """Remove remarks beside the numbers. Refuse repeated metadata, which starts a new recording."""
    opening = re.match(r"[^=:,;\t]*", next(line for line in metadata if line.strip()))
    if opening and re.match(r"[^\W\d]", opening[0]):
        below = sum(len(line) + 1 for line in metadata)
        if (again := text.find(f"\n{opening[0]}", below)) >= 0:
            line = text.count("\n", 0, again) + 2
            cause = f"another recording begins at line {line}"
            raise refusal(path, cause, "Split the file there, and keep the lines above each part")
    return re.sub(r"(?m)(?<=\d)[ \t]+#.*", "", text) if "#" in text else text


def _with_header_uncommented(text: str, stems: Collection[str]) -> str:
    """`numpy.savetxt` writes the header as the last comment above the numbers."""
    comment = LAST_COMMENT.match(text, 0, 100_000)
    if not comment or not NUMBER_START.match(text, comment.end()):
        return text
    if not any(known_columns(comment[1].split(mark), stems) for mark in DELIMITERS):
        return text
    return text[: comment.start(1) - 2] + text[comment.start(1) :]


def _without_row_names(text: str) -> str:
    """R's `write.table` begins each row with its number in quotes, and gives these no header."""
    if not (top := FIRST_ROW_NAME.match(text, 0, 100_000)):
        return text
    header, row, mark = top.groups()
    surplus = _split(row, mark)[len(_split(header, mark)) :]
    if len(surplus) != 1 or not surplus[0].strip():
        return text
    return re.sub(rf'\n"\d+"{mark}', "\n", text)


def _lines(text: str) -> Iterator[str]:
    for match in LINE.finditer(text):
        yield (match[1] or "").strip(" ") + "\n"


def _split(line: str, mark: str) -> list[str]:
    return next(csv.reader([line[:50_000]], delimiter=mark, skipinitialspace=True), [])


def _fit(rows: Sequence[list[str]], header: Header, mark: str) -> tuple[bool, int, int]:
    """Orders delimiters. Blanks must also split the data, since names and dates hold blanks."""
    filled = [row for row in rows[header.row :] if row] or [[]]
    top = filled[:3]
    if mark == "," and is_data(top[0]) and _has_decimal_commas([",".join(row) for row in filled]):
        return False, 0, 0
    if mark != " ":
        return True, header.found, len(top[0])
    numbers = all(VALUE.fullmatch(cell.strip()) for cell in top[0] if cell.strip())
    return len({len(row) for row in top}) == 1 < len(top), header.found, len(top[0]) * numbers


def _has_decimal_commas(lines: Sequence[str]) -> bool:
    """Whether lines with no header use decimal commas, as `0,5<tab>1,5` and `4,08` do."""
    if all(re.fullmatch(r"-?\d+(,\d+)?", line) for line in lines):
        return any(re.search(r",0\d|^-0,|^[^,]+$", line) for line in lines)
    return bool(re.search(r"\d[\t; ]+-?\d+,\d+(?![:\d])", lines[0]))


def _read_workbook(path: Path, stems: Collection[str]) -> Table:
    """The first of the sheets whose header has most of `stems`."""
    import openpyxl

    if path.suffix.lower() in (".xls", ".ods"):
        raise refusal(path, "this kind of workbook is not read", "Save it as .xlsx or .csv")
    limits.check_archive(path, limits.TABLE_BYTES)
    with parsing(path, "a workbook"), path.open("rb") as file:
        sheets = openpyxl.load_workbook(file, read_only=True, data_only=True).worksheets
        headers = [find_header(list(islice(_sheet_rows(s), HEADER_LINES)), stems) for s in sheets]
        most = max(header.found for header in headers)
        best, *rivals = (at for at, header in enumerate(headers) if header.found == most)
        if most and rivals:
            others = listing(sheets[at].title for at in rivals)
            warn(path, f"only its sheet {sheets[best].title!r} is read, and not {others}")
        above = ["\t".join(row) for row in islice(_sheet_rows(sheets[best]), HEADER_LINES)]
        start = (first := headerless_start(above, stems)) or headers[best].row
        rows = enumerate(_sheet_rows(sheets[best]), start=1)
        table = _assemble(path, islice(rows, start, None), bool(first))
        return described(table, above[:start], stems)


def _sheet_rows(sheet: Any) -> Iterator[list[str]]:
    # Some writers state a wrong size, to which openpyxl would cut or pad the rows.
    sheet.reset_dimensions()
    for row in sheet.iter_rows(values_only=True):
        yield [
            "" if cell is None else cell.isoformat() if isinstance(cell, date | time) else str(cell)
            for cell in row
        ]


def _assemble(path: Path, rows: Iterable[Row], headerless: bool) -> Table:
    """A table from its header, its row of units if it has one, and its data."""
    filled = (row for row in rows if "".join(row[1]).strip().strip(",;"))
    head = list(islice(filled, 3))
    if not head:
        raise refusal(path, "there is no table in it", "Export it again")
    if is_data(first := head[0][1]) or headerless:
        header = []
        names = [unnamed(at) for at in range(len(first) - (not first[-1].strip()))]
    else:
        header = list(head.pop(0)[1])
        names = [name.strip() for name in header]
    if len(names) > limits.TABLE_COLUMNS:
        cause = f"it has {len(names):,} columns, and the limit is {limits.TABLE_COLUMNS:,}"
        raise refusal(path, cause, "Put each signal in one column, with one row for each sample")
    labels = [label_of(name) for name in names]
    if head and header and is_units(head[0][1], head[-1][1]):
        for column, unit in enumerate(head.pop(0)[1][: len(names)]):
            unit = labels[column].unit or unit_of(unit).strip("-")
            labels[column] = Label(labels[column].stem, unit)
    # Files that were joined, and loggers that were restarted, repeat the header.
    data = (row for row in chain(head, filled) if row[1] != header)
    cells, lines = _gather(path, data, len(names))
    inner = {at: _first_unit(cells[:, at]) for at, label in enumerate(labels) if not label.unit}
    labels = [Label(label.stem, inner.get(at, label.unit)) for at, label in enumerate(labels)]
    with_units = frozenset(at for at, unit in inner.items() if unit)
    return Table(path, tuple(names), tuple(labels), cells, lines, with_units)


def _first_unit(column: NDArray[Any]) -> str:
    filled = (cell for cell in column[:HEADER_LINES].tolist() if not is_missing(cell))
    return split_unit(next(filled, ""))[1]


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
