"""A predicted ECG lead beside the true one, beat by beat, as the ECG papers compare them."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.delineation import delineate
from benchmark.dsp.filters import bandpass, resample
from benchmark.ladders.declaration import Answer
from benchmark.ladders.events import nearest
from benchmark.numerics.interpolation import bridge_gaps, sample_at
from benchmark.recording import Waveform

BAND_HZ = (0.5, 40.0)
CYCLE_POINTS = 200
FOUND_WITHIN_S, ALONE_WITHIN_S, LEAST_HEIGHT = 0.15, 0.3, 0.7
"""The three rules by which a beat fails (Zhang et al. 2024)."""


@dataclass(frozen=True, eq=False)
class LeadPair:
    """A true and a predicted lead, band-passed, of shape (time,). NaN is a gap in the reference."""

    true: FloatArray
    ours: FloatArray
    rate_hz: float

    @cached_property
    def marks(self) -> dict[str, Times]:
        """The marks of each true beat: those of the delineator, and `q_peak` and `s_peak`."""
        return _marks(self.true, self.rate_hz)

    @cached_property
    def our_marks(self) -> dict[str, Times]:
        return _marks(self.ours, self.rate_hz)

    @cached_property
    def partners(self) -> dict[str, Times]:
        """For each true beat, the marks of the predicted one within 150 ms; NaN if none is."""
        true, ours = self.marks["r_peak"], self.our_marks["r_peak"]
        if not len(ours):
            return {name: np.full(len(true), np.nan) for name in self.marks}
        index = nearest(true, ours)
        found = np.abs(ours[index] - true) <= FOUND_WITHIN_S
        return {name: np.where(found, t[index], np.nan) for name, t in self.our_marks.items()}

    @cached_property
    def failed(self) -> BoolArray:
        """For each true beat: is it missed, doubled within 0.3 s, or over 30 % too low?

        Heights are relative to each signal's median R peak, since the scale is not predicted.
        """
        true, ours, own = (m["r_peak"] for m in (self.marks, self.our_marks, self.partners))
        if not (len(true) and len(ours)):
            return np.ones(len(true), bool)
        near = np.searchsorted(ours, [own - ALONE_WITHIN_S, own + ALONE_WITHIN_S])
        true_heights, our_heights = (
            np.abs(sample_at(lead, self.rate_hz, np.nan_to_num(times)))
            / np.nanmedian(np.abs(sample_at(lead, self.rate_hz, peaks)))
            for lead, times, peaks in [(self.true, true, true), (self.ours, own, ours)]
        )
        return np.isnan(own) | (near[1] - near[0] > 1) | (our_heights < LEAST_HEIGHT * true_heights)

    def errors_s(self, mark: str) -> FloatArray:
        """The error of `mark` in each true beat. It is NaN where either signal lacks the wave."""
        return np.abs(self.partners[mark] - self.marks[mark])

    def rr_errors_s(self) -> FloatArray:
        """The error of each true RR interval. It is NaN where one of its beats was missed."""
        return np.abs(np.diff(self.partners["r_peak"] - self.marks["r_peak"]))

    @cached_property
    def cycles(self) -> tuple[FloatArray, FloatArray]:
        """The complete cycles of both signals, cut between true T and P waves: (cycle, point)."""
        peaks = self.marks["r_peak"]
        edges = peaks[:-1] + 2 / 3 * np.diff(peaks)
        times_s = np.linspace(edges[:-1], edges[1:], CYCLE_POINTS, endpoint=False, axis=1)
        true, ours = (sample_at(lead, self.rate_hz, times_s) for lead in (self.true, self.ours))
        whole = np.isfinite(true).all(axis=1)
        return true[whole], ours[whole]


@lru_cache(maxsize=256)
def lead_pair(answer: Answer, lead: str = "") -> LeadPair:
    """Pair the lead with this name. A signal that lacks it gives its main lead instead."""
    predicted, reference = answer.case
    true, ours = _lead(reference, lead), np.nan_to_num(_lead(predicted, lead))
    rate_hz, gaps = reference.rate_hz, np.isnan(true)
    ours = resample(ours, predicted.rate_hz, rate_hz)
    ours = sample_at(ours, rate_hz, reference.times_s - predicted.start_s)
    both = bandpass(np.column_stack([bridge_gaps(true, gaps), ours]), rate_hz, *BAND_HZ)
    both[gaps] = np.nan
    return LeadPair(both[:, 0], both[:, 1], rate_hz)


def correlations(true: FloatArray, ours: FloatArray) -> FloatArray:
    """Pearson r along the last axis; 0 where a side is flat."""
    true, ours = (x - x.mean(axis=-1, keepdims=True) for x in (true, ours))
    scale = np.linalg.norm(true, axis=-1) * np.linalg.norm(ours, axis=-1)
    return np.vecdot(true, ours) / np.where(scale == 0, 1, scale)


def rescaled_rmse(true: FloatArray, ours: FloatArray) -> FloatArray:
    """The RMSE of each row, after the prediction is scaled to the true row's range."""
    swing = np.ptp(ours, axis=1, keepdims=True)
    unit = (ours - ours.min(axis=1, keepdims=True)) / np.where(swing == 0, 1, swing)
    scaled = true.min(axis=1, keepdims=True) + unit * np.ptp(true, axis=1, keepdims=True)
    return np.sqrt(np.mean((scaled - true) ** 2, axis=1))


def _lead(ecg: Waveform, name: str) -> FloatArray:
    return ecg.columns[:, ecg.leads.index(name)] if name in ecg.leads else ecg.main_lead


def _marks(lead: FloatArray, rate_hz: float) -> dict[str, Times]:
    """Q and S are the troughs of the complex before and after R."""
    marks = {str(name): times.to_numpy(float) for name, times in delineate(lead, rate_hz).items()}
    peaks, values = marks["r_peak"], np.nan_to_num(lead)
    upwards = np.sign(sample_at(values, rate_hz, peaks))[:, None]
    for name, bound in [("q_peak", marks["qrs_on"]), ("s_peak", marks["qrs_off"])]:
        times_s = np.linspace(peaks, np.where(np.isnan(bound), peaks, bound), CYCLE_POINTS, axis=1)
        lowest = (upwards * sample_at(values, rate_hz, times_s)).argmin(axis=1)
        marks[name] = np.where(np.isnan(bound), np.nan, times_s[np.arange(len(peaks)), lowest])
    return marks
