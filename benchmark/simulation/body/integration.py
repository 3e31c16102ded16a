"""From a real inertial sensor's signals to motion that can drive the simulated chest."""

import numpy as np
from scipy import fft

from benchmark.arrays import FloatArray
from benchmark.dsp.filters import resample
from benchmark.numerics.interpolation import bridge_gaps
from benchmark.simulation.randomness import BODY_RATE_HZ

LOWEST_HZ = 0.7
"""Below this an accelerometer on a chest measures the tilt of breathing more than motion.

The edge is steep: 48 beats a minute keep 89 % of their fundamental, and 0.5 Hz keeps 0.5 %.
"""
SETTLING_S = 5.0


def integrate(values: FloatArray, rate_hz: float, times: int) -> FloatArray:
    """`values`, shape (time, axis), integrated so many `times`, at the body's rate.

    It is done on the spectrum, since a running sum would weaken the valve band.
    """
    values = bridge_gaps(values.astype(np.float64), ~np.isfinite(values.sum(axis=1)))
    values = resample(values - values.mean(axis=0), rate_hz, BODY_RATE_HZ)
    margin = round(SETTLING_S * BODY_RATE_HZ)
    size = fft.next_fast_len(len(values) + 2 * margin, real=True)
    padded = np.pad(values, [(margin, size - len(values) - margin), (0, 0)], "reflect")
    frequencies_hz = fft.rfftfreq(size, 1 / BODY_RATE_HZ)[1:]
    gain = (2j * np.pi * frequencies_hz) ** -times / (1 + (LOWEST_HZ / frequencies_hz) ** 16)
    spectrum = fft.rfft(padded, axis=0) * np.r_[0, gain][:, None]
    return fft.irfft(spectrum, size, axis=0)[margin : margin + len(values)]
