"""A baseline that synchronises a radar and an ECG by cross-correlation."""

from collections.abc import Sequence

import numpy as np
from scipy import signal

from benchmark import Method, Needs, Radar, Recording, Waveform, cached_stage
from benchmark.arrays import FloatArray
from benchmark.dsp.beams import strongest_beams
from benchmark.dsp.envelopes import limit_bursts, vibration_envelope
from benchmark.dsp.filters import highpass, resample
from benchmark.numerics.interpolation import bridge_gaps

RATE_HZ = 250.0
WIDEST_OFFSET_S = 2.0
LONGEST_DELAY_S = 0.4


class CrossCorrelation(Method):
    """Finds the lag at which the 10-40 Hz envelopes of the radar echo and the ECG correlate best.
    It then subtracts the delay from QRS complex to chest vibration, which it learns in training.
    """

    name = "cross-correlation"
    needs = Needs(rate_hz=16.0, band="the chest's vibration, at least 4-8 Hz")

    delay_s = 0.08

    def fit(self, recordings: Sequence[Recording]) -> None:
        # Training ECGs are on the radar's clock, so their whole lag is physiological.
        lags_s = [best_lag_s(r.radar, r.ecg, 0.0, LONGEST_DELAY_S) for r in recordings if r.ecg]
        if lags_s:
            self.delay_s = -float(np.median(lags_s))

    def offset(self, radar: Radar, ecg: Waveform) -> float:
        return best_lag_s(radar, ecg, -self.delay_s, WIDEST_OFFSET_S + 0.1) + self.delay_s


def best_lag_s(radar: Radar, ecg: Waveform, centre_s: float, reach_s: float) -> float:
    """ECG time minus radar time of the same beats, searched within `reach_s` of `centre_s`."""
    lead = np.nan_to_num(bridge_gaps(ecg.main_lead, np.isnan(ecg.main_lead)))
    electrical = _bursts(vibration_envelope(lead, ecg.rate_hz), ecg.rate_hz)
    mechanical = radar_bursts(radar)
    lags_s = ecg.start_s + signal.correlation_lags(len(electrical), len(mechanical)) / RATE_HZ
    match = signal.correlate(electrical, mechanical, method="fft")
    allowed = np.abs(lags_s - centre_s) <= reach_s
    return float(lags_s[allowed][match[allowed].argmax()]) if allowed.any() else centre_s


@cached_stage
def radar_bursts(radar: Radar) -> FloatArray:
    cells = vibration_envelope(strongest_beams(radar, count=8), radar.rate_hz)
    return _bursts(np.linalg.norm(cells, axis=1), radar.rate_hz)


def _bursts(envelope: FloatArray, rate_hz: float) -> FloatArray:
    # Slow parts match equally well one beat off; only the sharp ones tell the beats apart.
    return highpass(resample(limit_bursts(envelope), rate_hz, RATE_HZ), RATE_HZ, 1.5, order=2)
