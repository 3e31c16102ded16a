"""Column names and the units in them: `Time (ms)`, `time_ms` and `TIME [msec]` are one."""

import math
import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from benchmark.formats.notices import refusal

GRAVITY_M_S2 = 9.80665

SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9, "min": 60.0}
MILLIVOLTS = {"mv": 1.0, "v": 1e3, "uv": 1e-3}
METRES = {"m": 1.0, "cm": 1e-2, "mm": 1e-3, "um": 1e-6}
METRES_PER_S2 = {"m/s2": 1.0, "cm/s2": 1e-2, "mm/s2": 1e-3, "g": GRAVITY_M_S2}
METRES_PER_S2["mg"] = GRAVITY_M_S2 / 1e3
HERTZ = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
RADIANS = {"rad": 1.0, "deg": math.pi / 180}
COUNTS = ("sample", "index")
FAMILIES = (SECONDS, MILLIVOLTS, METRES, METRES_PER_S2, HERTZ, RADIANS)
KNOWN = {*COUNTS, *(unit for family in FAMILIES for unit in family)}

SPELLINGS = (
    (r"[\s()\[\]^*']", ""),
    ("^(micro|μ)", "u"),
    ("^milli", "m"),
    ("^([mu])_v$", r"\1v"),
    ("^nano", "n"),
    ("sec(ond)?s?", "s"),
    ("^minutes?$", "min"),
    ("volts?$", "v"),
    ("met(er|re)s?", "m"),
    ("^radians?$", "rad"),
    ("^(degrees?|°)$", "deg"),
    ("^samples$", "sample"),
    ("(_s_?2|s-2|s2|/s/s)$", "/s2"),
    ("//", "/"),
)


class Label(NamedTuple):
    stem: str
    """Lower-case words joined by underscores."""
    unit: str
    """The unit in its standard spelling, or an empty string if there is none."""


@lru_cache(maxsize=1024)
def unit_of(text: str) -> str:
    """The standard spelling of a unit: `µV` gives `uv`, and `m/(s^2)` gives `m/s2`."""
    unit = unicodedata.normalize("NFKC", text).lower()
    for pattern, replacement in SPELLINGS:
        unit = re.sub(pattern, replacement, unit)
    return unit


@lru_cache(maxsize=1024)
def label_of(name: str) -> Label:
    """A column's name, split into what it holds and its unit."""
    name = unicodedata.normalize("NFKC", name).strip()
    name = re.sub(r"(?i)[(\[]((?:lead ?)?i{1,3}|lead ?\d)[)\]]", r" \1 ", name).strip()
    if bracketed := re.fullmatch(r"([^(\[]+)[(\[](.*)[)\]]", name):
        return Label("_".join(_words(bracketed[1])), unit_of(bracketed[2]))
    if (unit := unit_of(name)) in KNOWN:
        return Label("time" if unit in SECONDS else unit, unit)
    words = _words(name)
    for count in (3, 2, 1):
        unit = unit_of("_".join(words[-count:]))
        if unit in KNOWN:
            return Label("_".join(words[:-count]).removesuffix("_in"), unit)
    return Label("_".join(words), "")


def factor(
    path: Path, name: str, unit: str, factors: Mapping[str, float], setting: str = ""
) -> float:
    """What turns values in `unit` into the base unit of `factors`. `setting` can state it."""
    if unit not in factors:
        cause = f"the unit of {name!r} is {repr(unit) if unit else 'not given'}"
        remedy = f"End the name with one of: {', '.join(factors)}"
        raise refusal(path, cause, f"{remedy}; or set {setting}" if setting else remedy)
    return factors[unit]


def ratio(unit: str, other: str) -> float:
    """How many of `other` make one `unit`. Raises `ValueError` if they measure different things."""
    for family in (*FAMILIES, dict.fromkeys(COUNTS, 1.0)):
        if unit in family and other in family:
            return family[unit] / family[other]
    raise ValueError(f"{unit} cannot be turned into {other}")


def _words(name: str) -> list[str]:
    name = re.sub(r"(?<=[a-z]{3})(?=[A-Z])", " ", name)
    return re.findall(r"[^\W_]+", name.lower())
