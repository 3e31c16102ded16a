"""The plain tables of beats, fiducials, waveforms and offsets: read leniently, written exactly."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.formats.notices import refusal, warn
from benchmark.formats.signals import table_signals
from benchmark.formats.stamps import CALENDAR_S, TIME_STEMS, column_seconds
from benchmark.formats.table import Table, read_table
from benchmark.formats.units import SECONDS, factor
from benchmark.formats.waveforms import STEMS, Choice, Kind, pick_waveform
from benchmark.recording import POINTS, Fiducials, Waveform

EVENT_STEMS = (*TIME_STEMS, "beat_time", "beat_times", "beats", "r_peak", "r_peaks")
LONGEST_BEAT_S = 5.0
"""The longest step at which events' times with no unit are taken for seconds."""


def read_times(path: Path) -> Times:
    """`time_s`: rising beat times. A header with no rows means no beats."""
    return table_times(read_table(path, EVENT_STEMS))


def table_times(table: Table) -> Times:
    if table.find("point") is not None or table.find(*STEMS) is not None:
        cause = f"with columns {', '.join(table.names)}, this is not a table of beats"
        raise refusal(table.path, cause, "Give a table with one time_s a beat")
    return tidy_events(table.path, _event_seconds(table), "beats")


def read_fiducials(path: Path) -> Fiducials:
    """`point,time_s`: rising times of each point that occurs."""
    table = read_table(path, ("point", *TIME_STEMS))
    column = table.require("point")
    points = np.array([text.upper() for text in table.texts(column)], str)
    if (unknown := np.flatnonzero(~np.isin(points, POINTS))).size:
        raise table.fault(unknown[0], column, "is not a point", f"Use {', '.join(POINTS)}")
    times_s = _event_seconds(table)
    return {
        point: tidy_events(path, times_s[points == point], f"{point} marks")
        for point in POINTS
        if point in points
    }


def read_waveform(path: Path, kind: Kind) -> Waveform:
    """`time_s` and `scg`, `ecg` or limb leads. Empty cells and skipped times become NaN."""
    table = read_table(path, (*TIME_STEMS, *STEMS))
    table.require("time_s", *TIME_STEMS)
    return pick_waveform(table_signals(table), kind, Choice())[0]


def read_offsets(path: Path) -> FloatArray:
    """`offset_s`: one clock offset a row."""
    table = read_table(path, ("offset",))
    column = table.require("offset_s")
    offsets = table.numbers(column)
    if not len(offsets):
        raise refusal(path, "there is no offset below the header", "Add one")
    if np.isnan(offsets).any():
        raise table.fault(int(np.isnan(offsets).argmax()), column, "is no offset", "Give a number")
    return offsets * factor(path, table.names[column], table.labels[column].unit, SECONDS)


def require_one_clock(reference: Path, prediction: Path) -> None:
    """Refuse to compare a table of dates with one of seconds, which would score as all wrong."""
    if {_has_dates(reference), _has_dates(prediction)} == {True, False}:
        cause = f"only one of it and {reference} gives its times as dates"
        raise refusal(prediction, cause, "Give both in seconds since the radar's first frame")


def tidy_events(path: Path, times_s: FloatArray, what: str) -> Times:
    """Times that rise strictly, with a warning for each thing that had to be done to them."""
    known = times_s[np.isfinite(times_s)]
    if len(times_s) and not len(known):
        raise refusal(path, f"none of its {what} has a time", "Fill in the times")
    if len(known) < len(times_s):
        warn(path, f"{len(times_s) - len(known):,} {what} with no time are left out")
    if (back := np.flatnonzero(np.diff(known) < 0)).size:
        warn(path, f"time runs backwards after {known[back[0]]:.3f} s; the {what} were sorted")
    rising = np.unique(known)
    if len(rising) < len(known):
        warn(path, f"{len(known) - len(rising):,} repeated {what} count once")
    if len(rising) > 2 and not 0.02 < (step_s := np.median(np.diff(rising))) < 100:
        warn(path, f"its {what} are {step_s:.3g} s apart: check the unit of their times")
    return rising


def write_times(value: Times, path: Path) -> None:
    write_columns(path, ["time_s"], [value])


def write_fiducials(value: Fiducials, path: Path) -> None:
    events = sorted((float(time_s), point) for point, times in value.items() for time_s in times)
    _write_rows(path, ["point", "time_s"], ((point, time_s) for time_s, point in events))


def write_waveform(value: Waveform, path: Path, kind: Kind) -> None:
    names = ["time_s", *(value.leads or [kind])]
    write_columns(path, names, [value.times_s.round(9), *value.columns.T])


def write_offsets(value: FloatArray | float, path: Path) -> None:
    write_columns(path, ["offset_s"], [np.atleast_1d(value)])


def write_columns(path: Path, names: Sequence[str], columns: Sequence[FloatArray]) -> None:
    """Numbers with as many digits as it takes to read the same ones back."""
    _write_rows(path, names, zip(*(np.asarray(c).astype(str) for c in columns), strict=True))


def _write_rows(path: Path, names: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(names)
        writer.writerows(rows)


def _has_dates(path: Path) -> bool | None:
    """None if it has no times."""
    table = read_table(path, (*EVENT_STEMS, *STEMS, "point", "offset"))
    column = table.find(*EVENT_STEMS)
    if column is None or not len(table):
        return None
    return bool((column_seconds(table, column, np.inf) > CALENDAR_S).any())


def _event_seconds(table: Table) -> FloatArray:
    return column_seconds(table, table.require("time_s", *EVENT_STEMS), LONGEST_BEAT_S)
