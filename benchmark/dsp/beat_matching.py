"""Measures how well a motion repeats one pattern with each beat (Chen et al. 2022, 3.2.3)."""

import numpy as np
from scipy import fft

from benchmark.arrays import FloatArray

RATE_HZ = 100.0
BAND_HZ = (4.0, 35.0)
"""The band that is matched. Below it, a smooth signal such as breathing matches any template."""
STRETCH_SAMPLES = 130
"""Each stretch of this length holds the start of a beat, down to 46 beats a minute."""
PATTERN_SAMPLES = 50
"""The shortest beat that the paper allows, h_min."""
MOST_STRETCHES = 24
WARP_SAMPLES = 1


def heart_likeness(motions: FloatArray, rate_hz: float) -> FloatArray:
    """Score each column from 1 (a clean pattern that repeats exactly) to 0 (flat).

    The best matches in noise are as similar as real heartbeats are. So power above `BAND_HZ` also
    lowers the score.
    """
    vibration, share_in_band = _vibration(motions, rate_hz)
    return share_in_band * (1 - pattern_distance(vibration))


def pattern_distance(vibration: FloatArray) -> FloatArray:
    """Eq. 11 for each column at `RATE_HZ`: mean DTW distance of its beats to their average.

    It is 0 for a pattern that repeats exactly, about 0.5 for noise, and 1 for a flat column.
    """
    beats = matched_beats(vibration)
    size = np.linalg.norm(beats, axis=0)
    beats /= np.where(size > 0, size, 1)
    distances = dtw_distance(beats, beats.mean(axis=1, keepdims=True), WARP_SAMPLES)
    return np.where(size > 0, distances, 1).mean(axis=0)


def matched_beats(values: FloatArray) -> FloatArray:
    """Eq. 7: the part of each stretch most like a candidate beat, shape (sample, beat, column).

    The candidate lies round the highest point of the stretch of median height.
    """
    span, columns = STRETCH_SAMPLES + PATTERN_SAMPLES, np.arange(values.shape[1])
    values = np.pad(values, [(0, max(0, span - len(values))), (0, 0)])
    count = min(MOST_STRETCHES, 1 + (len(values) - span) // STRETCH_SAMPLES)
    starts = np.linspace(0, len(values) - span, count).astype(int)
    stretches = values[np.arange(span)[:, None] + starts]
    pattern = np.arange(PATTERN_SAMPLES)[:, None]

    heights = np.abs(stretches[PATTERN_SAMPLES // 4 :][:STRETCH_SAMPLES])
    typical = np.argsort(heights.max(axis=0), axis=0)[count // 2]
    onsets = heights[:, typical, columns].argmax(axis=0)
    candidate = stretches[onsets + pattern, typical, columns]

    spectra = fft.rfft(stretches, axis=0) * fft.rfft(candidate, span, axis=0).conj()[:, None]
    shifts = fft.irfft(spectra, span, axis=0)[:STRETCH_SAMPLES].argmax(axis=0)
    return np.take_along_axis(stretches, shifts + pattern[:, None], axis=0)


def dtw_distance(first: FloatArray, second: FloatArray, radius: int) -> FloatArray:
    """DTW distance along axis 0 (eq. 4 and 5), with warping limited to `radius` samples."""
    above: dict[int, FloatArray | float] = {-1: 0.0}
    for i in range(len(first)):
        row: dict[int, FloatArray | float] = {}
        for j in range(max(0, i - radius), min(len(second), i + radius + 1)):
            cheapest = np.minimum(above.get(j - 1, np.inf), above.get(j, np.inf))
            row[j] = (first[i] - second[j]) ** 2 + np.minimum(cheapest, row.get(j - 1, np.inf))
        above = row
    return np.asarray(above[len(second) - 1])


def _vibration(motions: FloatArray, rate_hz: float) -> tuple[FloatArray, FloatArray]:
    """Filter to `BAND_HZ` at `RATE_HZ`. Also return that band's share of the power from there up.

    One transform does it all, several times faster than filters would.
    """
    count = max(2, round(len(motions) * RATE_HZ / rate_hz))
    size = 2 * fft.next_fast_len(-(-count // 2), real=True)
    spectrum = fft.rfft(motions, round(size * rate_hz / RATE_HZ), axis=0)
    first, last = np.searchsorted(np.arange(len(spectrum)) * RATE_HZ / size, BAND_HZ)
    power = np.abs(spectrum[first:]) ** 2
    share = power[: last - first].sum(axis=0) / (power.sum(axis=0) + np.finfo(np.float32).tiny)
    spectrum[:first] = 0
    return fft.irfft(spectrum[:last], size, axis=0)[:count], share
