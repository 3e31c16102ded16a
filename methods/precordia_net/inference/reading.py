"""From a recording's channels to its beats: network, rhythm and adaptation in turn."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import special

from benchmark.arrays import FloatArray, Times
from benchmark.budget import Weights
from benchmark.dsp.rhythm import RESTING_PERIOD_S
from benchmark.numerics.interpolation import sample_at
from benchmark.stages import cached_stage
from methods.precordia_net.inference import rhythm
from methods.precordia_net.inference.adaptation import OwnBeatDetector
from methods.precordia_net.inference.confidence import SIGNS, beat_signs
from methods.precordia_net.layout import R_PEAK, RATE_HZ

USUAL_LOG_ODDS = -2.4
"""Of the R output, before anything is seen."""
NETWORK_TRUST = 0.5
"""Under 1, because the network has already counted the rhythm once."""
PIECE, MARGIN = round(120 * RATE_HZ), round(5 * RATE_HZ)
"""Rate and posture drift, so a long recording is decoded in pieces of at most this many samples."""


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

    def decode(self, log_odds: FloatArray, channels: FloatArray) -> FloatArray:
        """The probability of a beat at each sample and the evidence behind it, shape (2, time)."""
        edges = np.linspace(0, len(log_odds), 1 + -(-len(log_odds) // PIECE)).astype(int)
        pieces = []
        for start, end in pairwise(edges):
            wide = slice(max(0, start - MARGIN), end + MARGIN)
            decoded = self._decode_piece(log_odds[wide], channels[wide])
            pieces.append(decoded[:, start - wide.start : end - wide.start])
        return np.hstack(pieces)

    def _decode_piece(self, log_odds: FloatArray, channels: FloatArray) -> FloatArray:
        evidence = seen = NETWORK_TRUST * (log_odds - USUAL_LOG_ODDS)
        detector = OwnBeatDetector(channels)
        for _ in range(self.rounds):
            evidence = seen + detector.evidence(self._density(evidence))
        return np.stack([self._density(evidence), evidence])

    def _density(self, evidence: FloatArray) -> FloatArray:
        if self.rhythmic:
            return rhythm.beat_density(evidence)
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
    channels: FloatArray, decoder: Decoder, shipped: Weights, tuned: Tuned | None = None
) -> Reading:
    from methods.precordia_net.training.learning import run

    outputs = run(tuned.weights if tuned else shipped, channels)
    if not channels.any():
        return Reading(np.zeros(0), np.zeros((0, SIGNS)), outputs)
    if tuned:
        times_s = np.arange(len(channels)) / RATE_HZ - tuned.delay_s
        untuned = sample_at(run(shipped, channels)[:, R_PEAK], RATE_HZ, times_s)
        outputs[:, R_PEAK] += decoder.shipped_share * (untuned - outputs[:, R_PEAK])
    log_odds = outputs[:, R_PEAK].astype(float)
    density, evidence = decoder.decode(log_odds, channels)
    beats = rhythm.likely_beats(density, evidence)
    return Reading(beats, beat_signs(beats, log_odds, density, evidence), outputs)
