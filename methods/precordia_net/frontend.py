"""From any radar to the network's input channels."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft, ndimage

from benchmark.arrays import ComplexArray, FloatArray
from benchmark.radar import Radar
from benchmark.stages import cached_stage
from methods.precordia_net.inference.combining import ECHO_RATE_HZ, heart_echo
from methods.precordia_net.layout import RATE_HZ

DECIMATION = round(ECHO_RATE_HZ / RATE_HZ)
PADDING = round(2 * ECHO_RATE_HZ)
SCG_BAND_HZ = (4.0, 42.0)
SLOW_HZ, MIDDLE_HZ, FAST_HZ = (0.8, 5.0), (4.0, 16.0), (16.0, 42.0)
ENVELOPES_HZ = ((1.0, 5.0), (5.0, 11.0), (11.0, 22.0), (22.0, 50.0))
USUAL_S, QUIET_FLOOR = 60.0, 0.6
"""A channel is scaled by its local power plus this share of its median power over so long."""


@dataclass(frozen=True, eq=False)
class Signals:
    channels: FloatArray
    """Shape (time, channel) as in `layout`, each of about unit size throughout."""
    acceleration_m_s2: FloatArray
    """Out of the chest, in the SCG band, shape (time,)."""


@cached_stage
def front_end(radar: Radar) -> Signals:
    return signals_of(heart_echo(radar), radar)


def signals_of(echo: ComplexArray, radar: Radar) -> Signals:
    """The signals of `echo`, which is a beam of `radar` at `ECHO_RATE_HZ`."""
    change = np.gradient(echo, axis=0) * ECHO_RATE_HZ
    relative = _relative_change(echo, change)
    outward_m_s, swell = -relative.imag * radar.wavelength_m / (4 * np.pi), relative.real
    outward_m_s2 = np.gradient(outward_m_s) * ECHO_RATE_HZ

    bank = _FilterBank(len(echo), radar.rate_hz)
    waves = [
        bank.wave(outward_m_s2, SCG_BAND_HZ),
        bank.wave(outward_m_s, SLOW_HZ),
        bank.wave(outward_m_s2, MIDDLE_HZ),
        bank.wave(outward_m_s, FAST_HZ),
        bank.wave(swell, SLOW_HZ),
        bank.wave(np.gradient(swell), MIDDLE_HZ),
    ]
    channels = _levelled(
        np.stack([*waves, *bank.envelopes(np.gradient(_without_doppler(echo, change)))])
    )
    return Signals(np.ascontiguousarray(channels.T), waves[0])


class _FilterBank:
    """Zero-phase Butterworth bands by FFT, from the echo's rate to the network's."""

    def __init__(self, samples: int, frame_rate_hz: float) -> None:
        self._size = DECIMATION * fft.next_fast_len(samples // DECIMATION + PADDING + 1, real=True)
        self._padding = (PADDING, self._size - samples - PADDING)
        self._kept = slice(PADDING, PADDING + samples, DECIMATION)
        self._highest_hz = 0.45 * frame_rate_hz

    def wave(self, values: FloatArray, edges_hz: tuple[float, float]) -> FloatArray:
        spectrum = fft.rfft(self._padded(values, np.float32))
        return fft.irfft(spectrum * self._gains(edges_hz)[: len(spectrum)])[self._kept]

    def envelopes(self, values: ComplexArray) -> FloatArray:
        """The envelope of each band, shape (band, time)."""
        gains = np.stack([self._gains(edges_hz) for edges_hz in ENVELOPES_HZ])
        sizes = np.abs(fft.ifft(fft.fft(self._padded(values, np.complex64)) * gains))
        spectra = fft.rfft(sizes)
        smoothing = _butterworth(self._size, 0.0, 30.0)[: spectra.shape[1]]
        return fft.irfft(spectra * smoothing)[:, self._kept]

    def _gains(self, edges_hz: tuple[float, float]) -> FloatArray:
        return _butterworth(self._size, *edges_hz) * (edges_hz[0] <= self._highest_hz)

    def _padded(self, values: np.ndarray, dtype: type) -> np.ndarray:
        return np.pad(values.astype(dtype), self._padding, "reflect")


@lru_cache(maxsize=32)
def _butterworth(size: int, low_hz: float, high_hz: float) -> FloatArray:
    """The gain of a filter run forwards and backwards, at each frequency of an FFT."""
    warped = np.tan(np.pi * np.abs(fft.fftfreq(size))).clip(1e-9, 1e9)
    low, high = np.tan(np.pi * np.array([low_hz, high_hz]) / ECHO_RATE_HZ)
    distance = (warped**2 - low * high) / (warped * (high - low))
    gains = 1 / (1 + np.abs(distance) ** (4 if low_hz < 2 else 8))
    return np.where(gains > 1e-9, gains, 0).astype(np.float32)


def _relative_change(echo: ComplexArray, change: ComplexArray) -> ComplexArray:
    """The derivative of the echo's logarithm.

    Its imaginary part is the phase's rate, got without unwrapping. It is held down where the echo
    fades, since the phase there jumps.
    """
    power = np.abs(echo) ** 2
    power += 0.1 * np.median(power) + 1e-30
    usual = ndimage.gaussian_filter1d(power, 0.05 * ECHO_RATE_HZ)
    return 1.1 * echo.conj() * change / np.sqrt(power * usual)


def _without_doppler(echo: ComplexArray, change: ComplexArray) -> ComplexArray:
    """The echo without its slow turning, which in a deep breath would fill the envelopes' bands."""
    sums = np.stack([(echo.conj() * change).imag, np.abs(echo) ** 2])
    for _ in range(2):
        sums = ndimage.uniform_filter1d(sums, round(0.375 * ECHO_RATE_HZ))
    turning = sums[0] / (np.abs(sums[1]) + 1e-6 * sums[1].mean() + 1e-30)
    return echo * np.exp(-1j * np.cumsum(turning) / ECHO_RATE_HZ)


def _levelled(values: FloatArray) -> FloatArray:
    """Each row over its RMS in the surrounding two seconds, with outliers squashed.

    Movement is turned down, but a quiet stretch is hardly turned up, so that a pause stays quiet.
    """
    values = values / (np.abs(values).max(axis=1, keepdims=True) + np.float32(1e-30))
    power = values**2
    for _ in range(2):
        power = np.abs(ndimage.uniform_filter1d(power, round(1.6 * RATE_HZ) + 1))
    return 3 * np.arcsinh(values / np.sqrt(power + QUIET_FLOOR * _usual(power) + 1e-12) / 3)


def _usual(power: FloatArray) -> FloatArray:
    """The median of each row over the surrounding `USUAL_S`."""
    step = round(RATE_HZ / 4)
    coarse, width = power[:, ::step], round(USUAL_S * RATE_HZ / step) + 1
    if coarse.shape[1] <= width:
        return np.median(coarse, axis=1, keepdims=True)
    medians = np.stack([ndimage.median_filter(row, width) for row in coarse])
    return np.repeat(medians, step, axis=1)[:, : power.shape[1]]
