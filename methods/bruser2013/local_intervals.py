"""CLIE's estimate of the beat interval around each point of a signal."""

from typing import NamedTuple

import numpy as np

from benchmark.arrays import FloatArray, IntArray

WINDOWS_AT_ONCE = 512
"""Number of windows processed together, which limits the memory for a long recording."""


class LocalIntervals(NamedTuple):
    """One value for each window, in samples."""

    lengths: IntArray
    anchors: IntArray
    """The peak at which the interval ends."""
    qualities: FloatArray
    """The share of the fused probability that lies on the chosen length."""


def local_intervals(values: FloatArray, centres: IntArray, lengths: IntArray) -> LocalIntervals:
    """For each of `centres`, choose the most probable interval among the ascending `lengths`."""
    longest = int(lengths[-1])
    padded = np.pad(values.astype(np.float32), longest)
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * longest)
    parts = np.array_split(centres, -(-len(centres) // WINDOWS_AT_ONCE))
    found = [_fuse(windows[part], part, lengths) for part in parts]
    return LocalIntervals(*map(np.concatenate, zip(*found, strict=True)))


def _fuse(windows: FloatArray, centres: IntArray, lengths: IntArray) -> LocalIntervals:
    """Treats each of the three estimators as a probability over lengths, and multiplies them."""
    middle, rows = windows.shape[1] // 2, np.arange(len(windows))
    scores = np.empty((3, len(windows), len(lengths)))
    peaks = np.empty(scores.shape[1:], int)
    for column, length in enumerate(lengths):
        before, after = windows[:, middle - length : middle], windows[:, middle : middle + length]
        pairs = before + after
        peaks[:, column] = pairs.argmax(axis=1)
        correlation = np.einsum("ij,ij->i", before, after) / length
        likeness = 1 / (np.abs(before - after).mean(axis=1) + 1e-6)
        scores[:, :, column] = correlation, likeness, pairs[rows, peaks[:, column]]
    # Scaling each estimator to a sum of one would change neither the peak nor its share.
    fused = (scores - scores.min(axis=2, keepdims=True)).prod(axis=0)
    best = fused.argmax(axis=1)
    qualities = fused[rows, best] / np.maximum(fused.sum(axis=1), np.finfo(float).tiny)
    return LocalIntervals(lengths[best], centres + peaks[rows, best], qualities)
