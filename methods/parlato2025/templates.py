"""The choice of one heartbeat as a template, and its normalised cross-correlation."""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage, signal

from benchmark.arrays import FloatArray
from benchmark.dsp.filters import lowpass

WINDOW_S = 10.0
ENVELOPE_HZ = 3.0
ENVELOPE_PROMINENCE = 0.25
SLOWEST_BPM = 30.0
MOST_SPREAD_S = 0.335
"""Largest median distance of a reliable window's intervals from their mean."""


def window_templates(
    values: FloatArray, rate_hz: float, before_s: float, after_s: float
) -> Iterator[tuple[float, FloatArray]]:
    """Yield the most typical beat of each reliable window, as (mean similarity, beat).

    A beat is cut from `before_s` before a peak of the envelope to `after_s` after it.
    """
    envelope = lowpass(values**4, rate_hz, ENVELOPE_HZ, order=2)
    size = min(len(values), round(WINDOW_S * rate_hz))
    offsets = np.arange(-round(before_s * rate_hz), round(after_s * rate_hz))
    for start in range(0, len(values) - size + 1, size):
        window = envelope[start : start + size]
        peaks, _ = signal.find_peaks(window, prominence=ENVELOPE_PROMINENCE * window.max())
        whole = peaks[(peaks + offsets[0] >= 0) & (peaks + offsets[-1] < size)]
        if len(whole) >= 2 and _is_reliable(peaks / rate_hz, size / rate_hz):
            yield most_typical(values[start + whole[:, None] + offsets])


def most_typical(beats: FloatArray) -> tuple[float, FloatArray]:
    """The row whose correlations with all rows have the highest ratio of mean to deviation."""
    size = 2 * beats.shape[1]
    spectra = np.fft.rfft(beats / np.linalg.norm(beats, axis=1, keepdims=True), size)
    likeness = np.fft.irfft(spectra[:, None] * spectra.conj(), size).max(axis=2)
    best = (likeness.std(axis=1) / likeness.mean(axis=1)).argmin()
    return float(likeness[best].mean()), beats[best]


def normalised_correlation(values: FloatArray, template: FloatArray, mark: int) -> FloatArray:
    """Pearson's correlation of `template` with `values`, when its sample `mark` is at each one."""
    size = len(template)
    padded, centred = np.pad(values, (mark, size - 1 - mark)), template - template.mean()
    mean, power = ndimage.uniform_filter1d([padded, padded**2], size)[:, size // 2 :]
    deviation = np.sqrt(size * np.maximum(power - mean**2, 1e-9))[: len(values)]
    return signal.oaconvolve(padded, centred[::-1], "valid") / deviation / np.linalg.norm(centred)


def _is_reliable(peaks_s: FloatArray, duration_s: float) -> bool:
    intervals_s = np.diff(peaks_s)
    spread_s = np.median(np.abs(intervals_s - intervals_s.mean()))
    return len(peaks_s) >= int(duration_s * SLOWEST_BPM / 60) and bool(spread_s < MOST_SPREAD_S)
