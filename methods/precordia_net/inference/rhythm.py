"""From evidence for a beat at each moment to the beats, by dynamic programming.

The rhythm is a Markov chain whose state is the time of a beat and the interval that led to it.
The forward-backward algorithm sums over every sequence of beats that the chain allows.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, special

from benchmark.arrays import FloatArray, IntArray, Times
from benchmark.dsp.peaks import peak_times, refine_peaks
from benchmark.numerics.interpolation import sample_at
from methods.precordia_net.layout import RATE_HZ

STEP = 2
"""Samples between the moments at which the chain can place a beat."""
INTERVALS = np.arange(round(0.28 * RATE_HZ / STEP), round(2.0 * RATE_HZ / STEP) + 1)
"""In steps: 214 down to 30 beats a minute."""
PULL = 0.3
"""Share of its distance from the recording's typical interval that the next interval gives up."""
NEAR_S, LEAST_MASS = 0.1, 0.25
"""A peak is a beat if the probability of one within `NEAR_S` is at least `LEAST_MASS`."""
REFINE = 2
"""Samples by which a smoothed peak may move to the sharpest point."""


@dataclass(frozen=True)
class Rhythm:
    change: float
    """Deviation of the logarithm of one interval from the last."""
    surprise: float
    """Probability of an interval that owes nothing to the last: a premature beat, or a pause."""

    def transitions(self, typical: float | None) -> FloatArray:
        """Probability of each next interval (column) after each interval (row)."""
        last = np.log(INTERVALS)[:, None]
        usual = last if typical is None else np.full_like(last, np.log(typical))
        # An interval is known only to the nearest step.
        deviation = np.hypot(self.change, 0.5 / INTERVALS)
        steady = _log_normal(last + PULL * (usual - last), deviation)
        return (1 - self.surprise) * steady + self.surprise * _log_normal(usual, 0.3) + 1e-9


STEADY, VARYING, IRREGULAR = Rhythm(0.025, 0.01), Rhythm(0.06, 0.04), Rhythm(0.2, 0.3)


def beat_density(evidence: FloatArray) -> FloatArray:
    """Probability of a beat at each sample, under the rhythm that best explains `evidence`.

    `evidence`, shape (time,), is the log-likelihood ratio of a beat to none.
    """
    pooled = _pooled(evidence)
    typical = _typical_interval(pooled)
    chains = [rhythm.transitions(typical) for rhythm in (STEADY, VARYING, IRREGULAR)]
    step = np.arange(len(evidence)) // STEP
    return _posterior(pooled, chains).sum(axis=1)[step] * np.exp(evidence - pooled[step]) / STEP


def likely_beats(density: FloatArray, evidence: FloatArray) -> Times:
    """The peaks of `density` that hold a fair part of a beat, placed between samples."""
    rough = peak_times(ndimage.gaussian_filter1d(density, 0.03 * RATE_HZ), RATE_HZ, min_gap_s=0.27)
    rough = rough[mass_near(density, rough) > LEAST_MASS]
    near = np.round(rough * RATE_HZ).astype(int)[:, None] + np.arange(-REFINE, REFINE + 1)
    near = np.clip(near, 0, len(density) - 1)
    return (
        refine_peaks(evidence, near[np.arange(len(near)), density[near].argmax(axis=1)]) / RATE_HZ
    )


def mass_near(density: FloatArray, times: Times) -> FloatArray:
    """Sum of `density` within `NEAR_S` of each time."""
    width = 2 * round(NEAR_S * RATE_HZ) + 1
    return sample_at(width * ndimage.uniform_filter1d(density, width), RATE_HZ, times)


def _typical_interval(pooled: FloatArray) -> float:
    """The median interval, in steps, of a rhythm that may have any rate."""
    counts = _posterior(pooled, [VARYING.transitions(None)]).sum(axis=0)
    return float(INTERVALS[np.searchsorted(np.cumsum(counts), counts.sum() / 2)])


def _pooled(evidence: FloatArray) -> FloatArray:
    """The evidence for a beat anywhere within each step."""
    whole = np.pad(evidence, (0, -len(evidence) % STEP), "edge").reshape(-1, STEP)
    return np.logaddexp.reduce(whole, axis=1) - np.log(STEP)


def _log_normal(centre: FloatArray, deviation: float | FloatArray) -> FloatArray:
    weights = np.exp(-0.5 * ((np.log(INTERVALS) - centre) / deviation) ** 2) / INTERVALS
    return weights / weights.sum(axis=1, keepdims=True)


def _posterior(evidence: FloatArray, chains: list[FloatArray]) -> FloatArray:
    """Probability of each state, shape (step, interval), under the likeliest of `chains`."""
    sweeps = [(*_forward(evidence, chain), chain) for chain in chains]
    forward, total, chain = max(sweeps, key=lambda sweep: sweep[1])
    return np.exp(forward + _backward(evidence, chain) - total)


def _forward(evidence: FloatArray, chain: FloatArray) -> tuple[FloatArray, float]:
    """Log-weight of all that leads to each state, and of the whole recording."""
    steps, longest, states = len(evidence), INTERVALS[-1], np.arange(len(INTERVALS))
    # Rows ahead of the recording stand for the last beat before it, at any time and interval.
    leaving = np.full((longest + steps, len(states)), -np.log(INTERVALS.sum()))
    arriving = np.empty((steps, len(states)))
    for block in _blocks(steps):
        earlier = longest + block[:, None] - INTERVALS
        arriving[block] = leaving[earlier, states] + evidence[block, None]
        leaving[longest + block] = _log_product(arriving[block], chain)
    past_end = np.arange(-longest, 0)[:, None] + INTERVALS >= 0
    return arriving, float(special.logsumexp(leaving[-longest:][past_end]))


def _backward(evidence: FloatArray, chain: FloatArray) -> FloatArray:
    """Log-weight of all that follows each state."""
    steps, states = len(evidence), np.arange(len(INTERVALS))
    padded = np.pad(evidence, (0, INTERVALS[-1]))
    following = np.zeros((len(padded), len(states)))
    for block in reversed(_blocks(steps)):
        later = block[:, None] + INTERVALS
        following[block] = _log_product(following[later, states] + padded[later], chain.T)
    return following[:steps]


def _blocks(steps: int) -> list[IntArray]:
    """No interval fits within a block, so all its steps can be worked out at once."""
    return np.split(np.arange(steps), np.arange(INTERVALS[0], steps, INTERVALS[0]))


def _log_product(log_rows: FloatArray, matrix: FloatArray) -> FloatArray:
    highest = log_rows.max(axis=1, keepdims=True)
    return np.log(np.exp(log_rows - highest) @ matrix) + highest
