"""CNN-assisted template matching (§3.2.1): heart rate and segmentation, with no labels.

The network is one convolution and one max pooling, so its gradient is written out. That spares
every recording the start-up of torch.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import ndimage, signal

from benchmark.arrays import FloatArray, IntArray, Times
from benchmark.dsp.filters import bandpass, lowpass
from benchmark.dsp.peaks import peak_times
from methods.ha2020.settings import PAPER, Matching

HIGHEST_HZ = 20.0
"""Above this, the acceleration at a single antenna is mostly noise."""
LAMBDA = 2.0
"""Weight of the loss's second term. It balances a template and segments of unit norm."""
STARTING_NORM = 0.2
LEAST_MAXIMUM = 1e-3
"""Keeps 1/M finite where the signal is flat."""

CANDIDATES_BPM = np.arange(40.0, 180.25, 0.25)
HISTOGRAM_BIN_S = 0.004
HISTOGRAM_BLUR_S = 0.03
BACKGROUND_BLUR_S = 0.2
COMB_TEETH = np.arange(1, 5)

SHORTEST_CYCLE = 0.65
"""Shortest time between two beats, as a fraction of the recording's heart period."""
VALVE_BAND_HZ = (15.0, 40.0)
BEAT_S = 0.8
BEAT_HIGHEST_HZ = 30.0
COMPLEX_S = 0.04
"""Half the length of the systolic vibration."""


def heart_rate_bpm(accelerations: FloatArray, matching: Matching) -> float:
    """One rate from the pooled maxima of all channels; `accelerations` is (time, channel)."""
    intervals = [
        np.diff(np.unique(max_pool(response(channel, matching), matching.rate_hz)))
        for channel in accelerations.T
    ]
    return comb_rate_bpm(np.concatenate(intervals, dtype=np.float64) / matching.rate_hz)


def segment(acceleration: FloatArray, rate_bpm: float, matching: Matching) -> Times:
    """One time for each heartbeat, at its strongest valve vibration."""
    match = beat_match(acceleration, rate_bpm, matching)
    return peak_times(match, matching.rate_hz, SHORTEST_CYCLE * 60 / rate_bpm)


def beat_match(acceleration: FloatArray, rate_bpm: float, matching: Matching) -> FloatArray:
    """How well one beat, centred on its strongest valve vibration, matches at each sample.

    The learned template may start anywhere in the cycle, and may hold two beats. So its matches
    are moved to the vibration, and then matched again with the one beat around that.
    """
    rate_hz, period_s = matching.rate_hz, 60 / rate_bpm
    matches = peak_times(response(acceleration, matching), rate_hz, SHORTEST_CYCLE * period_s)
    if not len(matches):
        return np.zeros(len(acceleration))
    energy = bandpass(acceleration, rate_hz, *VALVE_BAND_HZ) ** 2
    energy = _median_segment(energy, matches * rate_hz, round(period_s * rate_hz))
    strongest = ndimage.gaussian_filter1d(energy, COMPLEX_S * rate_hz, mode="wrap").argmax()
    beats = matches + (strongest - len(energy) // 2) / rate_hz

    level = _rms_normalised(acceleration, rate_hz, BEAT_HIGHEST_HZ)
    taper = np.hanning(2 * round(BEAT_S / 2 * rate_hz) + 1)
    beat = _median_segment(level, beats * rate_hz, len(taper)) * taper
    return _convolve(level, beat)


def response(acceleration: FloatArray, matching: Matching) -> FloatArray:
    """The convolution layer's output once its template has been learned, shape (time,)."""
    level = _rms_normalised(acceleration, matching.rate_hz, HIGHEST_HZ)
    return _convolve(level, learn_template(level, matching))


def learn_template(acceleration: FloatArray, matching: Matching) -> FloatArray:
    """Minimise |T|² + λ·mean(1/M), starting from a segment of typical power."""
    length = round(PAPER.template_s * matching.rate_hz)
    starts = _segments(acceleration, length)[:: length // 2]
    norms = np.linalg.norm(starts, axis=1)
    typical = np.argsort(norms)[len(norms) // 2]
    if norms[typical] == 0:
        return np.zeros(length)
    data = acceleration / norms[typical]
    template = STARTING_NORM * starts[typical] / norms[typical]
    for _ in range(matching.steps):
        template -= matching.learning_rate * gradient(template, data, matching.rate_hz)
    return template


def gradient(template: FloatArray, data: FloatArray, rate_hz: float) -> FloatArray:
    """The gradient of the loss. Each pooled maximum M is the template times one segment."""
    output = _convolve(data, template)
    peaks = max_pool(output, rate_hz)
    maxima = output[peaks]
    weights = np.where(maxima > LEAST_MAXIMUM, np.maximum(maxima, LEAST_MAXIMUM) ** -2, 0)
    return 2 * template - LAMBDA * weights @ _segments(data, len(template))[peaks] / len(peaks)


def max_pool(output: FloatArray, rate_hz: float) -> IntArray:
    """Where each window of the pooling layer has its maximum."""
    size, stride = round(PAPER.pool_s * rate_hz), round(PAPER.pool_stride_s * rate_hz)
    windows = sliding_window_view(output, min(size, len(output)))[::stride]
    return windows.argmax(axis=1) + stride * np.arange(len(windows))


def comb_rate_bpm(intervals_s: FloatArray) -> float:
    """The rate whose harmonic comb best fits the histogram of intervals between maxima.

    Pooling skips beats, so intervals gather at multiples of the period. The teeth shrink, or
    the comb of half the period would fit as well as the true one.
    """
    edges_s = np.arange(0, 2 * PAPER.pool_s, HISTOGRAM_BIN_S)
    counts = np.histogram(intervals_s, edges_s)[0].astype(float)
    histogram = ndimage.gaussian_filter1d(counts, HISTOGRAM_BLUR_S / HISTOGRAM_BIN_S)
    # Chance intervals form a floor, on which a denser comb would gather more.
    histogram -= ndimage.gaussian_filter1d(counts, BACKGROUND_BLUR_S / HISTOGRAM_BIN_S)
    teeth_s = 60 / CANDIDATES_BPM[:, None] * COMB_TEETH
    heights = np.interp(teeth_s, edges_s[:-1] + HISTOGRAM_BIN_S / 2, histogram, right=0)
    return float(CANDIDATES_BPM[(heights @ COMB_TEETH**-0.5).argmax()])


def _rms_normalised(values: FloatArray, rate_hz: float, highest_hz: float) -> FloatArray:
    """Low-pass and divide by the running RMS, so that one loud stretch cannot win every window."""
    smooth = lowpass(values, rate_hz, highest_hz)
    power = ndimage.uniform_filter1d(smooth**2, round(PAPER.pool_s * rate_hz))
    return np.divide(smooth, np.sqrt(np.abs(power)), out=np.zeros(len(smooth)), where=power > 0)


def _median_segment(data: FloatArray, centres: FloatArray, length: int) -> FloatArray:
    nearest = np.clip(np.rint(centres).astype(int), 0, len(data) - 1)
    return np.median(_segments(data, length)[nearest], axis=0)


def _padded(data: FloatArray, length: int) -> FloatArray:
    return np.pad(data, (length // 2, (length - 1) // 2))


def _segments(data: FloatArray, length: int) -> FloatArray:
    """The segment centred on each sample, shape (time, length)."""
    return sliding_window_view(_padded(data, length), length)


def _convolve(data: FloatArray, template: FloatArray) -> FloatArray:
    return signal.fftconvolve(_padded(data, len(template)), template[::-1], "valid")
