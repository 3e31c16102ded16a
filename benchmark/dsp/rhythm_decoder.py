"""From evidence for a beat at each moment to the beats, by dynamic programming.

The rhythm is a Markov chain whose state is the time of a beat and the interval that led to it.
The forward-backward algorithm sums over every sequence of beats that the chain allows.

    beats = decode_beats(probability_evidence(probability), rate_hz)  # a network's output
    beats = decode_beats(peak_evidence(envelope, rate_hz), rate_hz)  # any peaky signal

Evidence is the log-likelihood ratio of a beat to none. The rhythm chooses among its peaks, and
supplies no beat where there is none. Noise has peaks too, so the caller must judge whether there
is a heart at all.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import as_strided
from scipy import ndimage, special

from benchmark.arrays import FloatArray, Times
from benchmark.dsp import harmonics
from benchmark.dsp.beat_evidence import RATE_HZ, SHORTEST_S, clarity, clear_peaks, is_shown
from benchmark.dsp.beat_evidence import peak_evidence as peak_evidence
from benchmark.dsp.beat_evidence import probability_evidence as probability_evidence
from benchmark.dsp.filters import resample
from benchmark.dsp.peaks import peak_times, refine_peaks
from benchmark.numerics.interpolation import sample_at

PIECE, MARGIN = round(120 * RATE_HZ), round(5 * RATE_HZ)
"""Heart rate drifts, so a long recording is decoded in pieces of at most this many samples."""
STEP = 2
"""Samples between the moments at which the chain can place a beat."""
INTERVALS = np.arange(round(0.28 * RATE_HZ / STEP), round(2.0 * RATE_HZ / STEP) + 1)
"""The allowed intervals in steps, for 214 down to 30 bpm. The last also covers any pause."""
PAUSE_DECAY = np.exp(-STEP / RATE_HZ / 2.0)
"""Probability that a pause lasts another step. On average it lasts 2 s beyond `INTERVALS`."""
PAUSE_SHARE = 0.05
"""Share of the surprising intervals that are pauses."""
OUTLYING, OUTLIER_SURPRISE = 0.25, 0.7
"""After an interval whose logarithm lies this far from the usual one, surprise is this likely."""
PULL = 0.3
"""Share of its distance from the recording's typical interval that the next interval gives up."""
NEAR_S, LEAST_MASS = 0.1, 0.25
"""A peak is a beat if the probability of one within `NEAR_S` is at least `LEAST_MASS`."""
REFINE = 2
"""Samples by which a smoothed peak may move to the sharpest point."""
STRONGEST, RESCALE = 40.0, 6
"""Evidence is held within this, and weights rescaled after so many blocks, against overflow."""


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
        # A premature beat and the wait after it add up to about two usual intervals.
        making_up = np.log(np.clip(2 * np.exp(usual) - np.exp(last), *INTERVALS[[0, -1]]))
        outlying = special.expit((np.abs(last - usual) / OUTLYING - 1) * 8)
        resumed = (_log_normal(making_up, 0.12) + _log_normal(usual, 0.08)) / 2
        other = _log_normal(usual, 0.35)
        other += 0.6 * outlying * (resumed - other)
        other = (1 - PAUSE_SHARE) * other + PAUSE_SHARE * (INTERVALS[-1] == INTERVALS)
        surprise = np.maximum(self.surprise, OUTLIER_SURPRISE * outlying)
        return (1 - surprise) * steady + surprise * other + 1e-9


STEADY, VARYING, IRREGULAR = Rhythm(0.025, 0.02), Rhythm(0.06, 0.04), Rhythm(0.2, 0.3)


