"""Numbers as people and programs write them in a cell: `1,5`, `1,234.5`, `0.25 sec`, `1+2i`."""

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import FloatArray
from benchmark.formats.tables.units import KNOWN, unit_of

MISSING = ("", "-", "na", "n/a", "nan", "null", "none", "#n/a", "#div/0!", "#value!", "#num!")
NUMBER_START = re.compile(r"\s*['\[(]*[-+−]?[.,]?\d")
COMMA_NUMBER = re.compile(r"[-+]?\d*,\d+(e[-+]?\d+)?", re.IGNORECASE)
THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")
"""With one mark and three digits after it, a number can be read in two ways."""
GROUPED = re.compile(r"[-+−]?[1-9]\d{0,2}([.,'\u2019\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")
WITH_UNIT = re.compile(r"([-+−]?[\d.,]*\d(?:[eE][-+]?\d+)?|NaN)\s*((?![eE])[^\W\d].{0,15})")
COMPLEX = re.compile(r"\(?[-+]?[\d.]\S*? ?[-+] ?[\d.]\S*[ij]\)?")


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def bare_numbers(cells: NDArray[Any]) -> FloatArray | None:
    """The quick way, for a column with no units and no more than one mark in a cell."""
    with suppress(ValueError):
        return cells.astype(np.float64)
    cells = np.strings.replace(cells, ",", ".")
    for text in set(filter(is_missing, cells.tolist())):
        cells[cells == text] = "nan"
    with suppress(ValueError):
        return cells.astype(np.float64)
    return None


def split_unit(cell: str) -> tuple[str, str]:
    """`0.25 sec` gives `0.25` and `s`. A cell with no known unit comes back whole."""
    found = WITH_UNIT.fullmatch(cell)
    return (found[1], unit) if found and (unit := unit_of(found[2])) in KNOWN else (cell, "")


def separators(cells: Iterable[str]) -> set[str]:
    """The marks that some cell shows to part thousands, as `1,234.5` and `1,234,567` do."""
    numbers = (split_unit(cell)[0] for cell in cells)
    grouped = (GROUPED.fullmatch(number) for number in numbers if not THOUSANDS.fullmatch(number))
    return {found[1] for found in grouped if found}


def real(cell: str, separators: Collection[str] = ()) -> float:
    """Any comma or point but `separators` is the decimal mark. Raises `ValueError`."""
    cell = cell.replace("−", "-")
    if separators and (grouped := GROUPED.fullmatch(cell)) and grouped[1] in separators:
        cell = cell.replace(grouped[1], "")
    return float("nan") if is_missing(cell) else float(cell.replace(",", "."))


def complex_number(cell: str) -> complex:
    """Parse a complex number as MATLAB, NumPy or pandas writes it, or raise `ValueError`."""
    return complex("nan" if is_missing(cell) else re.sub(r"i(?=\)?$)", "j", cell.replace(" ", "")))


def counts_in_thousands(cells: Iterable[str]) -> bool:
    """Whether a column runs like 850, 1.650, 2.440: whole numbers that pass a thousand."""
    hundreds = thousands = False
    for cell in (cell.lstrip("+-") for cell in cells if cell):
        if not (cell.isdecimal() or THOUSANDS.fullmatch(cell)):
            return False
        hundreds |= len(cell) == 3
        thousands |= cell[1:2] in (".", ",")
    return hundreds and thousands
