"""A baseline that estimates the heart rate but does not time single beats."""

import numpy as np

from benchmark import Method, Needs, Radar, Times
from benchmark.dsp.harmonics import RATE_HZ, harmonic_rate_hz, heart_signals

REACH = 0.05
"""The exact rate is searched within this fraction of the harmonic-sum estimate."""


class RateMetronome(Method):
    """Outputs evenly spaced beats, at one rate and one phase estimated from each recording. A
    method must score better than this to show that it times single beats.
    """

    name = "rate-metronome"
    needs = Needs(rate_hz=8.0, duration_s=4.0)

    def beats(self, radar: Radar) -> Times:
        velocities, envelopes = heart_signals(radar)
        size = 16 * len(envelopes)
        frequencies_hz = np.fft.rfftfreq(size, 1 / RATE_HZ)
        near = np.abs(frequencies_hz / harmonic_rate_hz(velocities, envelopes) - 1) <= REACH
        lines = np.fft.rfft(envelopes, size, axis=0)[near]
        line, cell = np.unravel_index(np.abs(lines).argmax(), lines.shape)
        period_s = 1 / frequencies_hz[near][line]
        first_s = -np.angle(lines[line, cell]) / (2 * np.pi) % 1 * period_s
        return np.arange(first_s, radar.duration_s, period_s)
