"""A spectral estimate of the heart rate that uses several harmonics."""

from benchmark import Method, Needs, Radar
from benchmark.dsp.harmonics import harmonic_rate_hz, heart_signals


class HarmonicSum(Method):
    """Chooses the heart rate whose first harmonics are strongest in the spectra of the chest's
    velocity and vibration envelope. It slightly prefers resting rates.
    """

    name = "harmonic-sum"
    needs = Needs(rate_hz=8.0, duration_s=4.0)

    def heart_rate(self, radar: Radar) -> float:
        return 60 * harmonic_rate_hz(*heart_signals(radar))
