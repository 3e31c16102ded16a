"""A table's cells, and their values. `tabular` reads one from a file."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from pathlib import Path
from typing import Any, Self
from unicodedata import normalize

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import FloatArray, IntArray
from benchmark.errors import InputError
from benchmark.formats.notices import listing, refusal, warn
from benchmark.formats.tables import cells
from benchmark.formats.tables.units import Label, label_of, ratio

SURVEY_ROWS = 2000
"""How many rows show how a table writes its numbers."""


def unnamed(column: int) -> str:
    """What a column is called in a table with no header."""
    return f"column {column + 1}"


@dataclass(frozen=True, eq=False)
class Table:
    """Cells as text, with no empty rows. A column is parsed only when it is asked for."""

    path: Path
    names: tuple[str, ...]
    labels: tuple[Label, ...]
    cells: NDArray[Any]
    """Shape (row, column)."""
    lines: IntArray
    """The line number of each row in the file."""
    units_in_cells: frozenset[int] = frozenset()
    """The columns whose unit is that of their first cell, since the header gives none."""
    semicolons: bool = False
    legacy_encoding: bool = False
    rate_hz: float | None = None
    """The sample rate that a line above the table states."""

    def __len__(self) -> int:
        return len(self.cells)

    @property
    def has_header(self) -> bool:
        return self.names[:1] != (unnamed(0),)

    @property
    def is_bare_list(self) -> bool:
        """Whether it is one column with no header."""
        return self.names == (unnamed(0),)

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
        foreign = dict.fromkeys(text for text in texts if not text.isascii())
        if self.legacy_encoding and foreign:
            cause = f"it is not UTF-8, and is read as Windows-1252: {listing(foreign, 3)}"
            warn(self.path, f"{cause}. If that is wrong, save it as UTF-8")
        return texts

    def numbers(self, column: int) -> FloatArray:
        """A column's values in its label's unit; NaN where a cell is empty, infinite or missing."""
        texts = self.cells[:, column]
        values = cells.bare_numbers(texts)
        separators = cells.separators(texts.tolist()) if values is None else set()
        if not separators:
            self._check_commas(column)
            self._check_thousands(column)
        if values is None:
            values = self._each(column, partial(self._quantity, column, separators), np.float64)
        return np.where(np.isfinite(values), values, np.nan)

    def samples(self, column: int) -> NDArray[Any]:
        """A column's values, as `numbers` gives them, but complex if the cells are."""
        if any(map(cells.COMPLEX.fullmatch, self.cells[:20, column].tolist())):
            return self._each(column, cells.complex_number, np.complex128)
        return self.numbers(column)

    def without_first_row(self) -> Self:
        return replace(self, cells=self.cells[1:], lines=self.lines[1:])

    def fault(self, row: int, column: int, cause: str, remedy: str) -> InputError:
        """An error about one cell."""
        where = f"line {self.lines[row]}, column {self.names[column]!r}"
        return refusal(self.path, f"{where}: {self.cells[row, column][:60]!r} {cause}", remedy)

    def _each(self, column: int, parse: Callable[[str], complex], kind: type) -> NDArray[Any]:
        values: NDArray[Any] = np.empty(len(self), kind)
        for row, cell in enumerate(self.cells[:, column].tolist()):
            try:
                values[row] = parse(cell)
            except ValueError:
                unit = self.labels[column].unit
                stated = column in self.units_in_cells or cells.split_unit(cell)[1]
                cause = f"is not a number in {unit}" if unit and stated else "is not a number"
                remedy = "Leave only a number there, or nothing, and put the unit in the header"
                raise self.fault(row, column, cause, remedy) from None
        return values

    def _quantity(self, column: int, separators: set[str], cell: str) -> float:
        number, unit = cells.split_unit(cell)
        if not unit and column in self.units_in_cells and not cells.is_missing(cell):
            raise ValueError("other cells state their unit")
        scale = ratio(unit, self.labels[column].unit) if unit else 1
        return scale * cells.real(number, separators)

    def _check_commas(self, column: int) -> None:
        """Refuse 1,234 unless something shows that the table has decimal commas."""
        texts = self.cells[:, column]
        commas = np.flatnonzero(np.strings.find(texts, ",") >= 0)
        if len(commas) and cells.THOUSANDS.fullmatch(cells.split_unit(texts[commas[0]])[0]):
            # Thousands of seconds or of gigahertz in every row would be absurd.
            decimal = self._decimal_commas or self.labels[column].unit in ("s", "ghz")
            if not decimal or (np.strings.find(texts, ".") >= 0).any():
                raise self._ambiguous(commas[0], column)

    def _check_thousands(self, column: int) -> None:
        survey = self.cells[:SURVEY_ROWS, column].tolist()
        if cells.counts_in_thousands(survey):
            marked = (row for row, cell in enumerate(survey) if cells.THOUSANDS.fullmatch(cell))
            raise self._ambiguous(next(marked), column)

    def _ambiguous(self, row: int, column: int) -> InputError:
        cause = "may have a decimal mark or a thousands separator"
        return self.fault(row, column, cause, "Save numbers as 1234.5, with no separator")

    @cached_property
    def _decimal_commas(self) -> bool:
        return self.semicolons or any(
            cells.COMMA_NUMBER.fullmatch(cell) and not cells.THOUSANDS.fullmatch(cell)
            for cell in self.cells[:SURVEY_ROWS].ravel().tolist()
        )
