"""How strong a vibration is from moment to moment."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import FloatArray
from benchmark.dsp.filters import bandpass, lowpass


def band_envelope(
    values: NDArray[Any], rate_hz: float, low_hz: float, high_hz: float, smooth_hz: float = 6.0
) -> FloatArray:
    """Running RMS of one band of `values`, real or complex, shape (time, ...) like them."""
    power = np.abs(bandpass(values, rate_hz, low_hz, high_hz)) ** 2
    return np.sqrt(np.maximum(lowpass(power, rate_hz, smooth_hz, order=2), 0))


def vibration_envelope(values: NDArray[Any], rate_hz: float) -> FloatArray:
    """Envelope of 10-40 Hz, where valves shake the chest and an ECG has its QRS complex.

    A signal too slow for that band gives the upper half of the band that it has.
    """
    return band_envelope(values, rate_hz, min(10.0, rate_hz / 4), 40.0)


def limit_bursts(envelope: FloatArray) -> FloatArray:
    """`envelope` capped near the height of an ordinary beat, with mean 0 and deviation 1.

    Without the cap, one body movement outweighs a minute of heartbeats in any correlation.
    """
    capped = np.minimum(envelope, 1.5 * np.percentile(envelope, 85, axis=0))
    deviation = capped.std(axis=0)
    return (capped - capped.mean(axis=0)) / np.where(deviation > 0, deviation, 1)