def decode_beats(evidence: FloatArray, rate_hz: float, pulses: FloatArray | None = None) -> Times:
    """Find the sequence of beats that best fits both the evidence and a heart's rhythm.

    The rhythm only chooses among the peaks of the evidence, so a pause stays empty. Noise has
    peaks too, so this does not tell whether there is a heart in view.

    Parameters
    ----------
    evidence : array of shape (time,)
        The log-likelihood ratio of a beat at each sample, from `probability_evidence` or
        `peak_evidence`. NaN is no evidence either way.
    rate_hz : float
        Its sample rate.
    pulses : array of shape (time,), optional
        A signal that repeats with the heartbeat, such as a network's probability of a beat. The
        usual rate is then taken from its spectrum. Without it, faint evidence can halve the rate.

    Returns
    -------
    array of shape (n_beats,)
        Seconds from the first sample. It is empty if the evidence never varies.

    Examples
    --------
    >>> import numpy as np
    >>> evidence = np.full(500, -3.0)
    >>> evidence[50::100] = 8.0
    >>> decode_beats(evidence, rate_hz=100).round(1).tolist()
    [0.5, 1.5, 2.5, 3.5, 4.5]
    """
    evidence = _bounded(np.nan_to_num(evidence))
    if evidence.ndim != 1:
        raise ValueError(f"evidence must have shape (time,), not {evidence.shape}")
    if len(evidence) < 3 or not np.ptp(evidence):
        return np.zeros(0)
    evidence = resample(evidence, rate_hz, RATE_HZ)
    pulses = None if pulses is None else resample(np.nan_to_num(pulses), rate_hz, RATE_HZ)
    density = []
    for wide, kept in pieces(len(evidence)):
        typical = None if pulses is None else _period(pulses[wide])
        weighted = evidence[wide] * clarity(evidence[wide])
        density.append(beat_density(weighted, likeliest_chain(weighted, typical))[kept])
    beats = likely_beats(np.concatenate(density), evidence)
    return beats[is_shown(beats, evidence)]


