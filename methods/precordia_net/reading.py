"""From a recording's channels to its beats: network, rhythm and adaptation in turn."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.budget import Weights
from benchmark.stages import cached_stage
from methods.precordia_net import rhythm
from methods.precordia_net.adaptation import OwnBeatDetector
from methods.precordia_net.confidence import beat_confidence
from methods.precordia_net.layout import R_PEAK, RATE_HZ

USUAL_LOG_ODDS = -2.4
"""Of the R output, before anything is seen."""
NETWORK_TRUST = 0.5
"""Under 1, because the network has already counted the rhythm once."""
ROUNDS = 3
PIECE, MARGIN = round(120 * RATE_HZ), round(5 * RATE_HZ)
"""Rate and posture drift, so a long recording is decoded in pieces of at most this many samples."""


@dataclass(frozen=True, eq=False)
class Reading:
    beats: Times
    confidence: FloatArray
    outputs: FloatArray
    """The network's, shape (time, output)."""


@cached_stage
def read(weights: Weights, channels: FloatArray) -> Reading:
    from methods.precordia_net.learning import run

    outputs = run(weights, channels)
    if not channels.any():
        return Reading(np.zeros(0), np.zeros(0), outputs)
    log_odds = outputs[:, R_PEAK].astype(float)
    density, evidence = decode(log_odds, channels)
    beats = rhythm.likely_beats(density, evidence)
    return Reading(beats, beat_confidence(beats, log_odds, density, evidence), outputs)


def decode(log_odds: FloatArray, channels: FloatArray) -> FloatArray:
    """The chance of a beat at each sample and the evidence behind it, shape (2, time)."""
    edges = np.linspace(0, len(log_odds), 1 + -(-len(log_odds) // PIECE)).astype(int)
    pieces = []
    for start, end in pairwise(edges):
        wide = slice(max(0, start - MARGIN), end + MARGIN)
        decoded = _decode_piece(log_odds[wide], channels[wide])
        pieces.append(decoded[:, start - wide.start : end - wide.start])
    return np.hstack(pieces)


def _decode_piece(log_odds: FloatArray, channels: FloatArray) -> FloatArray:
    evidence = seen = NETWORK_TRUST * (log_odds - USUAL_LOG_ODDS)
    detector = OwnBeatDetector(channels)
    for _ in range(ROUNDS):
        evidence = seen + detector.evidence(rhythm.beat_density(evidence))
    return np.stack([rhythm.beat_density(evidence), evidence])
