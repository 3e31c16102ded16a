"""A contact ECG or SCG from any supported file, on that file's own clock."""

from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np

from benchmark.delineation.qrs import points_down
from benchmark.formats.notices import refusal, warn
from benchmark.formats.reference_signals.leads import STEMS, Choice, Kind, pick_waveform
from benchmark.formats.reference_signals.quality import mask_unusable
from benchmark.formats.tables.units import label_of
from benchmark.formats.timeseries.reader import open_signals
from benchmark.recording import Waveform

USUAL_SPAN = {"ecg": (0.02, 30.0, "mV"), "scg": (0.002, 30.0, "m/s²")}
"""Bounds on the distance between a signal's 1st and 99th percentiles."""


def read_reference(path: Path, kind: Kind, choice: Choice) -> tuple[Waveform, bool]:
    """An ECG in mV or an SCG in m/s², and whether its start was read from a clock.

    An ECG is NaN where it is unusable.
    """
    stems = (*STEMS, *(label_of(name).stem for name in choice.channels))
    waveform, clocked = pick_waveform(open_signals(path, stems), kind, choice)
    waveform = _without_empty_leads(waveform)
    known = waveform.main_lead[np.isfinite(waveform.main_lead)]
    if not len(known) or np.ptp(known) == 0:
        cause = f"its {kind.upper()} is {'flat' if len(known) else 'all NaN or empty'}"
        raise refusal(path, cause, "Export it again, or leave it out")
    if kind == "ecg":
        waveform = _without_empty_leads(mask_unusable(path, waveform))
        known = waveform.main_lead[np.isfinite(waveform.main_lead)]
        if not len(known):
            cause = "none of its ECG is usable: it is noise, clipped, or has no heartbeats"
            raise refusal(path, cause, "Check its channel and its sample rate, or leave it out")
        _note_polarity(path, waveform)
    low, high, unit = USUAL_SPAN[kind]
    if not low < (span := np.ptp(np.percentile(known, [1, 99]))) < high:
        cause = f"its {kind.upper()} spans {span:.3g} {unit}; if that is wrong, set {kind}_unit"
        codes = ". If these are raw ADC values, first scale them by the sensor's gain"
        warn(path, cause + codes * bool((known % 1 == 0).all()))
    return waveform, clocked


def _note_polarity(path: Path, ecg: Waveform) -> None:
    """Lead III points down in many healthy people."""
    if ecg.leads != ("lead_iii",) and points_down(ecg.main_lead, ecg.rate_hz):
        cause = "its QRS complexes point down, so the ECG may be inverted (electrodes swapped)"
        warn(path, f"{cause}. Its beats are not affected; its waveform is scored as it stands")


def _without_empty_leads(waveform: Waveform) -> Waveform:
    filled = np.asarray(np.isfinite(waveform.columns).any(axis=0))
    if filled.all() or not filled.any():
        return waveform
    leads = tuple(compress(waveform.leads, filled))
    return replace(waveform, values=waveform.columns[:, filled], leads=leads)
