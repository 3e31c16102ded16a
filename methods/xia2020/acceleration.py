"""The radar acceleration waveform, RAW, and the interference in it (II-B.1)."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.dsp.filters import resample
from methods.xia2020.constants import PAPER
from methods.xia2020.filters import kaiser_bandpass


@dataclass(frozen=True, eq=False)
class Raw:
    """The radar acceleration waveform. Both arrays have shape (time,), at the paper's rate."""

    values: FloatArray
    """18-35 Hz, in m/s² out of the chest; 0 where there was interference."""
    interfered: BoolArray

    def clean(self, times: Times) -> BoolArray:
        """Which of `times` lie within the recording and clear of interference."""
        index = np.round(times * PAPER.rate_hz).astype(int)
        inside = (index >= 0) & (index < len(self.values))
        return inside & ~self.interfered.take(index, mode="clip")

    def windows(self, starts: Times, length_s: float) -> tuple[Times, FloatArray]:
        """Each window's first sample time, and its samples (window, time), 0 beyond the ends."""
        first = np.round(starts * PAPER.rate_hz).astype(int)
        index = first[:, None] + np.arange(round(length_s * PAPER.rate_hz))
        inside = (index >= 0) & (index < len(self.values))
        return first / PAPER.rate_hz, self.values.take(index, mode="clip") * inside


def radar_acceleration(displacement_m: FloatArray, rate_hz: float) -> Raw:
    fine_m = resample(displacement_m, rate_hz, PAPER.rate_hz)
    acceleration = np.pad(np.diff(fine_m, 2), 1, "edge") * PAPER.rate_hz**2
    interfered = mark_interference(acceleration)
    kept = np.where(interfered, 0.0, acceleration)
    band = kaiser_bandpass(kept, PAPER.rate_hz, PAPER.band_hz, PAPER.band_transition_hz)
    return Raw(np.where(interfered, 0.0, band), interfered)


def mark_interference(acceleration: FloatArray) -> BoolArray:
    """Flag the samples whose running RMS is more than twice its median."""
    width = round(PAPER.interference_window_s * PAPER.rate_hz)
    envelope = np.sqrt(np.maximum(ndimage.uniform_filter1d(acceleration**2, width), 0))
    # In a clean signal with a slow heart the median is the quiet between beats, and twice that
    # would mark every beat. Three windows hold a beat at any rate.
    ordinary_beat = np.median(ndimage.maximum_filter1d(envelope, 3 * width))
    return envelope > max(PAPER.interference_factor * np.median(envelope), 1.3 * ordinary_beat)
