"""Reference beats from marks, flags, intervals or an ECG, on their file's own clock."""

from dataclasses import replace
from functools import partial
from itertools import permutations
from pathlib import Path

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.delineation.detection import r_peaks
from benchmark.formats.notices import listing, refusal, warn
from benchmark.formats.reference_signals.interval_logs import (
    INTERVAL,
    INTERVAL_STEMS,
    interval_column,
    read_log,
)
from benchmark.formats.reference_signals.interval_sums import (
    BLUETOOTH_HZ,
    Beats,
    Log,
    own_times,
    summed,
)
from benchmark.formats.reference_signals.leads import Choice
from benchmark.formats.reference_signals.plain_tables import (
    BEAT_STEMS,
    EVENT_STEMS,
    LONGEST_BEAT_S,
    are_flags,
    flag_rows,
    implausible_gap_s,
    is_a_heart_rate_log,
    table_times,
    tidy_events,
)
from benchmark.formats.reference_signals.quality import LOWEST_RATE_HZ
from benchmark.formats.tables.cells import bare_numbers
from benchmark.formats.tables.reader import read_table
from benchmark.formats.tables.table import Table
from benchmark.formats.tables.timestamps import CALENDAR_S, TIME_STEMS, to_seconds
from benchmark.formats.tables.units import COUNTS, label_of, unit_of
from benchmark.formats.timeseries.channels import Channel, Signals, table_signals
from benchmark.formats.timeseries.reader import binary_reader, open_signals, signal_files
from benchmark.formats.timeseries.wfdb_annotations import is_annotation_file, wfdb_beats
from benchmark.recording import Waveform

USUAL_INTERVAL_S = (0.25, 2.5)


def read_beats(path: Path, choice: Choice) -> tuple[Times, bool]:
    """Rising beat times, and whether they were read from a clock."""
    return read_stamped_beats(path, choice)[:2]


def read_stamped_beats(path: Path, choice: Choice) -> Beats:
    """Read beats as `read_beats` does, with the start time that an interval log's stamps give."""
    beats = _read(path, choice)
    if gap_s := implausible_gap_s(beats.times_s):
        remedy = "Set beats_channels, beats_unit or beats_rate_hz in recordings.csv"
        raise refusal(path, f"as it is read, its beats are {gap_s:.3g} s apart", remedy)
    steps_s = np.diff(beats.times_s)
    if len(steps_s) > 10 and (beats.times_s % 1 == 0).all() and np.ptp(steps_s):
        cause = (
            "its times are whole seconds, so they are the time stamps of packets and not beat times"
        )
        remedy = "If a column holds the intervals, call it rr_ms or rr_s, according to its unit"
        raise refusal(path, cause, remedy)
    return beats._replace(times_s=tidy_events(path, beats.times_s, "beats"))


def read_plain_beats(path: Path) -> Times:
    """A reference that comes with no manifest: a table of beat times, or of intervals."""
    table = read_table(path, (*EVENT_STEMS, *INTERVAL_STEMS))
    if (beats := _from_unnamed_log(table, Choice())) is not None:
        return tidy_events(path, beats.times_s, "beats")
    if (column := interval_column(table)) is None or _has_marks(table, Choice()):
        return tidy_events(path, table_times(table), "beats")
    times_s, clocked, start_s = _from_log(table, column, Choice())
    if not clocked:
        where = "at 0" if start_s is None else "placed by its stamps, which may be late"
        warn(path, f"its intervals are summed, with the first beat {where}")
    return tidy_events(path, times_s + (start_s or 0.0), "beats")


def beat_files(path: Path) -> tuple[Path, ...]:
    """Annotations take their rate from the record's header."""
    header = path.with_suffix(".hea")
    if header.is_file() and is_annotation_file(path):
        return path, header
    return signal_files(path)


def scorable(path: Path, beats: Times) -> Times | None:
    if len(beats) < 2:
        warn(path, "fewer than two beats are found in it, so its beats are not scored")
        return None
    return beats


def beats_of_ecg(path: Path, ecg: Waveform) -> Times | None:
    """Detect the R peaks of a recording that has no marks. Call `mask_unusable` first."""
    if ecg.rate_hz < LOWEST_RATE_HZ:
        warn(path, f"at {ecg.rate_hz:g} Hz its ECG is too coarse to be checked or to time beats")
    return scorable(path, ecg.start_s + r_peaks(ecg.main_lead, ecg.rate_hz))


