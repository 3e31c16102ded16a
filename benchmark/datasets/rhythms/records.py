"""The beats of the MIT-BIH Arrhythmia and Atrial Fibrillation Databases, with their labels."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from benchmark.arrays import BoolArray, Times
from benchmark.datasets.base import Item
from benchmark.datasets.real import originals
from benchmark.downloads.catalogue import RHYTHMS
from benchmark.downloads.pinned import pinned_recordings
from benchmark.dsp.hrv import PAUSE_S, relative_lengths
from benchmark.formats.timeseries.wfdb_annotations import BEAT_SYMBOLS

RATES_HZ = {"mitdb": 360.0, "afdb": 250.0}
SAME_PERSON = {"mitdb/201": "mitdb/202"}

PREMATURE_SYMBOLS, VENTRICULAR_SYMBOLS, JUNCTIONAL_SYMBOLS = (
    list("AaJSVr"),
    list("VrEF"),
    ["J", "j"],
)
BLOCKED_P_WAVE = "x"
FAST_RUNS = ["(SVTA", "(VT"]
"""WFDB's names of supraventricular and ventricular tachycardia."""

SHORTEST_DETECTED_S, LONGEST_DETECTED = 0.25, 1.8
"""In afdb, an interval under 0.25 s or over 1.8 times the local median may be an error."""


@dataclass(frozen=True, eq=False)
class LabelledBeats:
    """Beat times, and for each label a flag for each beat."""

    times_s: Times
    flags: dict[str, BoolArray]

    def part(self, kept: BoolArray | slice, origin_s: float = 0.0) -> Self:
        flags = {name: flag[kept] for name, flag in self.flags.items()}
        return type(self)(self.times_s[kept] - origin_s, flags)


def source_records() -> list[str]:
    """The names of all records that `data fetch rhythms` gets, such as "mitdb/100"."""
    return list(pinned_recordings(RHYTHMS.name))


def person_of(record: str) -> str:
    """One name for all the records of a person."""
    return SAME_PERSON.get(record, record)


def read_record(record: str) -> LabelledBeats:
    """All beats of a record.

    Besides the names in `BEAT_LABELS`, the flags are `atrial_kick` and `doubtful`. A doubtful beat
    ends an interval that may be an error of the source. afdb does not give the type of a beat, so
    its beats are never flagged as premature or ventricular.
    """
    import wfdb

    originals.verified(RHYTHMS, Item(record, record))
    database, path = record.partition("/")[0], str(RHYTHMS.folder / record)
    notes = wfdb.rdann(path, "atr")
    marks = wfdb.rdann(path, "qrs") if database == "afdb" else notes
    is_beat = np.isin(marks.symbol, BEAT_SYMBOLS)
    samples, symbols = marks.sample[is_beat], np.array(marks.symbol)[is_beat]

    changes = np.flatnonzero(np.equal(notes.symbol, "+"))
    names = np.array(["", *(notes.aux_note[at].rstrip("\0") for at in changes)])
    rhythm = names[np.searchsorted(notes.sample[changes], samples, side="right")]
    blocked = marks.sample[np.equal(marks.symbol, BLOCKED_P_WAVE)]
    after_block = np.diff(np.searchsorted(blocked, samples), prepend=0) > 0

    times_s = samples / RATES_HZ[database]
    ventricular, fast_run = np.isin(symbols, VENTRICULAR_SYMBOLS), np.isin(rhythm, FAST_RUNS)
    premature = np.isin(symbols, PREMATURE_SYMBOLS) & ~np.isin(rhythm, [*FAST_RUNS, "(IVR", "(NOD"])
    no_p_wave = np.isin(rhythm, ["(AFIB", "(AFL", "(J"]) | np.isin(symbols, JUNCTIONAL_SYMBOLS)
    flags = {
        "sinus": (rhythm == "(N") & ~(premature | ventricular | no_p_wave | after_block),
        "premature": premature,
        "ventricular": ventricular,
        "bigeminy": np.isin(rhythm, ["(B", "(AB"]),
        "fibrillation": rhythm == "(AFIB",
        "block": (rhythm == "(BII") | after_block,
        "fast_run": fast_run,
        "atrial_kick": ~(ventricular | no_p_wave),
        "doubtful": _detector_errors(times_s) & (database == "afdb"),
    }
    return LabelledBeats(times_s, flags)


def _detector_errors(times_s: Times) -> BoolArray:
    intervals_s = np.diff(times_s)
    too_long = relative_lengths(intervals_s) > LONGEST_DETECTED
    return np.r_[False, too_long | (intervals_s < SHORTEST_DETECTED_S) | (intervals_s >= PAUSE_S)]
