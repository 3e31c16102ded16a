"""Synchronisation by a pulse put on an electrode as the radar starts (VI-B)."""

import numpy as np

from benchmark.recording import Waveform
from methods.grisot2023.constants import PAPER


def with_impulse(ecg: Waveform, at_s: float) -> Waveform:
    """Lead II as the paper's circuit would leave it, with the pulse at `at_s` on the ECG's clock.

    The paper starts its ECG early to catch the pulse, so a later one is extended back that far.
    """
    early = max(0, round((ecg.start_s + PAPER.ecg_head_start_s) * ecg.rate_hz))
    lead = np.pad(np.nan_to_num(ecg.main_lead), (early, 0), "edge")
    extended = Waveform(lead, ecg.rate_hz, ecg.start_s - early / ecg.rate_hz)
    high = (extended.times_s >= at_s) & (extended.times_s < at_s + PAPER.impulse_s)
    return Waveform(lead + PAPER.impulse_mv * high, ecg.rate_hz, extended.start_s)


def impulse_time_s(ecg: Waveform) -> float | None:
    """When the first derivative first passes its threshold; None if it never does."""
    fronts = np.flatnonzero(np.diff(ecg.main_lead) > PAPER.front_mv)
    return ecg.start_s + (int(fronts[0]) + 0.5) / ecg.rate_hz if len(fronts) else None
