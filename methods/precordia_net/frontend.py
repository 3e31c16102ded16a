"""From any radar to the network's input channels."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from benchmark.arrays import ComplexArray, FloatArray
from benchmark.dsp.filters import bandpass, lowpass
from benchmark.radar import Radar
from benchmark.stages import cached_stage
from methods.precordia_net.inference.combining import ECHO_RATE_HZ, heart_echo
from methods.precordia_net.layout import RATE_HZ

DECIMATION = round(ECHO_RATE_HZ / RATE_HZ)
SCG_BAND_HZ = (4.0, 42.0)
SLOW_HZ, MIDDLE_HZ, FAST_HZ = (0.8, 5.0), (4.0, 16.0), (16.0, 42.0)
ENVELOPES_HZ = ((1.0, 5.0), (5.0, 11.0), (11.0, 22.0), (22.0, 50.0))


@dataclass(frozen=True, eq=False)
class Signals:
    channels: FloatArray
    """Shape (time, channel) as in `layout`, each of about unit size throughout."""
    acceleration_m_s2: FloatArray
    """Out of the chest, in the SCG band, shape (time,)."""


@cached_stage
def front_end(radar: Radar) -> Signals:
    echo = heart_echo(radar)
    change = np.gradient(echo, axis=0) * ECHO_RATE_HZ
    relative = _relative_change(echo, change)
    outward_m_s, swell = -relative.imag * radar.wavelength_m / (4 * np.pi), relative.real
    outward_m_s2 = np.gradient(outward_m_s) * ECHO_RATE_HZ

    def band(values: np.ndarray, edges_hz: tuple[float, float]) -> np.ndarray:
        if edges_hz[0] > 0.45 * radar.rate_hz:
            return np.zeros_like(values)
        return bandpass(values, ECHO_RATE_HZ, *edges_hz, order=2 if edges_hz[0] < 2 else 4)

    waves = [
        band(outward_m_s2, SCG_BAND_HZ),
        band(outward_m_s, SLOW_HZ),
        band(outward_m_s2, MIDDLE_HZ),
        band(outward_m_s, FAST_HZ),
        band(swell, SLOW_HZ),
        band(np.gradient(swell), MIDDLE_HZ),
    ]
    sizes = np.stack([np.abs(band(change, edges_hz)) for edges_hz in ENVELOPES_HZ], axis=1)
    envelopes = lowpass(sizes, ECHO_RATE_HZ, 30.0, order=2)
    channels = _levelled(np.column_stack([*waves, envelopes])[::DECIMATION])
    return Signals(channels.astype(np.float32), waves[0][::DECIMATION].astype(np.float32))


def _relative_change(echo: ComplexArray, change: ComplexArray) -> ComplexArray:
    """The derivative of the echo's logarithm.

    Its imaginary part is the phase's rate, got without unwrapping. It is held down where the echo
    fades, since the phase there jumps.
    """
    power = np.abs(echo) ** 2
    power += 0.1 * np.median(power) + 1e-30
    usual = ndimage.gaussian_filter1d(power, 0.05 * ECHO_RATE_HZ)
    return 1.1 * echo.conj() * change / np.sqrt(power * usual)


def _levelled(values: FloatArray) -> FloatArray:
    """Each column over its RMS in the surrounding two seconds, with outliers squashed."""
    power = values**2
    for _ in range(2):
        power = np.abs(ndimage.uniform_filter1d(power, round(1.6 * RATE_HZ) + 1, axis=0))
    return 3 * np.arcsinh(values / np.sqrt(power + 0.1 * np.median(power, axis=0) + 1e-30) / 3)
