"""The heart rate of a signal, and how regularly the signal repeats at that rate."""

from collections.abc import Iterable

import numpy as np
import scipy

from benchmark.arrays import FloatArray, Times

SLOWEST_HZ, FASTEST_HZ = 40 / 60, 180 / 60
RESTING_PERIOD_S = 60 / 72


def autocorrelation(values: FloatArray, lags: int) -> FloatArray:
    """The normalised autocorrelation of each column, after its mean is removed.

    Parameters
    ----------
    values : array of shape (time, ...)
        The signal.
    lags : int
        The number of lags, in samples from 0.

    Returns
    -------
    array of shape (lags, ...)
        1 at lag 0. A flat column gives zeros.

    Examples
    --------
    >>> import numpy as np
    >>> autocorrelation(np.array([1.0, -1.0, 1.0, -1.0]), lags=3).round(2).tolist()
    [1.0, -0.75, 0.5]
    """
    size = scipy.fft.next_fast_len(len(values) + lags, real=True)
    power = np.abs(scipy.fft.rfft(values - values.mean(axis=0), size, axis=0)) ** 2
    sums = scipy.fft.irfft(power, size, axis=0)[:lags]
    return sums / np.where(sums[0] > 0, sums[0], 1)


def periodicity(envelope: FloatArray, rate_hz: float) -> tuple[FloatArray, FloatArray]:
    """Find the beat period of each column by autocorrelation, from 40 to 180 beats a minute.

    Parameters
    ----------
    envelope : array of shape (time, ...)
        A signal with one bump a beat.
    rate_hz : float
        Its sample rate.

    Returns
    -------
    period_s : array of shape (...)
        The period in seconds.
    regularity : array of shape (...)
        The highest autocorrelation in that range, which is near 1 for a steady rhythm.

    Examples
    --------
    >>> import numpy as np
    >>> period_s, regularity = periodicity(np.arange(2000) % 80 < 10, rate_hz=100)
    >>> float(period_s), bool(regularity > 0.9)
    (0.8, True)
    """
    shortest = int(np.ceil(rate_hz / FASTEST_HZ))
    match = autocorrelation(envelope, max(shortest, round(rate_hz / SLOWEST_HZ)) + 1)[shortest:]
    # A steady rhythm matches itself as well two beats on, so the shorter lag is favoured.
    favour = np.linspace(1.0, 0.7, len(match)).reshape((-1,) + (1,) * (envelope.ndim - 1))
    return (shortest + (match * favour).argmax(axis=0)) / rate_hz, match.max(axis=0)


def spectral_rate_hz(
    values: FloatArray, rate_hz: float, low_hz: float = SLOWEST_HZ, high_hz: float = FASTEST_HZ
) -> float:
    """The frequency of the highest point of a signal's spectrum within a band.

    Parameters
    ----------
    values : array of shape (time,)
        The signal.
    rate_hz : float
        Its sample rate.
    low_hz, high_hz : float
        The band. By default it is 40 to 180 beats a minute.

    Returns
    -------
    float
        In Hz.

    Examples
    --------
    >>> import numpy as np
    >>> round(60 * spectral_rate_hz(np.sin(2 * np.pi * 1.2 * np.arange(600) / 20), rate_hz=20))
    72
    """
    frequencies_hz = np.linspace(low_hz, high_hz, 512)
    tapered = (values - values.mean()) * scipy.signal.get_window("hann", len(values))
    spectrum = scipy.signal.zoom_fft(tapered, [low_hz, high_hz], 512, fs=rate_hz, endpoint=True)
    return float(frequencies_hz[np.abs(spectrum).argmax()])


def typical_period_s(series: Iterable[Times | None]) -> float:
    """The median of the recordings' median beat intervals, or a resting interval if none."""
    periods_s = [np.median(np.diff(t)) for t in series if t is not None and len(t) > 1]
    return float(np.median(periods_s)) if periods_s else RESTING_PERIOD_S
