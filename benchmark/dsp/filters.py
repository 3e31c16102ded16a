"""Zero-phase filtering, resampling and differentiation along axis 0.

`scipy.signal` takes a second to load, so it is reached through `scipy`, which waits for a use.
"""

from fractions import Fraction
from typing import Any

import numpy as np
import scipy
from numpy.typing import NDArray

from benchmark.arrays import FloatArray
from benchmark.numerics.interpolation import Signal, sample_at

HIGHEST_EDGE = 0.49
"""A band edge above this fraction of the sample rate needs no filter, and is ignored."""


def bandpass(
    values: Signal, rate_hz: float, low_hz: float, high_hz: float, order: int = 4
) -> Signal:
    """Butterworth band-pass filter, run forwards and backwards so that it adds no delay.

    Parameters
    ----------
    values : real or complex array of shape (time, ...)
        The signal.
    rate_hz : float
        Its sample rate.
    low_hz, high_hz : float
        The edges of the band. A `low_hz` of 0 makes it a low-pass filter, and a `high_hz` at or
        above half the sample rate makes it a high-pass filter.
    order : int
        The order of the filter in one direction.

    Returns
    -------
    array of shape (time, ...)
        In the unit of `values`.

    Examples
    --------
    >>> import numpy as np
    >>> times_s = np.arange(1000) / 100
    >>> breath, heart = np.sin(2 * np.pi * 0.25 * times_s), 0.1 * np.sin(2 * np.pi * 10 * times_s)
    >>> np.allclose(bandpass(breath + heart, 100, 5, 20)[100:-100], heart[100:-100], atol=0.001)
    True
    """
    if low_hz >= HIGHEST_EDGE * rate_hz:
        raise ValueError(f"a band from {low_hz:g} Hz needs a rate above {rate_hz:g} Hz")
    has_low, has_high = bool(low_hz > 0), bool(high_hz < HIGHEST_EDGE * rate_hz)
    if len(values) < 2 or not (has_low or has_high):
        return values
    edges = [low_hz] * has_low + [high_hz] * has_high
    kind = "bandpass" if has_low and has_high else "highpass" if has_low else "lowpass"
    sections = scipy.signal.butter(order, np.squeeze(edges), kind, fs=rate_hz, output="sos")
    # Scipy's default padding is a few samples, far shorter than a low edge takes to settle.
    padding = min(len(values) - 1, round(3 * rate_hz / edges[0]))
    return scipy.signal.sosfiltfilt(sections, values, axis=0, padlen=padding)


def lowpass(values: Signal, rate_hz: float, high_hz: float, order: int = 4) -> Signal:
    """Butterworth low-pass filter that adds no delay.

    Parameters
    ----------
    values, rate_hz, high_hz, order
        As in `bandpass`.

    Returns
    -------
    array of shape (time, ...)
        In the unit of `values`.

    Examples
    --------
    >>> import numpy as np
    >>> flicker = 3 + (-1.0) ** np.arange(1000)
    >>> round(float(lowpass(flicker, rate_hz=100, high_hz=5)[500]), 3)
    3.0
    """
    return bandpass(values, rate_hz, 0.0, high_hz, order)


def highpass(values: Signal, rate_hz: float, low_hz: float, order: int = 4) -> Signal:
    """Butterworth high-pass filter that adds no delay.

    Parameters
    ----------
    values, rate_hz, low_hz, order
        As in `bandpass`.

    Returns
    -------
    array of shape (time, ...)
        In the unit of `values`.

    Examples
    --------
    >>> import numpy as np
    >>> flicker = 3 + (-1.0) ** np.arange(1000)
    >>> round(float(highpass(flicker, rate_hz=100, low_hz=5)[500]), 3)
    1.0
    """
    return bandpass(values, rate_hz, low_hz, np.inf, order)


def resample(values: NDArray[Any], rate_hz: float, new_rate_hz: float) -> NDArray[Any]:
    """Change the sample rate without aliasing. The first sample stays at time 0.

    Parameters
    ----------
    values : real or complex array of shape (time, ...)
        The signal.
    rate_hz, new_rate_hz : float
        Its present and its new sample rate. They need not be in a simple ratio.

    Returns
    -------
    array of shape (new time, ...)
        The same stretch of time, in the unit of `values`.

    Examples
    --------
    >>> import numpy as np
    >>> resample(np.ones((500, 2)), rate_hz=250, new_rate_hz=100).shape
    (200, 2)
    """
    if rate_hz == new_rate_hz or len(values) < 2:
        return values
    count = max(1, round(len(values) * new_rate_hz / rate_hz))
    ratio = max(Fraction(new_rate_hz / rate_hz).limit_denominator(512), Fraction(1, 512))
    # The polyphase branches differ slightly in gain, which would turn an offset into a tone.
    mean = values.mean(axis=0)
    near = mean + scipy.signal.resample_poly(
        values - mean, *ratio.as_integer_ratio(), axis=0, window=("kaiser", 10.0), padtype="edge"
    )
    near_rate_hz = rate_hz * float(ratio)
    if np.isclose(near_rate_hz, new_rate_hz, rtol=1e-9, atol=0):
        return near[:count]
    # The rates are in no simple ratio: what is left would add up to a drift.
    return sample_at(near, near_rate_hz, np.arange(count) / new_rate_hz)


def smooth_second_derivative(values: FloatArray, rate_hz: float) -> FloatArray:
    """Second derivative by Holoborodko's 7-point differentiator, which is robust to noise.

    Parameters
    ----------
    values : array of shape (time, ...)
        The signal, such as a displacement in metres.
    rate_hz : float
        Its sample rate.

    Returns
    -------
    array of shape (time, ...)
        In the unit of `values` per second squared.

    Examples
    --------
    >>> import numpy as np
    >>> fall_m = 9.81 / 2 * (np.arange(100) / 100) ** 2
    >>> round(float(smooth_second_derivative(fall_m, 100)[50]), 2)
    9.81
    """
    taps = np.array([1, 2, -1, -4, -1, 2, 1]) * rate_hz**2 / 16
    padded = np.pad(values, [(3, 3)] + [(0, 0)] * (values.ndim - 1), "reflect", reflect_type="odd")
    return sum((tap * padded[k : k + len(values)] for k, tap in enumerate(taps)), np.zeros(1))
