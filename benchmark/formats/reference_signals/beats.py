"""Reference beats from marks, flags, intervals or an ECG, on their file's own clock."""

from functools import partial
from pathlib import Path

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.delineation.detection import r_peaks
from benchmark.formats.notices import refusal, warn
from benchmark.formats.reference_signals.leads import Choice
from benchmark.formats.reference_signals.plain_tables import (
    BEAT_STEMS,
    EVENT_STEMS,
    LONGEST_BEAT_S,
    are_flags,
    flag_rows,
    implausible_gap_s,
    table_times,
    tidy_events,
)
from benchmark.formats.reference_signals.quality import LOWEST_RATE_HZ
from benchmark.formats.tables.reader import read_table
from benchmark.formats.tables.table import Table
from benchmark.formats.tables.timestamps import CALENDAR_S, TIME_STEMS, column_seconds, to_seconds
from benchmark.formats.tables.units import COUNTS, label_of, unit_of
from benchmark.formats.timeseries.channels import Channel, Signals, table_signals
from benchmark.formats.timeseries.reader import READERS, open_signals
from benchmark.formats.timeseries.wfdb_edf import wfdb_beats
from benchmark.recording import Waveform

ANNOTATIONS = (".atr", ".qrs", ".ecg", ".ann")
INTERVAL_STEMS = ("rr_interval", "rr_intervals", "pp_interval", "rr", "rri", "ibi")
STAMP_STEMS = ("phone_timestamp", *TIME_STEMS)
AGREEMENT_S = 0.02
"""Stamps that differ more from the intervals beside them tell when a packet arrived."""


def read_beats(path: Path, choice: Choice) -> tuple[Times, bool]:
    """Rising beat times, and whether they were read from a clock."""
    times_s, clocked = _read(path, choice)
    if gap_s := implausible_gap_s(times_s):
        remedy = "Set beats_channels, beats_unit or beats_rate_hz in recordings.csv"
        raise refusal(path, f"its beats come out {gap_s:.3g} s apart", remedy)
    return tidy_events(path, times_s, "beats"), clocked


def beat_files(path: Path) -> tuple[Path, ...]:
    """Annotations take their rate from the record's header."""
    header = path.with_suffix(".hea")
    return (path, header) if path.suffix.lower() in ANNOTATIONS and header.is_file() else (path,)


def scorable(path: Path, beats: Times) -> Times | None:
    if len(beats) < 2:
        warn(path, "fewer than two beats are found in it, so its beats are not scored")
        return None
    return beats


def beats_of_ecg(path: Path, ecg: Waveform) -> Times | None:
    """Its R peaks, for a recording with no marks. `mask_unusable` comes first."""
    if ecg.rate_hz < LOWEST_RATE_HZ:
        warn(path, f"at {ecg.rate_hz:g} Hz its ECG is too coarse to be checked or to time beats")
    return scorable(path, ecg.start_s + r_peaks(ecg.main_lead, ecg.rate_hz))


def _read(path: Path, choice: Choice) -> tuple[FloatArray, bool]:
    if path.suffix.lower() in ANNOTATIONS:
        return wfdb_beats(path), False
    if path.suffix.lower() in READERS or choice.channels:
        stems = [label_of(name).stem for name in choice.channels]
        return _from_signals(open_signals(path, stems), choice)
    return _from_table(read_table(path, (*EVENT_STEMS, *INTERVAL_STEMS)), choice)


def _from_table(table: Table, choice: Choice) -> tuple[FloatArray, bool]:
    marks, intervals = table.find(*EVENT_STEMS, *COUNTS), table.find(*INTERVAL_STEMS)
    if intervals is not None and not _times_agree(table, intervals, choice):
        return _summed_column(table, intervals, choice), False
    described = bool(choice.unit or choice.rate_hz)
    if marks is None and described and len(table.names) == 1:
        marks = 0
    if marks is None or not (described or table.labels[marks].unit in COUNTS):
        return table_times(table), True
    column = Channel(table.names[marks], table.labels[marks], partial(table.numbers, marks))
    return _from_channel(table_signals(table), column, choice)


