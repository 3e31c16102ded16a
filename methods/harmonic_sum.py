"""The spectral estimate of the heart rate that uses more than one line."""

from benchmark import Method, Needs, Radar
from benchmark.dsp.harmonics import harmonic_rate_hz, heart_signals


class HarmonicSum(Method):
    """The heart rate whose first harmonics stand out most, summed over the spectra of the chest's
    velocity and of its vibration's envelope, with a slight preference for resting rates.
    """

    name = "harmonic-sum"
    needs = Needs(rate_hz=8.0, duration_s=4.0)

    def heart_rate(self, radar: Radar) -> float:
        return 60 * harmonic_rate_hz(*heart_signals(radar))
