"""Contact references from any supported file, on that file's own clock."""

from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np

from benchmark.arrays import Times
from benchmark.formats.exports import INTERVAL_STEMS, interval_beats
from benchmark.formats.notices import refusal, warn
from benchmark.formats.physiology import wfdb_beats
from benchmark.formats.plain import EVENT_STEMS, LONGEST_BEAT_S, table_times, tidy_events
from benchmark.formats.sources import READERS, open_signals
from benchmark.formats.stamps import to_seconds
from benchmark.formats.table import read_table
from benchmark.formats.units import COUNTS, label_of, unit_of
from benchmark.formats.waveforms import STEMS, Choice, Kind, pick_waveform
from benchmark.recording import Waveform

ANNOTATIONS = (".atr", ".qrs", ".ecg", ".ann")
USUAL_SPAN = {"ecg": (0.02, 30.0, "mV"), "scg": (0.002, 30.0, "m/s²")}
"""Bounds on the distance between a signal's 1st and 99th percentiles."""


def read_reference(path: Path, kind: Kind, choice: Choice) -> tuple[Waveform, bool]:
    """An ECG in mV or an SCG in m/s², and whether its start was read from a clock."""
    stems = (*STEMS, *(label_of(name).stem for name in choice.channels))
    waveform, clocked = pick_waveform(open_signals(path, stems), kind, choice)
    waveform = _without_empty_leads(waveform)
    known = waveform.main_lead[np.isfinite(waveform.main_lead)]
    if not len(known) or np.ptp(known) == 0:
        cause = f"its {kind.upper()} is {'flat' if len(known) else 'all NaN or empty'}"
        raise refusal(path, cause, "Export it again, or leave it out")
    low, high, unit = USUAL_SPAN[kind]
    if not low < (span := np.ptp(np.percentile(known, [1, 99]))) < high:
        warn(path, f"its {kind.upper()} spans {span:.3g} {unit}; if that is wrong, set {kind}_unit")
    return waveform, clocked


def read_beats(path: Path, choice: Choice) -> tuple[Times, bool]:
    """Beat times from marks or intervals, and whether they were read from a clock."""
    if path.suffix.lower() in ANNOTATIONS:
        return tidy_events(path, wfdb_beats(path), "beats"), False
    if path.suffix.lower() in READERS or choice.channels:
        return tidy_events(path, _channel_times(path, choice), "beats"), True
    table = read_table(path, (*EVENT_STEMS, *INTERVAL_STEMS))
    intervals = table.find(*INTERVAL_STEMS)
    if intervals is not None and table.find(*EVENT_STEMS) is None:
        return interval_beats(table, intervals), False
    marks = table.find(*EVENT_STEMS, *COUNTS)
    if marks is not None and (choice.unit or table.labels[marks].unit in COUNTS):
        unit = unit_of(choice.unit) or table.labels[marks].unit
        times_s = _marks_s(path, table.names[marks], table.numbers(marks), unit, choice)
        return tidy_events(path, times_s, "beats"), True
    return table_times(table), True


def beat_files(path: Path) -> tuple[Path, ...]:
    """Annotations take their rate from the record's header."""
    header = path.with_suffix(".hea")
    return (path, header) if path.suffix.lower() in ANNOTATIONS and header.is_file() else (path,)


def _without_empty_leads(waveform: Waveform) -> Waveform:
    filled = np.asarray(np.isfinite(waveform.columns).any(axis=0))
    if filled.all() or not filled.any():
        return waveform
    leads = tuple(compress(waveform.leads, filled))
    return replace(waveform, values=waveform.columns[:, filled], leads=leads)


def _channel_times(path: Path, choice: Choice) -> Times:
    signals = open_signals(path, [label_of(name).stem for name in choice.channels])
    found = [signals.named(name) for name in choice.channels]
    found = found or signals.matching("|".join(EVENT_STEMS)) or list(signals.channels)
    if signals.stamps and not found:
        return signals.stamps().times_s
    if len(found) != 1:
        cause = f"it is not clear which of {signals.listing()} holds the beats"
        raise refusal(path, cause, "Name it under beats_channels in recordings.csv")
    marks, unit = found[0].read().real.ravel(), unit_of(choice.unit) or found[0].label.unit
    return _marks_s(path, found[0].name, marks.astype(np.float64), unit, choice)


def _marks_s(path: Path, name: str, marks: Times, unit: str, choice: Choice) -> Times:
    if choice.rate_hz and unit in (*COUNTS, ""):
        return marks / choice.rate_hz
    if unit in COUNTS:
        raise refusal(path, f"{name!r} counts samples", "Give beats_rate_hz in recordings.csv")
    return to_seconds(path, name, marks, unit, LONGEST_BEAT_S)