def _from_signals(signals: Signals, choice: Choice) -> tuple[FloatArray, bool]:
    found = [signals.named(name) for name in choice.channels]
    found = found or signals.matching("|".join(BEAT_STEMS))
    if not found and len(signals.clocks) == 1:
        return next(iter(signals.clocks.values()))().times_s, True
    found = found or signals.matching("|".join(INTERVAL_STEMS)) or list(signals.channels)
    if len(found) != 1:
        cause = f"it is not clear which of {signals.listing()} holds the beats"
        raise refusal(signals.path, cause, "Name it under beats_channels in recordings.csv")
    return _from_channel(signals, found[0], choice)


def _from_channel(signals: Signals, channel: Channel, choice: Choice) -> tuple[FloatArray, bool]:
    values = channel.read().real.ravel().astype(np.float64)
    if are_flags(values):
        flags, rate_hz, start_s = signals.sampled([channel], "beats", choice.rate_hz)
        return (start_s or 0.0) + flag_rows(flags[:, 0]) / rate_hz, start_s is not None
    values_s = _seconds(signals.path, channel.name, channel.label.unit, values, choice)
    if channel.label.stem not in INTERVAL_STEMS:
        return values_s, True
    if not (values_s > 0).all():
        cause = f"value {(values_s > 0).argmin() + 1} of {channel.name!r} is no interval"
        raise refusal(signals.path, cause, "Split the recording there")
    return _summed(values_s), False


def _seconds(path: Path, name: str, unit: str, values: FloatArray, choice: Choice) -> FloatArray:
    """Marks or intervals. With no unit they are seconds only if no other unit would fit."""
    unit = unit_of(choice.unit) or unit
    if choice.rate_hz and unit in (*COUNTS, ""):
        return values / choice.rate_hz
    if unit in COUNTS:
        raise refusal(path, f"{name!r} counts samples", "Give beats_rate_hz in recordings.csv")
    known = values[np.isfinite(values)]
    steps = known if label_of(name).stem.endswith(INTERVAL_STEMS) else np.diff(known)
    if not unit and len(known) > 2 and known[0] < CALENDAR_S and np.median(steps) > LONGEST_BEAT_S:
        remedy = "Set beats_unit in recordings.csv, or beats_rate_hz if it counts samples"
        raise refusal(path, f"{name!r} has no unit, and is unlikely to be in seconds", remedy)
    return to_seconds(path, name, values, unit, LONGEST_BEAT_S)


def _times_agree(table: Table, intervals: int, choice: Choice) -> bool:
    """Whether a column of times marks the beats between which the intervals lie."""
    if (column := table.find(*EVENT_STEMS)) is None:
        return False
    if table.labels[column].unit in COUNTS or choice.unit or choice.rate_hz or len(table) < 4:
        return True
    steps_s, stated = (
        np.diff(column_seconds(table, column, LONGEST_BEAT_S)),
        table.numbers(intervals),
    )
    # Either unit will do, and an interval may stand beside its first beat or its second.
    return any(
        not np.mean(np.abs(steps_s - scale * part) > AGREEMENT_S) > 0.5
        for part in (stated[1:], stated[:-1])
        for scale in (1.0, 1e-3)
    )


def _summed_column(table: Table, column: int, choice: Choice) -> Times:
    name, unit = table.names[column], table.labels[column].unit
    intervals_s = _seconds(table.path, name, unit, table.numbers(column), choice)
    if (bad := np.flatnonzero(~(intervals_s > 0))).size:
        raise table.fault(bad[0], column, "is no interval", "Split the file there")
    beats = _summed(intervals_s)
    if (blocker := table.find("blocker")) is not None and table.numbers(blocker).any():
        warn(table.path, f"the sensor doubts {np.sum(table.numbers(blocker) > 0)} intervals")
    if len(table) and (clock := table.find(*STAMP_STEMS)) is not None:
        lag_s = column_seconds(table, clock, np.inf) - beats[1:]
        if (slip_s := np.nanmax(lag_s) - np.nanmin(lag_s)) > 2:
            cause = f"the summed intervals slip by {slip_s:.1f} s against the time stamps"
            warn(table.path, f"{cause}: beats may have been lost, which shifts all later ones")
    return beats


def _summed(intervals_s: FloatArray) -> Times:
    return np.concatenate([[0.0], np.cumsum(intervals_s)])
