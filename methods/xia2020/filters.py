"""The two filters that several stages use."""

import numpy as np
from scipy import ndimage, signal

from benchmark.arrays import FloatArray
from methods.xia2020.constants import PAPER


def kaiser_bandpass(
    values: FloatArray, rate_hz: float, band_hz: tuple[float, float], transition_hz: float
) -> FloatArray:
    """Linear-phase FIR band-pass with its delay removed, shape (time,)."""
    count, beta = signal.kaiserord(PAPER.stopband_db, transition_hz / (rate_hz / 2))
    taps = signal.firwin(count | 1, band_hz, window=("kaiser", beta), pass_zero=False, fs=rate_hz)
    padded = np.pad(values - values.mean(), len(taps) // 2, "reflect", reflect_type="odd")
    return signal.oaconvolve(padded, taps, mode="valid")


def third_order_integral(values: FloatArray, width_s: float) -> FloatArray:
    """Envelope along the last axis: the magnitude through three centred moving integrals."""
    envelope = np.abs(values)
    for _ in range(3):
        envelope = ndimage.uniform_filter1d(
            envelope, round(width_s * PAPER.rate_hz) | 1, mode="constant"
        )
    return envelope