def _read(path: Path, choice: Choice) -> Beats:
    if not (is_binary := binary_reader(path)) and is_annotation_file(path):
        return Beats(wfdb_beats(path), False)
    if not is_binary and not choice.channels:
        return _from_table(read_table(path, (*EVENT_STEMS, *INTERVAL_STEMS)), choice)
    stems = [label_of(name).stem for name in choice.channels]
    signals = open_signals(path, stems)
    if len(stems) == 1 and (table := signals.table) is not None:
        # A column of times is no channel, but may be named all the same.
        name = choice.channels[0]
        name = name if name in table.names else signals.named(name).name
        if table.names.count(name) == 1:
            column = table.names.index(name)
            label, read = table.labels[column], partial(table.numbers, column)
            if INTERVAL.fullmatch(label.stem) or _are_intervals(read()):
                return _from_log(table, column, choice)
            return Beats(*_from_channel(signals, Channel(name, label, read), choice))
    return Beats(*_from_signals(signals, choice))


def _from_table(table: Table, choice: Choice) -> Beats:
    if (beats := _from_unnamed_log(table, choice)) is not None:
        return beats
    marks, intervals = table.find(*EVENT_STEMS, *COUNTS), interval_column(table)
    if intervals is not None and not _has_marks(table, choice):
        return _from_log(table, intervals, choice)
    described = bool(choice.unit or choice.rate_hz)
    if table.is_bare_list and _are_intervals(table.numbers(0)):
        message = "it has no header and its values do not increase, so it is read as intervals"
        warn(table.path, message)
        return _from_log(table, 0, choice)
    if marks is None and len(table.names) == 1 and (described or _are_large_steps(table, 0)):
        marks = 0
    if marks is None and len(table.names) > 1:
        cause = f"there is no column 'time_s'; its columns are {listing(table.names)}"
        remedy = "Call the beats' times time_s, or name their column under beats_channels"
        raise refusal(table.path, cause, f"{remedy} in recordings.csv")
    if marks is None or not (
        described
        or table.labels[marks].unit in COUNTS
        or (table.labels[marks].stem not in TIME_STEMS and _are_large_steps(table, marks))
    ):
        beats = Beats(table_times(table), True)
    else:
        column = Channel(table.names[marks], table.labels[marks], partial(table.numbers, marks))
        beats = Beats(*_from_channel(table_signals(table), column, choice))
    if len(beats.times_s) == len(table) > 10:
        _refuse_stamps(table, beats.times_s)
    return beats


def _are_large_steps(table: Table, column: int) -> bool:
    """Whether marks lie too far apart for seconds, and so need a unit or a rate."""
    values = bare_numbers(table.cells[:, column])
    if values is None or len(values) < 3:
        return False
    return bool(np.median(np.diff(values)) > LONGEST_BEAT_S)


def _from_unnamed_log(table: Table, choice: Choice) -> Beats | None:
    """Columns with no header, of which one holds intervals and another their running sum."""
    if table.has_header:
        return None
    columns = [bare_numbers(column) for column in table.cells.T[:8]]
    for times, intervals in permutations([each for each in columns if each is not None], 2):
        if not _are_intervals(intervals):
            continue
        in_ms = np.nanmedian(intervals) > LONGEST_BEAT_S
        intervals_s = intervals / (choice.rate_hz or (1e3 if in_ms else 1))
        for times_s in (times, times / (choice.rate_hz or 1e3)):
            if own_times(Log(table.path, intervals_s, times_s, table.lines)):
                unit = "samples" if choice.rate_hz else "ms" if in_ms else "s"
                warn(table.path, f"it has no header, and is read as times and intervals in {unit}")
                # A sum that begins with a whole interval counts from a beat at 0.
                whole = abs(intervals_s[0] / np.nanmedian(intervals_s) - 1) < 0.3
                from_zero = whole and abs(times_s[0] - intervals_s[0]) < 1e-3
                return Beats(np.append(0, times_s) if from_zero else times_s, True)
    return None


def _refuse_stamps(table: Table, times_s: FloatArray) -> None:
    """Refuse the times of a log whose other columns show that they are not those of beats."""
    if is_a_heart_rate_log(table, times_s):
        cause = "it logs a heart rate, and its times are not beat times"
        raise refusal(table.path, cause, "Give the mean rate as heart_rate_bpm in recordings.csv")
    for column, name in enumerate(table.names):
        if (values := bare_numbers(table.cells[:, column])) is None or not _are_intervals(values):
            continue
        log = Log(table.path, values / 1e3, times_s, table.lines)
        keeps_pace = abs(np.nansum(log.intervals_s[1:]) - np.ptp(times_s)) < 0.05 * np.ptp(times_s)
        if keeps_pace and not own_times(log):
            cause = f"{name!r} seems to hold intervals, and the times beside them are not beats"
            remedy = "If the column holds intervals, call it rr_ms. Otherwise remove it"
            raise refusal(table.path, cause, remedy)


