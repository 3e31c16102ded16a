"""The lines of metadata above a table's numbers: its sample rate, its units and its titles.

Devices write them as `Sample Rate,512 hertz`, `%Sample Rate = 250 Hz` or `Interval=<tab>0.004 s`.

Units may also stand as `Units;V;mV`, `Range= 10.000 mV` or the words `in microvolts`, and titles as
`ChannelTitle=`, `Labels:` or `First Column = SampleIndex`. A single value in hertz under a name in
another language is taken as the rate, with a warning.
"""

import csv
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from benchmark.formats.notices import warn
from benchmark.formats.tables.cells import is_missing
from benchmark.formats.tables.headers import known_columns
from benchmark.formats.tables.table import Table
from benchmark.formats.tables.units import (
    HERTZ,
    KNOWN,
    MILLIVOLTS,
    SECONDS,
    Label,
    label_of,
    unit_of,
)

VALUE = re.compile(
    r"[-+−]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?|\d+([-/.]\d+[-/.]\d|:\d)[-+\d.:/TZ ]*(,\d+)?"
)
"""A number, a date or a time of day."""
PAIR = re.compile(r'[#%;/"\s]*([^=:,;\t"]*)"?(?:[=:]"? *[\t,;]?|[,;\t])(.*)')
NUMBER = r"(?P<number>\d[\d.,]*(?<=\d)(?:e[-+]?\d+)?)"
HZ = r"k?hz|her[tz]\w*|hercios|герц|гц|ヘルツ|赫兹|赫茲|헤르츠"
RATE = re.compile(
    r"(?:sampl\w*[ _]?(?:rate|freq\w*)|frame[ _]?rate|\b(?:fs|fps|srate|(?<!\w )rate(?=.*hz)))"
    rf"[\W_]*(?:in )?(?P<before>{HZ}|sps)?\W*?{NUMBER}\s*(?P<after>{HZ})?"
)
PERIOD = re.compile(
    r"(?:^\W*|(?:sampl\w*|frame|time)[ _]?)(?:interval|period|increment|delta[ _]?[xt]|dt)"
    rf"[\W_]*(?P<before>[muµμ]?s(?:ec)?\b)?\W*?{NUMBER}\s*(?P<after>[^\W\d]+)?"
)
BARE_RATE = re.compile(
    rf"(?!.*(?:filt|notch|pass|mains|line|band|cut|carrier))\D+?{NUMBER}\s*(?P<after>{HZ})\W*"
)
"""A rate under a name in another language."""
TITLE_KEY = re.compile(r"(channel|column|signal|lead)s?(_?(title|name|label)s?)?|(title|label)s?")
UNIT_KEY = re.compile(r"((y|data|signal|channel|value)_)?units?(_?(name|label)s?)?")
PLACES = {"first_column": 0, "second_column": 1, "last_column": -1}
IN_VOLTS = re.compile(r"\bin ((?:micro|milli)volts?|[muµμ]V)\b")


class Pair(NamedTuple):
    key: str
    """The key as a stem. It is empty for a line that is not a key and a value."""
    values: list[str]


def headerless_start(lines: Sequence[str], stems: Collection[str]) -> int | None:
    """The first line of numbers, if the lines above it are metadata and end in no header."""
    filled = [at for at, line in enumerate(lines) if line.strip(' \t,;"') and line[0] not in "#%"]
    widths = [_widths(lines[at]) for at in filled]
    # A line of numbers among the metadata, such as a date, is not followed by more of its kind.
    shared = [{split for split in one if split[0] in dict(two)} for one, two in pairwise(widths)]
    first = next((at for at in range(len(shared)) if all(shared[at : at + 3])), None)
    if first is None or not any(line.strip() for line in lines[: filled[first]]):
        return None
    if first == 0:
        return filled[0]
    last = lines[filled[first - 1]]
    if _is_metadata(last, stems, single=any(width == 1 for _, width in shared[first])):
        return filled[first]
    for at in filled[max(0, first - 3) : first]:
        for mark, width in shared[first]:
            cells = _cells(lines[at], mark)
            fits = len(cells) == width or len(cells) > width > 1
            named = known_columns(cells, stems) and len(cells) >= width
            if named or (fits and lines[at] == last):
                return None
    return None if widths[first - 1] or known_columns(_cells(last), stems) else filled[first]


