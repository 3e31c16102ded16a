"""A linear baseline for the networks that reconstruct waveforms."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmark import Method, Needs, Radar, Recording, Waveform, cached_stage
from benchmark.arrays import FloatArray
from benchmark.dsp.beams import heart_motion_m
from benchmark.dsp.cycles import commonest_leads
from benchmark.dsp.filters import bandpass, resample
from benchmark.learning.targets import on_radar_clock

RATE_HZ = 125.0
REACH = 50
"""Samples that the filter sees on either side: 0.4 s, from the P wave to the first heart sound."""
PENALTY = 1e-3
SCG_BAND_HZ, ECG_BAND_HZ = (5.0, 40.0), (0.5, 40.0)


class Ridge(Method):
    """One linear filter, 0.8 s long, from the chest's acceleration to the SCG or to each ECG lead,
    fitted by ridge regression.
    """

    name = "ridge"
    needs = Needs(rate_hz=16.0, band="the chest's vibration, at least 4-8 Hz")
    output_needs = {"scg": Needs(training=("scg",)), "ecg": Needs(training=("ecg",))}

    def fit(self, recordings: Sequence[Recording]) -> None:
        inputs = [(acceleration(r.radar), r) for r in recordings if r.scg or r.ecg]
        self.to_scg = Filter.fit([(a, r.scg) for a, r in inputs if r.scg], SCG_BAND_HZ)
        self.to_ecg = Filter.fit([(a, r.ecg) for a, r in inputs if r.ecg], ECG_BAND_HZ)

    def scg(self, radar: Radar) -> Waveform:
        return self.to_scg.apply(acceleration(radar))

    def ecg(self, radar: Radar) -> Waveform:
        return self.to_ecg.apply(acceleration(radar))


@cached_stage
def acceleration(radar: Radar) -> FloatArray:
    """The best beam's acceleration at `RATE_HZ`, normalised and with body movements clipped."""
    motion_m = resample(heart_motion_m(radar), radar.rate_hz, RATE_HZ)
    values = bandpass(np.gradient(np.gradient(motion_m)), RATE_HZ, 1.0, 40.0)
    return np.clip(values / (np.percentile(np.abs(values), 90) or 1.0), -5, 5)


@dataclass(frozen=True)
class Filter:
    taps: FloatArray
    """Shape (lag, lead)."""
    leads: tuple[str, ...]

    @classmethod
    def fit(cls, pairs: list[tuple[FloatArray, Waveform]], band_hz: tuple[float, float]) -> Self:
        leads = commonest_leads(reference for _, reference in pairs)
        gram = np.zeros((2 * REACH + 1, 2 * REACH + 1))
        cross = np.zeros((len(gram), max(1, len(leads))))
        for values, reference in pairs:
            if reference.leads == leads:
                target = on_radar_clock(reference, band_hz, RATE_HZ, len(values) / RATE_HZ)
                known = np.isfinite(target).all(axis=1)
                windows = _windows(values)[known]
                gram += windows.T @ windows
                cross += windows.T @ target[known]
        penalty = PENALTY * max(gram[REACH, REACH], 1.0) * np.eye(len(gram))
        return cls(np.linalg.solve(gram + penalty, cross), leads)

    def apply(self, values: FloatArray) -> Waveform:
        columns = _windows(values) @ self.taps
        return Waveform(columns if self.leads else columns[:, 0], RATE_HZ, leads=self.leads)


def _windows(values: FloatArray) -> FloatArray:
    return sliding_window_view(np.pad(values, REACH), 2 * REACH + 1)
