"""The µ-law code (eq. 14), which gives small waves as many levels as the R wave."""

import numpy as np

from benchmark.arrays import FloatArray, IntArray

MU = 255


def compress(values: FloatArray) -> FloatArray:
    return np.sign(values) * np.log1p(MU * np.abs(values)) / np.log1p(MU)


def encode(values: FloatArray, levels: int) -> IntArray:
    """The level of each value in [-1, 1], or the nearest level beyond; -1 for NaN."""
    level = np.round((compress(np.clip(values, -1, 1)) + 1) / 2 * (levels - 1))
    return np.nan_to_num(level, nan=-1).astype(np.int64)


def level_values(levels: int) -> FloatArray:
    """The value that each level stands for."""
    compressed = np.linspace(-1, 1, levels)
    return (np.sign(compressed) * np.expm1(np.abs(compressed) * np.log1p(MU)) / MU).astype("f")
