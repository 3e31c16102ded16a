"""The plain tables of beats, fiducials, waveforms and offsets: read leniently, written exactly."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import FloatArray, IntArray, Times
from benchmark.formats.notices import listing, refusal, warn
from benchmark.formats.reference_signals.leads import STEMS, Choice, Kind, pick_waveform
from benchmark.formats.tables.cells import bare_numbers
from benchmark.formats.tables.reader import read_table
from benchmark.formats.tables.table import Table
from benchmark.formats.tables.timestamps import CALENDAR_S, TIME_STEMS, column_seconds
from benchmark.formats.tables.units import SECONDS, factor
from benchmark.formats.timeseries.channels import table_signals
from benchmark.recording import BEAT_LABELS, POINTS, BeatLabels, Fiducials, Waveform

BEAT_STEMS = ("beat_time", "beat_times", "beats", "r_peak", "r_peaks", "rpeaks", "ecg_r_peaks")
EVENT_STEMS = (*TIME_STEMS, *BEAT_STEMS)
HEART_RATE_STEMS = ("hr", "hr_bpm", "heart_rate", "heart_rate_bpm", "bpm")
BEAT_GAPS_S = (0.15, 10.0)
"""Bounds on the median time from one beat to the next."""
LONGEST_BEAT_S = 5.0
"""The longest step at which events' times with no unit are taken for seconds."""


def read_times(path: Path) -> Times:
    """`time_s`: rising beat times. A header with no rows means no beats."""
    return tidy_events(path, table_times(read_table(path, EVENT_STEMS)), "beats")


def table_times(table: Table) -> FloatArray:
    """The times of a table's beats as they stand: of every row, or of the flagged ones."""
    if _is_a_bare_list_of_beats(table):
        warn(table.path, "it has no header, and is read as beat times in seconds")
        return table.numbers(0)
    for column in map(table.find, (*BEAT_STEMS, "beat", "is_beat")):
        if column is not None and table.find(*TIME_STEMS) is not None:
            flags = np.isin(table.cells[:, column], ("1", "1.0", "1,0", "True", "TRUE", "true"))
            if are_flags(flags) and len(np.unique(table.cells[:, column])) == 2:
                return _event_seconds(table)[flag_rows(flags)]
    if table.find("point", "q", "displacement", *STEMS) is None:
        times_s = _event_seconds(table)
        if not _is_a_count(table, times_s) and not is_a_heart_rate_log(table, times_s):
            return times_s
    cause = f"with columns {listing(table.names)}, this is not a table of beats"
    raise refusal(table.path, cause, "Give a table with a column time_s and one row for each beat")


def are_flags(values: NDArray[Any]) -> bool:
    """Whether a series is 1 at the beats and 0 at the many samples between them."""
    known = values[np.isfinite(values)]
    return len(known) > 10 and bool(np.isin(known, (0, 1)).all() and 0 < known.mean() < 0.5)


def flag_rows(flags: NDArray[Any]) -> IntArray:
    """Where each run of ones begins."""
    return np.flatnonzero(np.diff((flags == 1).astype(int), prepend=0) == 1)


def read_fiducials(path: Path) -> Fiducials:
    """`point,time_s`: rising times of each point that occurs."""
    marks = _read_marks(path, "point", POINTS)
    return {point: tidy_events(path, marks[point], f"{point} marks") for point in marks}


def read_beat_labels(path: Path) -> BeatLabels:
    """`label,time_s`: rising times of the beats that carry each label."""
    marks = _read_marks(path, "label", BEAT_LABELS)
    return {label: np.unique(times_s[np.isfinite(times_s)]) for label, times_s in marks.items()}


def _read_marks(path: Path, heading: str, known: Sequence[str]) -> dict[str, Times]:
    table = read_table(path, (heading, *TIME_STEMS))
    column = table.require(heading)
    names = np.array([text.upper() for text in table.texts(column)], str)
    if (unknown := np.flatnonzero(~np.isin(names, [name.upper() for name in known]))).size:
        raise table.fault(unknown[0], column, f"is not a {heading}", f"Use {', '.join(known)}")
    times_s = _event_seconds(table)
    return {name: times_s[names == name.upper()] for name in known if name.upper() in names}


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


