"""A detector of one recording's own beats, learned from the network's first guess at them.

People's beats differ far more than one person's do. So a filter matched to this chest finds beats
that the network missed, and marks the same point of each.
"""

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
UNLIKE = 0.15
"""The least likelihood ratio. A premature beat need not look like the others."""


class OwnBeatDetector:
    """Fisher's discriminant between the moments at which a beat starts and all others."""

    def __init__(self, channels: FloatArray) -> None:
        centred = channels - channels.mean(axis=0)
        unit = (centred / (centred.std(axis=0) + 1e-9)).astype(np.float32)
        self._samples, self._lags = len(unit), BEFORE + AFTER + 1
        padded = np.pad(unit, ((BEFORE, AFTER + -len(unit) % BLOCK), (0, 0)))
        # Shape (block, channel, sample): each block with all that its windows reach.
        spans = sliding_window_view(padded, BLOCK + self._lags - 1, axis=0)[::BLOCK]
        self._spans = np.ascontiguousarray(spans)
        covariance = _window_covariance(unit, self._lags)
        covariance[np.diag_indices_from(covariance)] += RIDGE
        self._whitening = linalg.cho_factor(covariance.T, overwrite_a=True, check_finite=False)

    def evidence(self, density: FloatArray, known: BeatTemplate | None = None) -> FloatArray:
        """Log-likelihood ratio of a beat at each sample, given the probabilities of one so far."""
        match = self.cross_validated_match(density, known)
        return likelihood_ratio(match, mean_at_beats(match, density))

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
        return self._filtered(others)

    def match(self, known: BeatTemplate) -> FloatArray:
        """The output, in deviations, of the filter for that template alone."""
        return self._filtered(known.values[None])

    def mean_window(self, density: FloatArray) -> FloatArray:
        return self._block_sums(density).sum(axis=0) / float(density.sum())

    def _block_sums(self, density: FloatArray) -> FloatArray:
        """Each block's windows, weighted by `density`; shape (block, lag · channel)."""
        target = np.pad((density - density.mean()).astype(np.float32), (0, -len(density) % BLOCK))
        padded = np.pad(target.reshape(-1, BLOCK), ((0, 0), (self._lags - 1,) * 2))
        shifted = sliding_window_view(padded, self._spans.shape[2], axis=1)[:, ::-1].copy()
        return (shifted @ self._spans.swapaxes(1, 2)).reshape(len(padded), -1)

    def _filtered(self, templates: FloatArray) -> FloatArray:
        """Apply the matched filter of each block's template, or of one template for all."""
        filters = linalg.cho_solve(self._whitening, templates.T, check_finite=False).T
        by_lag = filters.reshape(len(filters), self._lags, -1).astype(np.float32) @ self._spans
        aligned = sliding_window_view(by_lag, BLOCK, axis=2).diagonal(axis1=1, axis2=2)
        match = aligned.sum(axis=2).ravel()[: self._samples]
        return (match - match.mean()) / (match.std() + 1e-9)


def _window_covariance(unit: FloatArray, lags: int) -> FloatArray:
    """The stationary covariance of a window's samples, ordered by lag and then channel."""
    padded = np.pad(unit, ((0, lags), (0, 0)))
    later = np.stack([unit.T @ padded[lag : lag + len(unit)] for lag in range(lags)]) / len(unit)
    both = np.concatenate([later[:0:-1].swapaxes(1, 2), later])
    blocks = both[lags - 1 + np.arange(lags) - np.arange(lags)[:, None]]
    return blocks.swapaxes(1, 2).reshape(lags * unit.shape[1], -1)


def mean_at_beats(match: FloatArray, density: FloatArray) -> float:
    """The separation of the beats in `density` from all other moments."""
    return max(0.0, float(density @ match / (density.sum() + 1e-9)))


def likelihood_ratio(match: FloatArray, separation: float | FloatArray) -> FloatArray:
    """Log-likelihood ratio, if beats' `match` is `separation` deviations above the rest."""
    return np.logaddexp(separation * (match - separation / 2), np.log(UNLIKE))
