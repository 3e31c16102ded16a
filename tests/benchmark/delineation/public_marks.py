"""The cardiologists' marks in LUDB and MIT-BIH, and one scorer for any delineator."""

import numpy as np
import wfdb

from benchmark.delineation import MARKS
from tasks.metrics.matching import count_matches, match

LUDB_RATE_HZ = 500
MITDB_RATE_HZ = 360
LUDB_WAVES = {
    "p": ("p_on", "p_peak", "p_off"),
    "N": ("qrs_on", "r_peak", "qrs_off"),
    "t": ("t_on", "t_peak", "t_off"),
}
MITDB_BEATS = list("NLRBAaJSVrFejnE/fQ?")


def was_tuned_on(number):
    return number % 4 == 1


def read_ludb(folder, lead):
    """{record number: (ECG, {mark: times})}"""
    records = {}
    for header in sorted(folder.rglob("*.hea")):
        name = str(header.with_suffix(""))
        ecg = wfdb.rdrecord(name, channel_names=[lead]).p_signal[:, 0]
        records[int(header.stem)] = ecg, _wave_marks(wfdb.rdann(name, lead))
    return records


def _wave_marks(notes):
    """A wave is written as `(`, its symbol, `)`; a few lack a bracket."""
    marks = {mark: [] for wave in LUDB_WAVES.values() for mark in wave}
    for at, symbol in enumerate(notes.symbol):
        if symbol in LUDB_WAVES:
            for mark, place, wanted in zip(
                LUDB_WAVES[symbol], (at - 1, at, at + 1), ("(", symbol, ")"), strict=True
            ):
                if notes.symbol[place : place + 1] == [wanted]:
                    marks[mark].append(notes.sample[place] / LUDB_RATE_HZ)
    return {mark: np.array(times) for mark, times in marks.items()}


def read_mitdb(folder):
    """{record name: (first channel, beat times)}"""
    records = {}
    for header in sorted(folder.glob("*.hea")):
        name = str(header.with_suffix(""))
        notes = wfdb.rdann(name, "atr")
        beats = notes.sample[np.isin(notes.symbol, MITDB_BEATS)] / MITDB_RATE_HZ
        records[header.stem] = wfdb.rdrecord(name, channels=[0]).p_signal[:, 0], beats
    return records


def score_waves(records, delineator):
    """{mark: (share found, mean absolute error in ms, precision)}, one to one within 150 ms."""
    pairs = [(truth, delineator(ecg, LUDB_RATE_HZ)) for ecg, truth in records]
    return {mark: _score_mark(mark, pairs) for mark in MARKS}


def _score_mark(mark, pairs):
    errors_s, marked, offered = [], 0, 0
    for truth, found in pairs:
        times = np.sort(np.asarray(found[mark], dtype=float))
        times = times[np.isfinite(times)]
        partner = match(truth[mark], times)
        errors_s.extend(times[partner[partner >= 0]] - truth[mark][partner >= 0])
        marked += len(partner)
        # The first and last beats of a record are not marked, so nothing there is an invention.
        first_s, last_s = truth["r_peak"][[0, -1]]
        unmatched = np.delete(times, partner[partner >= 0])
        offered += np.sum(partner >= 0) + np.sum((unmatched > first_s) & (unmatched < last_s))
    return len(errors_s) / marked, 1000 * np.mean(np.abs(errors_s)), len(errors_s) / offered


def score_beats(records, detector):
    """Sensitivity and precision over all beats of `records`."""
    pairs = [(truth, detector(ecg, MITDB_RATE_HZ)) for ecg, truth in records]
    hits = sum(count_matches(truth, found) for truth, found in pairs)
    return hits / sum(len(truth) for truth, _ in pairs), hits / sum(
        len(found) for _, found in pairs
    )
