"""From a recording's channels to its beats: network, rhythm and adaptation in turn."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from scipy import ndimage, special

from benchmark.arrays import FloatArray, Times
from benchmark.budget import Weights
from benchmark.dsp import rhythm_decoder
from benchmark.dsp.rhythm import RESTING_PERIOD_S
from benchmark.numerics.interpolation import sample_at, sum_around
from benchmark.stages import cached_stage
from methods.precordia_net.inference.adaptation import OwnBeatDetector, likelihood_ratio
from methods.precordia_net.inference.confidence import SIGNS, beat_signs
from methods.precordia_net.inference.periodicity import usual_rate_bpm
from methods.precordia_net.inference.presence import heart_in_view
from methods.precordia_net.inference.template import BeatTemplate, anchored
from methods.precordia_net.layout import R_PEAK, RATE_HZ

USUAL_LOG_ODDS = -2.4
"""Of the R output, before anything is seen."""
USUAL_SAMPLES = round(8 * RATE_HZ) + 1
"""Evidence is measured against the R output's mean over these, so that it favours no rate."""
NETWORK_TRUST = 0.5
"""Under 1, because the network has already counted the rhythm once."""
PIECE, MARGIN = rhythm_decoder.PIECE, rhythm_decoder.MARGIN
STEPS_HZ, LONGEST_S = RATE_HZ / rhythm_decoder.STEP, 2.0
FIRST_RHYTHM = rhythm_decoder.Rhythm(0.03, 0.005)
"""Assumed until the recording's own filter is learned. Weak evidence cannot choose one."""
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
    rounds: int = 2
    """Of adaptation to the recording's own beats."""
    rhythmic: bool = True

    def decode(
        self, log_odds: FloatArray, channels: FloatArray, known: BeatTemplate | None = None
    ) -> FloatArray:
        """The probability of a beat at each sample and the evidence behind it, shape (2, time).

        With a `known` template, a third row is its match.
        """
        return np.hstack(
            [
                self._decode_piece(log_odds[wide], channels[wide], known)[:, kept]
                for wide, kept in rhythm_decoder.pieces(len(log_odds))
            ]
        )

    def _decode_piece(
        self, log_odds: FloatArray, channels: FloatArray, known: BeatTemplate | None
    ) -> FloatArray:
        probability = special.expit(log_odds)
        usual = ndimage.uniform_filter1d(probability, USUAL_SAMPLES).clip(1e-3, 0.5)
        evidence = seen = NETWORK_TRUST * (log_odds - special.logit(usual))
        typical = 60 / usual_rate_bpm(probability, channels) * STEPS_HZ
        chain, detector = FIRST_RHYTHM.transitions(typical), OwnBeatDetector(channels)
        match = []
        if known:
            match = [detector.match(known)]
            evidence = seen + likelihood_ratio(match[0], known.separation)
        for _ in range(self.rounds):
            density = self._density(evidence, chain)
            if len(intervals_s := np.diff(rhythm_decoder.likely_beats(density, evidence))):
                typical = min(float(np.median(intervals_s)), LONGEST_S) * STEPS_HZ
            evidence = seen + detector.evidence(density, known)
        chain = rhythm_decoder.likeliest_chain(evidence, typical)
        return np.stack([self._density(evidence, chain), evidence, *match])

    def _density(self, evidence: FloatArray, chain: FloatArray) -> FloatArray:
        if self.rhythmic:
            return rhythm_decoder.beat_density(evidence, chain)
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
    # A tuned network has seen only hearts, so the shipped one judges whether there is one.
    untuned = (run(shipped, channels) if tuned else outputs)[:, R_PEAK].astype(float)
    if tuned:
        untuned = _later(untuned, tuned.delay_s)
        outputs[:, R_PEAK] += decoder.shipped_share * (untuned - outputs[:, R_PEAK])
    if known:
        outputs[:, R_PEAK] = _later(outputs[:, R_PEAK], known.delay_s)
    log_odds = outputs[:, R_PEAK].astype(float)
    density, evidence, *match = decoder.decode(log_odds, channels, known)
    beats = rhythm_decoder.likely_beats(density, evidence)
    signs = beat_signs(beats, log_odds, density, evidence)
    kept = heart_in_view(untuned, beats)
    return Reading((anchored(beats, match[0]) if match else beats)[kept], signs[kept], outputs)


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
