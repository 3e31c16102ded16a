"""The heart rate of a signal, and how plainly the signal repeats at it."""

from collections.abc import Iterable

import numpy as np
import scipy

from benchmark.arrays import FloatArray, Times

SLOWEST_HZ, FASTEST_HZ = 40 / 60, 180 / 60
RESTING_PERIOD_S = 60 / 72


def autocorrelation(values: FloatArray, lags: int) -> FloatArray:
    """Of each column of `values`, shape (lags, ...): 1 at lag 0, or all 0 for a flat column."""
    size = scipy.fft.next_fast_len(len(values) + lags, real=True)
    power = np.abs(scipy.fft.rfft(values - values.mean(axis=0), size, axis=0)) ** 2
    sums = scipy.fft.irfft(power, size, axis=0)[:lags]
    return sums / np.where(sums[0] > 0, sums[0], 1)


def periodicity(envelope: FloatArray, rate_hz: float) -> tuple[FloatArray, FloatArray]:
    """The beat period of each column in seconds, and its correlation with itself one period on."""
    shortest = int(np.ceil(rate_hz / FASTEST_HZ))
    match = autocorrelation(envelope, max(shortest, round(rate_hz / SLOWEST_HZ)) + 1)[shortest:]
    # A steady rhythm matches itself as well two beats on, so the shorter lag is favoured.
    favour = np.linspace(1.0, 0.7, len(match)).reshape((-1,) + (1,) * (envelope.ndim - 1))
    return (shortest + (match * favour).argmax(axis=0)) / rate_hz, match.max(axis=0)


def spectral_rate_hz(
    values: FloatArray, rate_hz: float, low_hz: float = SLOWEST_HZ, high_hz: float = FASTEST_HZ
) -> float:
    """Frequency of the highest point of the spectrum of `values`, shape (time,), within a band."""
    frequencies_hz = np.linspace(low_hz, high_hz, 512)
    tapered = (values - values.mean()) * scipy.signal.get_window("hann", len(values))
    spectrum = scipy.signal.zoom_fft(tapered, [low_hz, high_hz], 512, fs=rate_hz, endpoint=True)
    return float(frequencies_hz[np.abs(spectrum).argmax()])


def typical_period_s(series: Iterable[Times | None]) -> float:
    """Median over recordings of their median beat interval; a resting one if there are none."""
    periods_s = [np.median(np.diff(t)) for t in series if t is not None and len(t) > 1]
    return float(np.median(periods_s)) if periods_s else RESTING_PERIOD_S
