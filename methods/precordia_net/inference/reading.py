"""From a recording's channels to its beats: network, rhythm and adaptation in turn."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import special

from benchmark.arrays import FloatArray, Times
from benchmark.budget import Weights
from benchmark.dsp import rhythm_decoder
from benchmark.dsp.rhythm import RESTING_PERIOD_S
from benchmark.numerics.interpolation import sample_at, sum_around
from benchmark.stages import cached_stage
from methods.precordia_net.inference.adaptation import OwnBeatDetector, likelihood_ratio
from methods.precordia_net.inference.confidence import SIGNS, beat_signs
from methods.precordia_net.inference.template import BeatTemplate, anchored
from methods.precordia_net.layout import R_PEAK, RATE_HZ

USUAL_LOG_ODDS = -2.4
"""Of the R output, before anything is seen."""
NETWORK_TRUST = 0.5
"""Under 1, because the network has already counted the rhythm once."""
PIECE, MARGIN = round(120 * RATE_HZ), round(5 * RATE_HZ)
"""Rate and posture drift, so a long recording is decoded in pieces of at most this many samples."""
DELAYS_S = np.arange(-0.4, 0.4, 0.002)


@dataclass(frozen=True, eq=False)
class Tuned:
    weights: Weights
    delay_s: float
    """By which its training subjects' marks follow the shipped network's beats."""


@dataclass(frozen=True)
class Decoder:
    shipped_share: float = 0.5
    """Of the log-odds of a beat, beside a tuned network, which is too sure of its few people."""
    rounds: int = 3
    """Of adaptation to the recording's own beats."""
    rhythmic: bool = True

    def decode(
        self, log_odds: FloatArray, channels: FloatArray, known: BeatTemplate | None = None
    ) -> FloatArray:
        """The probability of a beat at each sample and the evidence behind it, shape (2, time).

        With a `known` template, a third row is its match.
        """
        edges = np.linspace(0, len(log_odds), 1 + -(-len(log_odds) // PIECE)).astype(int)
        pieces = []
        for start, end in pairwise(edges):
            wide = slice(max(0, start - MARGIN), end + MARGIN)
            decoded = self._decode_piece(log_odds[wide], channels[wide], known)
            pieces.append(decoded[:, start - wide.start : end - wide.start])
        return np.hstack(pieces)

    def _decode_piece(
        self, log_odds: FloatArray, channels: FloatArray, known: BeatTemplate | None
    ) -> FloatArray:
        evidence = seen = NETWORK_TRUST * (log_odds - USUAL_LOG_ODDS)
        detector = OwnBeatDetector(channels)
        match = []
        if known:
            match = [detector.match(known)]
            evidence = seen + likelihood_ratio(match[0], known.separation)
        for _ in range(self.rounds):
            evidence = seen + detector.evidence(self._density(evidence), known)
        return np.stack([self._density(evidence), evidence, *match])

    def _density(self, evidence: FloatArray) -> FloatArray:
        if self.rhythmic:
            return rhythm_decoder.beat_density(evidence)
        return special.expit(evidence - np.log(RESTING_PERIOD_S * RATE_HZ))


@dataclass(frozen=True, eq=False)
class Reading:
    beats: Times
    signs: FloatArray
    """Of whether each beat is right, shape (beat, sign)."""
    outputs: FloatArray
    """The network's, shape (time, output)."""


@cached_stage
def read(
    channels: FloatArray,
    decoder: Decoder,
    shipped: Weights,
    tuned: Tuned | None = None,
    known: BeatTemplate | None = None,
) -> Reading:
    """With a `known` template, beats lie at its origin."""
    from methods.precordia_net.training.learning import run

    outputs = run(tuned.weights if tuned else shipped, channels)
    if not channels.any():
        return Reading(np.zeros(0), np.zeros((0, SIGNS)), outputs)
    if tuned:
        untuned = _later(run(shipped, channels)[:, R_PEAK], tuned.delay_s)
        outputs[:, R_PEAK] += decoder.shipped_share * (untuned - outputs[:, R_PEAK])
    if known:
        outputs[:, R_PEAK] = _later(outputs[:, R_PEAK], known.delay_s)
    log_odds = outputs[:, R_PEAK].astype(float)
    density, evidence, *match = decoder.decode(log_odds, channels, known)
    beats = rhythm_decoder.likely_beats(density, evidence)
    signs = beat_signs(beats, log_odds, density, evidence)
    return Reading(anchored(beats, match[0]) if match else beats, signs, outputs)


def mark_delay_s(marked: Iterable[tuple[FloatArray, Times]], usual_s: float = np.inf) -> float:
    """The delay of the marks at which the R outputs beside them find most of them.

    `usual_s` is the deviation of a prior about no delay.
    """
    found = np.zeros(len(DELAYS_S))
    for log_odds, marks in marked:
        found += sum_around(special.expit(log_odds), RATE_HZ, marks[np.isfinite(marks)], -DELAYS_S)
    found *= np.exp(-0.5 * (DELAYS_S / usual_s) ** 2)
    return float(DELAYS_S[found.argmax()]) if found.any() else 0.0


def _later(values: FloatArray, delay_s: float) -> FloatArray:
    return sample_at(values, RATE_HZ, np.arange(len(values)) / RATE_HZ - delay_s)