def read_stretches(path: Path) -> FloatArray:
    """`start_s,end_s`: one stretch of time a row. The result has shape (n, 2), and may be empty."""
    table = read_table(path, ("start", "end"))
    columns = [table.require(name) for name in ("start_s", "end_s")]
    scales = [factor(path, table.names[at], table.labels[at].unit, SECONDS) for at in columns]
    stretches_s = np.column_stack([table.numbers(at) for at in columns]) * scales
    if (wrong := np.flatnonzero(~(stretches_s[:, 0] <= stretches_s[:, 1]))).size:
        raise table.fault(wrong[0], columns[1], "does not follow a start", "Give both, in order")
    return stretches_s


def require_one_clock(reference: Path, prediction: Path) -> None:
    """Refuse to compare a table of dates with one of seconds, which would score as all wrong."""
    if {_has_dates(reference), _has_dates(prediction)} == {True, False}:
        cause = f"this file and {reference} use different clocks: only one gives its times as dates"
        raise refusal(prediction, cause, "Give both in seconds since the radar's first frame")


def implausible_gap_s(times_s: FloatArray) -> float | None:
    """The median time between distinct events, if no heart beats at that pace."""
    distinct = np.unique(times_s[np.isfinite(times_s)])
    if len(distinct) < 3:
        return None
    gap_s = float(np.median(np.diff(distinct)))
    return None if BEAT_GAPS_S[0] < gap_s < BEAT_GAPS_S[1] else gap_s


def tidy_events(path: Path, times_s: FloatArray, what: str) -> Times:
    """Sort the times and remove NaNs and repeats, with a warning for each kind of change."""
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
    if step_s := implausible_gap_s(rising):
        warn(path, f"its {what} are {step_s:.3g} s apart: check the unit of their times")
    return rising


def write_times(value: Times, path: Path) -> None:
    write_columns(path, ["time_s"], [value])


def write_fiducials(value: Fiducials, path: Path) -> None:
    _write_marks(value, path, "point")


def write_beat_labels(value: BeatLabels, path: Path) -> None:
    _write_marks(value, path, "label")


def _write_marks(value: dict[str, Times], path: Path, heading: str) -> None:
    events = sorted((float(time_s), name) for name, times in value.items() for time_s in times)
    _write_rows(path, [heading, "time_s"], ((name, time_s) for time_s, name in events))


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
    """Whether the table's times are calendar times, or None if it has no times."""
    table = read_table(path, (*EVENT_STEMS, *STEMS, "point", "offset"))
    column = 0 if table.is_bare_list else table.find(*EVENT_STEMS)
    if column is None or not len(table):
        return None
    return bool((column_seconds(table, column, np.inf) > CALENDAR_S).any())


def _is_a_bare_list_of_beats(table: Table) -> bool:
    """Whether it rises at a heart's pace in seconds, as no interval, count or millisecond does."""
    if not table.is_bare_list or (values := bare_numbers(table.cells[:, 0])) is None:
        return False
    steps = np.diff(values)
    if len(steps) < 2 or not (steps > 0).all() or (values % 1 == 0).all():
        return False
    return bool(BEAT_GAPS_S[0] < np.median(steps) <= LONGEST_BEAT_S)


def _is_a_count(table: Table, times_s: FloatArray) -> bool:
    """Whether a column such as `beats` only numbers them."""
    label = table.labels[table.require("time_s", *EVENT_STEMS)]
    unlike_time = label.stem in BEAT_STEMS and not label.unit
    return unlike_time and len(times_s) > 2 and bool((np.diff(times_s) == 1).all())


def is_a_heart_rate_log(table: Table, times_s: FloatArray) -> bool:
    """Whether its rows come at another pace than the rate that they state."""
    if (column := table.find(*HEART_RATE_STEMS)) is None or len(times_s) < 5:
        return False
    steps_s = np.diff(times_s)
    uneven_s, rate_bpm = np.abs(steps_s - np.median(steps_s)), table.numbers(column)[1:]
    # A phone's stamps jitter, so there only a clear difference counts.
    return any(
        np.mean(uneven_s < jitter_s) > 0.8 and np.mean(abs(steps_s * rate_bpm - 60) > off) > 0.5
        for jitter_s, off in ((0.01, 2), (0.1, 6))
    )


def _event_seconds(table: Table) -> FloatArray:
    return column_seconds(table, table.require("time_s", *EVENT_STEMS), LONGEST_BEAT_S)