def described(table: Table, above: Sequence[str], stems: Collection[str]) -> Table:
    """`table` with what the lines `above` it say, where its own header is silent."""
    if not above:
        return table
    pairs, width = [_pair(line) for line in above], len(table.names)
    names, labels, rate_hz = list(table.names), list(table.labels), _rate_hz(above)
    ranges = []
    if not table.has_header:
        splits = [*map(_cells, above), _cells(above[-1], " ")]
        named = [cells for cells in splits if len(cells) == width and "=" not in "".join(cells)]
        titles = [cells for cells in named if known_columns(cells, stems)]
        titles += [values for key, values in pairs if TITLE_KEY.fullmatch(key)]
        for values in titles:
            # The titles leave out a first column of times.
            if 0 <= width - len(values) <= 2 and values and not any(map(VALUE.fullmatch, values)):
                names[width - len(values) :] = values
        for key, values in pairs:
            if key in PLACES and values and width > 1:
                names[PLACES[key]] = values[0]
        labels = [label_of(name) for name in names]
        ranges = [[v.rpartition(" ")[2] for v in values] for key, values in pairs if key == "range"]
        bare = [found for line in above if (found := BARE_RATE.fullmatch(line.lower()))]
        if not rate_hz and len(bare) == 1 and (rate_hz := _hertz(bare[0])):
            warn(table.path, f"its sample rate is taken from the line {bare[0][0].strip()!r}")
    units = [values for key, values in pairs if UNIT_KEY.fullmatch(key)] + ranges
    units += [values for _, values in pairs if len(values) == 1 and _is_voltage(values[0])]
    units += [said for said in map(IN_VOLTS.findall, above) if len(said) == 1]
    for values in units:
        if len(values) == 1:
            usable = KNOWN if width == 1 else KNOWN - SECONDS.keys()
            values = values * width * (unit_of(values[0]) in usable)
        for at, unit in zip(range(width)[::-1], map(unit_of, values[::-1]), strict=False):
            timing = re.search(r"time|^t$|sample|frame", labels[at].stem) and unit not in SECONDS
            if not labels[at].unit and not timing and re.fullmatch(r"[^\W\d][\w/]*", unit):
                labels[at] = Label(labels[at].stem, unit)
    return replace(table, names=tuple(names), labels=tuple(labels), rate_hz=rate_hz)


def _is_metadata(line: str, stems: Collection[str], single: bool) -> bool:
    """Whether the line above the numbers states something, and is no header or row of units."""
    if re.match(r"[^,;\t]*(=|: |:$)|\[\w{4,}\]$|\*{3}", line) or _rate_hz([line]):
        return True
    key, values = _pair(line)
    if UNIT_KEY.fullmatch(key):
        return any(unit_of(value) in KNOWN for value in values)
    # Above a single column, `Einheit,µV` is a pair. `time,mV` is a header anywhere.
    is_name = known_columns([key], stems) or label_of(key).unit
    return single and len(values) == 1 and not is_name and (key == "lead" or _is_voltage(values[0]))


def _is_voltage(text: str) -> bool:
    return unit_of(text) in MILLIVOLTS and text not in ("v", "V")


def _cells(line: str, mark: str = "") -> list[str]:
    """Split a line at `mark` or the likeliest separator, and drop empty cells at its end."""
    mark = mark or next((each for each in "\t;," if each in line), "\t")
    rows = csv.reader([line[:50_000].strip(" \n")], delimiter=mark, skipinitialspace=True)
    cells = [cell.strip() for cell in next(rows, [])]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _widths(line: str) -> set[tuple[str, int]]:
    """Each mark that splits the line into values, with their number. The last may be a label."""
    found = set()
    for mark in ";\t,| ":
        cells = _cells(re.sub(r"\s#.*", "", line), mark)
        labelled = mark != " " and len(cells) > 1 and re.match(r"[^\W\d]", cells[-1])
        values = [cell for cell in cells[: -1 if labelled else None] if not is_missing(cell)]
        if values and all(map(VALUE.fullmatch, values)):
            found.add((mark, len(cells)))
    return found


def _pair(line: str) -> Pair:
    found = PAIR.fullmatch(line.rstrip("\n"))
    if not found:
        return Pair("", [])
    # A decimal comma parts no values.
    values = _cells(re.sub(r"(?<=\d),(?=\d+ )", ".", found[2]))
    return Pair("_".join(filter(None, label_of(found[1]))), values)


def _rate_hz(lines: Sequence[str]) -> float | None:
    for line in map(str.lower, lines):
        if (found := RATE.search(line)) and (rate_hz := _hertz(found)):
            return rate_hz
    for line in map(str.lower, lines):
        if found := PERIOD.search(line):
            unit = unit_of(found["after"] or found["before"] or "")
            period = _number(found["number"])
            if period and (unit in SECONDS or (not unit and period < 1)):
                return float(f"{1 / (period * SECONDS.get(unit, 1.0)):.12g}")
    return None


def _hertz(found: re.Match[str]) -> float | None:
    scale = HERTZ.get(found["after"] or found.groupdict().get("before") or "", 1.0)
    number = found["number"]
    # Nothing here is sampled at 1.000 Hz, so that is a thousand.
    thousands = scale == 1 and re.fullmatch(r"[1-9][.,]\d{3}", number)
    return scale * _number(number) * (1e3 if thousands else 1) or None


def _number(text: str) -> float:
    """The number in `text`, or the first of a comma-separated list. It is 0 if there is none."""
    listed = "." in text or text.count(",") > 1
    try:
        return float(text.partition(",")[0] if listed else text.replace(",", "."))
    except ValueError:
        return 0.0
