"""A detector of one recording's own beats, learned from the network's first guess at them.

People's beats differ far more than one person's do. So a filter matched to this chest finds beats
that the network missed, and marks the same point of each.
"""

from collections.abc import Iterable

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import linalg

from benchmark.arrays import FloatArray
from methods.precordia_net.inference.template import BeatTemplate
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
        self._blocks = [slice(start, start + BLOCK) for start in range(0, len(unit), BLOCK)]

    def evidence(self, density: FloatArray, known: BeatTemplate | None = None) -> FloatArray:
        """Log-likelihood ratio of a beat at each sample, given the probabilities of one so far."""
        match = self.cross_validated_match(density, known)
        return likelihood_ratio(match, max(0.0, float(density @ match / (density.sum() + 1e-9))))

    def cross_validated_match(
        self, density: FloatArray, known: BeatTemplate | None = None
    ) -> FloatArray:
        """The filter's output, in deviations. The beats of a `known` template count too.

        Each block is judged by a filter learned from the others, so that no guess confirms itself.
        """
        sums = self._block_sums(density)
        others = sums.sum(axis=0) - sums
        if known:
            others += known.beats * known.values
        return self._filtered(linalg.cho_solve(self._whitening, others.T).T)

    def match(self, known: BeatTemplate) -> FloatArray:
        """The output, in deviations, of the filter for that template alone."""
        return self._filtered([linalg.cho_solve(self._whitening, known.values)] * len(self._blocks))

    def mean_window(self, density: FloatArray) -> FloatArray:
        return self._block_sums(density).sum(axis=0) / float(density.sum())

    def _block_sums(self, density: FloatArray) -> FloatArray:
        target = (density - density.mean()).astype(np.float32)
        return np.stack([target[block] @ self._windows[block].copy() for block in self._blocks])

    def _filtered(self, filters: Iterable[FloatArray]) -> FloatArray:
        pairs = zip(self._blocks, filters, strict=True)
        match = np.concatenate([self._windows[block].copy() @ taps for block, taps in pairs])
        return (match - match.mean()) / (match.std() + 1e-9)


def likelihood_ratio(match: FloatArray, separation: float) -> FloatArray:
    """Its logarithm, for beats whose `match` lies `separation` deviations above the rest."""
    return np.logaddexp(separation * (match - separation / 2), np.log(UNLIKE))
