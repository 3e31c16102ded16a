"""The ensemble averaged beat, its aortic closure, and LVET (II-D)."""

import numpy as np
from scipy import signal

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.cycles import cut_beats
from benchmark.dsp.peaks import refine_peaks
from methods.xia2020.acceleration import Raw
from methods.xia2020.constants import PAPER
from methods.xia2020.filters import third_order_integral

PROFILE_LEVEL = 0.7
"""A maximum belongs to the diastolic profile if it reaches this share of the profile's highest."""
PROFILE_REACH_S = 0.06


def ejection_time_s(raw: Raw, openings: Times) -> float | None:
    """LVET: from AO to AC on the average of the beats. None if no AC can be identified."""
    lags_s = np.arange(round((PAPER.diastole_s[1] + 0.1) * PAPER.rate_hz)) / PAPER.rate_hz
    beats = cut_beats(np.where(raw.interfered, np.nan, raw.values), PAPER.rate_hz, openings, lags_s)
    if len(beats) < 2:
        return None
    return aortic_closure_s(beats.mean(axis=0), float(np.median(np.diff(openings))))


def aortic_closure_s(ensemble: FloatArray, period_s: float) -> float | None:
    """The first maximum of the diastolic profile, in a beat that starts at AO."""
    envelope = third_order_integral(ensemble, PAPER.integration_s)
    earliest_s, latest_s = PAPER.diastole_s[0], min(PAPER.diastole_s[1], 0.65 * period_s)
    bursts, _ = signal.find_peaks(envelope)
    bursts = bursts[(bursts >= earliest_s * PAPER.rate_hz) & (bursts <= latest_s * PAPER.rate_hz)]
    if not len(bursts):
        return None
    maxima, _ = signal.find_peaks(ensemble, height=0)
    centre = bursts[envelope[bursts].argmax()]
    maxima = maxima[np.abs(maxima - centre) <= PROFILE_REACH_S * PAPER.rate_hz]
    if not len(maxima):
        return None
    profile = maxima[ensemble[maxima] >= PROFILE_LEVEL * ensemble[maxima].max()]
    return float(refine_peaks(ensemble, profile)[0] / PAPER.rate_hz)