def pieces(samples: int) -> list[tuple[slice, slice]]:
    """Overlapping stretches that cover a recording, each with the part of it to keep."""
    edges = np.linspace(0, samples, 1 + -(-samples // PIECE)).astype(int)
    starts = np.maximum(edges - MARGIN, 0)
    return [
        (slice(wide, end + MARGIN), slice(start - wide, end - wide))
        for wide, (start, end) in zip(starts, pairwise(edges), strict=False)
    ]


def beat_density(evidence: FloatArray, chain: FloatArray | None = None) -> FloatArray:
    """Probability of a beat at each sample, under `chain` or else the likeliest rhythm.

    `evidence`, shape (time,), is the log-likelihood ratio of a beat to none.
    """
    chain = likeliest_chain(evidence) if chain is None else chain
    pooled, step = _pooled(evidence), np.arange(len(evidence)) // STEP
    within = np.exp(_bounded(evidence) - pooled[step]) / STEP
    return _posterior(pooled, chain).sum(axis=1)[step] * within


def likeliest_chain(evidence: FloatArray, typical: float | None = None) -> FloatArray:
    """The transitions of the steady, varying or irregular rhythm that best explains `evidence`.

    `typical` is the period of the signal in steps, if that is known already. An irregular rhythm
    has a mean interval of its own: bigeminy, for one, repeats only after two beats.
    """
    pooled = _pooled(evidence)
    typical = typical or _typical_interval(pooled)
    between = np.diff(clear_peaks(evidence)) * RATE_HZ / STEP
    between = between[between < INTERVALS[-1]]
    # Where many peaks are faint, the clear ones lie further apart than the beats.
    longest = typical * min(clarity(evidence), 1.6)
    mean = min(float(between.mean()), longest) if len(between) else typical
    chains = [
        STEADY.transitions(typical),
        VARYING.transitions(typical),
        IRREGULAR.transitions(mean),
    ]
    return max(chains, key=lambda chain: _forward(pooled, chain)[2])


def log_likelihood(evidence: FloatArray, chain: FloatArray) -> float:
    """Logarithm of the likelihood ratio of a heart with these transitions to no heart."""
    return _forward(_pooled(evidence), chain)[2]


def likely_beats(density: FloatArray, evidence: FloatArray) -> Times:
    """The peaks of `density` that hold a fair part of a beat, placed between samples."""
    rough = peak_times(
        ndimage.gaussian_filter1d(density, 0.03 * RATE_HZ), RATE_HZ, min_gap_s=SHORTEST_S
    )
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


def _period(pulses: FloatArray) -> float | None:
    """The period of `pulses` in steps, or None if the signal is too short or too flat."""
    if len(pulses) < RATE_HZ or not np.ptp(pulses):
        return None
    slow = resample(pulses[:, None], RATE_HZ, harmonics.RATE_HZ)
    return RATE_HZ / STEP / harmonics.harmonic_rate_hz(slow, slow)


def _typical_interval(pooled: FloatArray) -> float:
    """The median interval, in steps, of a rhythm that may have any rate."""
    counts = _posterior(pooled, VARYING.transitions(None)).sum(axis=0)
    return float(INTERVALS[np.searchsorted(np.cumsum(counts), counts.sum() / 2)])


def _bounded(evidence: FloatArray) -> FloatArray:
    return np.clip(np.asarray(evidence, float), -STRONGEST, STRONGEST)


def _pooled(evidence: FloatArray) -> FloatArray:
    """The evidence for a beat anywhere within each step."""
    whole = np.pad(_bounded(evidence), (0, -len(evidence) % STEP), "edge").reshape(-1, STEP)
    return np.log(np.exp(whole) @ np.full(STEP, 1 / STEP))


def _log_normal(centre: FloatArray, deviation: float | FloatArray) -> FloatArray:
    distance = np.minimum(((np.log(INTERVALS) - centre) / deviation) ** 2, 100)
    weights = np.exp(-0.5 * distance) / INTERVALS
    return weights / weights.sum(axis=1, keepdims=True)


def _posterior(evidence: FloatArray, chain: FloatArray) -> FloatArray:
    """Probability of each state, shape (step, interval)."""
    arriving, before, total = _forward(evidence, chain)
    _, leaving, after, _ = _sweep(evidence[::-1], chain.T, 1.0)
    arriving *= leaving[::-1]
    arriving *= np.exp(before + after[::-1] - total)[:, None]
    return arriving


def _forward(evidence: FloatArray, chain: FloatArray) -> tuple[FloatArray, FloatArray, float]:
    """Weight of all that leads to each state, its rows' log-scales, and the total's logarithm."""
    arriving, _, scales, total = _sweep(evidence, chain, 1 / INTERVALS.sum())
    return arriving, scales, total


def _sweep(
    evidence: FloatArray, chain: FloatArray, start: float
) -> tuple[FloatArray, FloatArray, FloatArray, float]:
    """Weights into and out of each (step, interval), each row's log-scale, and the total's.

    The weights out of a step count its own evidence; those into it do not. No interval fits
    within a block of steps, so a whole block is one matrix product.
    """
    steps, shortest, longest = len(evidence), int(INTERVALS[0]), int(INTERVALS[-1])
    # Rows ahead of the recording stand for the last beat before it, at any time and interval.
    rows = np.empty((longest + steps, len(INTERVALS)))
    rows[:longest] = start
    row, column = rows.strides
    # earlier[step, k] is the row `INTERVALS[k]` steps before, at column k.
    earlier = as_strided(rows[longest - shortest :], (steps, len(INTERVALS)), (row, column - row))
    into, out, scales = np.empty(earlier.shape), np.empty(earlier.shape), np.empty(steps)
    ratios, scale = np.exp(evidence)[:, None], 0.0
    for first in range(0, steps, RESCALE * shortest):
        last = min(first + RESCALE * shortest, steps)
        for at in range(first, last, shortest):
            block = slice(at, at + shortest)
            into[block] = earlier[block]
            np.dot(into[block] * ratios[block], chain, out=rows[longest:][block])
        out[first:last], scales[first:last] = rows[longest + first : longest + last], scale
        # A wait of the longest interval may go on. No step of this chunk has read these rows yet.
        waiting = rows[longest + first - 1 : longest + last, -1]
        waiting[1:] = _PROLONGED[: last - first, : len(waiting)] @ waiting
        largest = rows[last : last + longest].max()
        rows[last : last + longest] /= largest
        scale += np.log(largest)
    past_end = np.arange(-longest, 0)[:, None] + INTERVALS >= 0
    waiting_on = rows[-1, -1] * PAUSE_DECAY / (1 - PAUSE_DECAY)
    return into, out, scales, scale + float(np.log(rows[-longest:][past_end].sum() + waiting_on))


def _prolonging(steps: int) -> FloatArray:
    """Spreads the waits that start at each step (column) over the steps that they reach (row).

    The first column is for what has been spread before these steps.
    """
    ages = np.arange(1, steps + 1)[:, None] - np.arange(steps + 1)
    weights = np.where(ages >= 0, PAUSE_DECAY ** np.abs(ages), 0.0)
    weights[:, 1:] *= 1 - PAUSE_DECAY
    return weights


_PROLONGED = _prolonging(RESCALE * int(INTERVALS[0]))