def _has_marks(table: Table, choice: Choice) -> bool:
    """Whether a column beside the intervals flags the beats, or gives their sample numbers."""
    if (column := table.find(*EVENT_STEMS)) is None:
        return False
    flags = table.find(*BEAT_STEMS, "beat", "is_beat")
    if flags not in (None, column) and len(np.unique(table.cells[:, flags])) == 2 < len(table):
        return True
    stem, unit = table.labels[column]
    return unit in COUNTS or bool(choice.rate_hz and stem in BEAT_STEMS and stem != "beats")


def _are_intervals(values: FloatArray) -> bool:
    """Whether a series goes up and down around a heart's period, in seconds or milliseconds."""
    known = values.real[np.isfinite(values)]
    if len(known) < 5 or np.mean(np.diff(known) > 0) > 0.8 or are_flags(known):
        return False
    low, usual, high = np.quantile(known, [0.2, 0.5, 0.8])
    usual_s = usual / 1e3 if usual > LONGEST_BEAT_S else usual
    return bool(USUAL_INTERVAL_S[0] < usual_s < USUAL_INTERVAL_S[1] and high < 2 * low)


def _from_log(table: Table, column: int, choice: Choice) -> Beats:
    name, (stem, unit) = table.names[column], table.labels[column]
    if stem.replace("_", "") == "rrdata":  # Movesense's name, which its API defines in ms.
        unit = unit or "ms"
    if choice.rate_hz == BLUETOOTH_HZ and "s" not in (unit, unit_of(choice.unit)):
        choice, unit = replace(choice, unit=""), ""
    in_seconds = partial(_seconds, table.path, name, unit, choice=choice, intervals=True)
    return read_log(table, column, in_seconds, choice.rate_hz)


def _from_signals(signals: Signals, choice: Choice) -> tuple[FloatArray, bool]:
    found = signals.chosen(choice.channels)
    found = found or signals.matching("|".join(BEAT_STEMS))
    if not found and len(signals.clocks) == 1:
        return next(iter(signals.clocks.values()))().times_s, True
    found = found or signals.matching(INTERVAL.pattern) or list(signals.channels)
    if len(found) != 1:
        cause = f"it is not clear which of {signals.listing()} holds the beats"
        raise refusal(signals.path, cause, "Name it under beats_channels in recordings.csv")
    return _from_channel(signals, found[0], choice)


def _from_channel(signals: Signals, channel: Channel, choice: Choice) -> tuple[FloatArray, bool]:
    values = channel.read().real.ravel().astype(np.float64)
    if are_flags(values):
        flags, rate_hz, start_s = signals.sampled([channel], "beats", choice.rate_hz)
        return (start_s or 0.0) + flag_rows(flags[:, 0]) / rate_hz, start_s is not None
    intervals = bool(INTERVAL.fullmatch(channel.label.stem)) or _are_intervals(values)
    values_s = _seconds(signals.path, channel.name, channel.label.unit, values, choice, intervals)
    if not intervals:
        return values_s, True
    if not (values_s > 0).all():
        cause = f"value {(values_s > 0).argmin() + 1} of {channel.name!r} is no interval"
        raise refusal(signals.path, cause, "Split the recording there")
    return summed(values_s), False


def _seconds(
    path: Path, name: str, unit: str, values: FloatArray, choice: Choice, intervals: bool
) -> FloatArray:
    """Marks or intervals. With no unit they are seconds only if no other unit would fit."""
    unit = unit_of(choice.unit) or unit
    if choice.rate_hz and unit in (*COUNTS, ""):
        return values / choice.rate_hz
    if unit in COUNTS:
        raise refusal(path, f"{name!r} counts samples", "Give beats_rate_hz in recordings.csv")
    known = values[np.isfinite(values)]
    steps = known if intervals else np.diff(known)
    if not unit and len(known) > 2 and known[0] < CALENDAR_S and np.median(steps) > LONGEST_BEAT_S:
        remedy = "End its name with _ms or _s; or set beats_unit in recordings.csv, or "
        remedy += "beats_rate_hz if it counts samples"
        raise refusal(path, f"{name!r} has no unit, and is unlikely to be in seconds", remedy)
    return to_seconds(path, name, values, unit, LONGEST_BEAT_S)
