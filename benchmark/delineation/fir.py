"""A short filter as two matrix products, several times faster than `np.correlate`."""

import numpy as np
from scipy import linalg

from benchmark.arrays import FloatArray


class Fir:
    """Correlation with an odd number of taps, centred on each sample. End values are held.

    The signal is folded into rows at least as long as the filter reaches, so that each row of the
    result depends on two rows of the signal.
    """

    def __init__(self, taps: FloatArray) -> None:
        self.half, self.row = len(taps) // 2, max(16, len(taps) - 1)
        weights = linalg.toeplitz(np.pad(taps, (0, 2 * self.row - len(taps))), np.zeros(self.row))
        self.own, self.following = np.split(weights, 2)

    def __call__(self, values: FloatArray) -> FloatArray:
        """Shape (time,), like `values`."""
        padded = np.empty((len(values) // self.row + 2) * self.row)
        end = self.half + len(values)
        padded[: self.half], padded[self.half : end], padded[end:] = values[0], values, values[-1]
        rows = padded.reshape(-1, self.row)
        # BLAS adds the second product in place; numpy would spend as long on a temporary.
        first = (rows[:-1] @ self.own).T
        total = linalg.blas.dgemm(1, self.following.T, rows[1:].T, 1, first, overwrite_c=True)
        return total.ravel("F")[: len(values)]
