"""A detector of one recording's own beats, learned from the network's first guess at them.

People's beats differ far more than one person's do. So a filter matched to this chest finds beats
that the network missed, and marks the same point of each.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import linalg

from benchmark.arrays import FloatArray
from methods.precordia_net.layout import RATE_HZ

BEFORE, AFTER = round(0.12 * RATE_HZ), round(0.46 * RATE_HZ)
"""Samples around the R peak that the filter sees."""
BLOCK = round(3 * RATE_HZ)
RIDGE = 1.0
UNLIKE = 0.3
"""The least likelihood ratio. A premature beat need not look like the others."""


class OwnBeatDetector:
    """Fisher's discriminant between the moments at which a beat starts and all others."""

    def __init__(self, channels: FloatArray) -> None:
        centred = channels - channels.mean(axis=0)
        unit = (centred / (centred.std(axis=0) + 1e-9)).astype(np.float32)
        padded = np.pad(unit, ((BEFORE, AFTER), (0, 0)))
        width = (BEFORE + AFTER + 1) * unit.shape[1]
        self._windows = sliding_window_view(padded.ravel(), width)[:: unit.shape[1]]
        sample = np.ascontiguousarray(self._windows[:: max(2, len(unit) // 4000)])
        covariance = sample.T @ sample / len(sample) + RIDGE * np.eye(width, dtype=np.float32)
        self._whitening = linalg.cho_factor(covariance)

    def evidence(self, density: FloatArray) -> FloatArray:
        """Log-likelihood ratio of a beat at each sample, given the probabilities of one so far.

        Each block is judged by a filter learned from the others, so that no guess confirms itself.
        """
        blocks = [slice(start, start + BLOCK) for start in range(0, len(density), BLOCK)]
        target = (density - density.mean()).astype(np.float32)
        templates = np.stack([target[block] @ self._windows[block].copy() for block in blocks])
        filters = linalg.cho_solve(self._whitening, (templates.sum(axis=0) - templates).T).T
        match = np.concatenate(
            [
                self._windows[block].copy() @ taps
                for block, taps in zip(blocks, filters, strict=True)
            ]
        )
        match = (match - match.mean()) / (match.std() + 1e-9)
        separation = max(0.0, float(density @ match / (density.sum() + 1e-9)))
        return np.logaddexp(separation * (match - separation / 2), np.log(UNLIKE))
