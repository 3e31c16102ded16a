"""The textbook heart-rate estimate, turned into beats."""

import numpy as np

from benchmark import Method, Needs, Radar, Times
from benchmark.dsp.filters import bandpass
from benchmark.dsp.peaks import peak_times
from benchmark.dsp.rhythm import spectral_rate_hz

BAND_HZ = (0.8, 2.0)
HALF_WIDTH_HZ = 0.2


class SpectralPeak(Method):
    """Takes the strongest spectral peak of the chest's velocity between 0.8 and 2 Hz as the heart
    rate. The beats are the peaks of a narrow band around that rate.
    """

    name = "spectral-peak"
    needs = Needs(rate_hz=8.0, band="the heart rate's band, up to 2.2 Hz")

    def beats(self, radar: Radar) -> Times:
        # Velocity, because in displacement the harmonics of breathing outweigh the heart.
        velocity = np.gradient(radar.displacement()) * radar.rate_hz
        heart_hz = spectral_rate_hz(velocity, radar.rate_hz, *BAND_HZ)
        line = bandpass(velocity, radar.rate_hz, heart_hz - HALF_WIDTH_HZ, heart_hz + HALF_WIDTH_HZ)
        return peak_times(line, radar.rate_hz, min_gap_s=0.6 / heart_hz)
