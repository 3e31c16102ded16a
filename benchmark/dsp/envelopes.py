"""Amplitude envelopes of a vibration."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import FloatArray
from benchmark.dsp.filters import bandpass, lowpass


def band_envelope(
    values: NDArray[Any], rate_hz: float, low_hz: float, high_hz: float, smooth_hz: float = 6.0
) -> FloatArray:
    """The running RMS of one frequency band of a signal.

    Parameters
    ----------
    values : real or complex array of shape (time, ...)
        The signal.
    rate_hz : float
        Its sample rate.
    low_hz, high_hz : float
        The edges of the band.
    smooth_hz : float
        The cut-off of the low-pass filter that smooths the power.

    Returns
    -------
    array of shape (time, ...)
        In the unit of `values`.

    Examples
    --------
    >>> import numpy as np
    >>> tone = np.sin(2 * np.pi * 20 * np.arange(1000) / 200)
    >>> round(float(band_envelope(tone, 200, 10, 40)[500]), 1)
    0.7
    """
    power = np.abs(bandpass(values, rate_hz, low_hz, high_hz)) ** 2
    return np.sqrt(np.maximum(lowpass(power, rate_hz, smooth_hz, order=2), 0))


def vibration_envelope(values: NDArray[Any], rate_hz: float) -> FloatArray:
    """The `band_envelope` of 10-40 Hz, the band of the valves' vibrations and of the QRS complex.

    Below 40 samples a second, it uses the upper half of the band that the signal has.

    Parameters
    ----------
    values : real or complex array of shape (time, ...)
        The signal.
    rate_hz : float
        Its sample rate.

    Returns
    -------
    array of shape (time, ...)
        In the unit of `values`.

    Examples
    --------
    >>> import numpy as np
    >>> knock = np.zeros(400)
    >>> knock[150] = 1
    >>> int(vibration_envelope(knock, rate_hz=200).argmax())
    150
    """
    return band_envelope(values, rate_hz, min(10.0, rate_hz / 4), 40.0)


def limit_bursts(envelope: FloatArray) -> FloatArray:
    """Clip `envelope` near the height of an ordinary beat, and scale it to mean 0 and SD 1.

    Without the cap, one body movement outweighs a minute of heartbeats in any correlation.
    """
    capped = np.minimum(envelope, 1.5 * np.percentile(envelope, 85, axis=0))
    deviation = capped.std(axis=0)
    return (capped - capped.mean(axis=0)) / np.where(deviation > 0, deviation, 1)
