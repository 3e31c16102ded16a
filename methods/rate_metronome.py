"""What a method scores that knows the rate, and nothing of single beats."""

import numpy as np

from benchmark import Method, Needs, Radar, Times
from benchmark.dsp.harmonics import RATE_HZ, harmonic_rate_hz, heart_signals

REACH = 0.05
"""How far the exact rate is sought from the harmonic sum's, as a share of it."""


class RateMetronome(Method):
    """Ticks evenly, at one rate and one phase that it reads from each recording. A method that
    does no better does not time single beats.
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
