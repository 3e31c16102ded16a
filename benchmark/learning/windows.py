"""Cuts signals into windows for a network, and joins the network's outputs again."""

from collections.abc import Callable, Sequence

import numpy as np

from benchmark.arrays import FloatArray, IntArray


def windows_at(values: FloatArray, starts: IntArray, length: int) -> FloatArray:
    """Cut `values` (time, ...) into windows (window, ..., length), padded with zeros."""
    index = starts[:, None] + np.arange(length)
    windows = values[np.clip(index, 0, len(values) - 1)]
    windows[(index < 0) | (index >= len(values))] = 0
    return np.moveaxis(windows, 1, -1)


def draw_starts(
    lengths: Sequence[int], length: int, count: int, rng: np.random.Generator
) -> list[tuple[int, IntArray]]:
    """Choose `count` random windows. Return the index of the signal and the start of each."""
    signals = rng.choice(len(lengths), count, p=np.divide(lengths, sum(lengths)))
    return [(i, rng.integers(max(1, lengths[i] - length + 1), size=1)) for i in signals]


def through_windows(
    function: Callable[[FloatArray], FloatArray], values: FloatArray, length: int, batch: int = 32
) -> FloatArray:
    """Apply `function` to half-overlapping windows of `values`, and cross-fade the outputs.

    `values` has shape (time, channel). `function` maps (window, channel, length) to (window,
    output, length). The result has shape (time, output).
    """
    last = max(0, len(values) - length)
    starts = np.append(np.arange(0, last, length // 2), last)
    chunks = np.split(starts, range(batch, len(starts), batch))
    outputs = np.concatenate([function(windows_at(values, chunk, length)) for chunk in chunks])
    taper = np.hanning(length + 2)[1:-1, None] ** 2
    total, weight = np.zeros((last + length, outputs.shape[1])), np.zeros((last + length, 1))
    for start, output in zip(starts, outputs, strict=True):
        total[start : start + length] += taper * output.T
        weight[start : start + length] += taper
    return (total / weight)[: len(values)]
