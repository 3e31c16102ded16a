"""From a recording's channels to its beats: network, rhythm and adaptation in turn."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from scipy import ndimage, special

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.budget import Weights
from benchmark.dsp import rhythm_decoder
from benchmark.dsp.beat_evidence import QUIETEST, is_shown
from benchmark.dsp.rhythm import RESTING_PERIOD_S
from benchmark.learning.targets import pulses
from benchmark.numerics.interpolation import sample_at, sum_around
from benchmark.stages import cached_stage
from methods.precordia_net.inference.adaptation import (
    OwnBeatDetector,
    likelihood_ratio,
    mean_at_beats,
)
from methods.precordia_net.inference.confidence import SIGNS, beat_signs
from methods.precordia_net.inference.coupled import coupled_beats
from methods.precordia_net.inference.gaps import may_hide_beats
from methods.precordia_net.inference.periodicity import usual_rate_bpm
from methods.precordia_net.inference.presence import heart_in_view
from methods.precordia_net.inference.template import BeatTemplate, anchored
from methods.precordia_net.inference.verifier import (
    Decoded,
    typical_steps,
    verified_beats,
    verified_probability,
)
from methods.precordia_net.layout import PULSE_AREA, R_PEAK, R_WIDTH_S, RATE_HZ

USUAL_LOG_ODDS = -2.4
"""The prior log-odds of the network's R output."""
USUAL_SAMPLES = round(8 * RATE_HZ) + 1
"""Evidence is measured against the R output's mean over these, so that it favours no rate."""
NETWORK_TRUST = 0.4
"""Weight of the network's evidence. It is under 1, as the network already uses the rhythm."""
UNDECODED_SHARE = 0.35
"""Weight of the network's own beats, beside the decoded ones, in learning the filter."""
COUPLED_HEIGHT = 0.8
"""The probability that is given to each of `coupled_beats`, in place of the network's."""
PIECE, MARGIN = rhythm_decoder.PIECE, rhythm_decoder.MARGIN
STEPS_HZ, LONGEST_S = RATE_HZ / rhythm_decoder.STEP, 2.0
FIRST_RHYTHM = rhythm_decoder.Rhythm(0.03, 0.005)
"""Assumed until the recording's own filter is learned. Weak evidence cannot choose one."""
DELAYS_S = np.arange(-0.4, 0.4, 0.002)


@dataclass(frozen=True, eq=False)
class Tuned:
    weights: Weights
    delay_s: float
    """Seconds by which the training subjects' marks lag the shipped network's beats."""


@dataclass(frozen=True)
class Decoder:
    shipped_share: float = 0.5
    """Weight of the shipped network's log-odds beside a tuned one, which is overconfident."""
    rounds: int = 2
    """Number of rounds of adaptation to the recording's own beats."""
    rhythmic: bool = True

    def decode(
        self, log_odds: FloatArray, channels: FloatArray, known: BeatTemplate | None = None
    ) -> FloatArray:
        """The probability of a beat at each sample and the evidence behind it, shape (2, time).

        With a `known` template, a third row is its match.
        """
        found = self.decoded(log_odds, channels, known)
        known_match = [] if found.known_match is None else [found.known_match]
        return np.stack([found.density, found.evidence, *known_match])

    def decoded(
        self, log_odds: FloatArray, channels: FloatArray, known: BeatTemplate | None = None
    ) -> Decoded:
        pieces = [
            self._decode_piece(log_odds[wide], channels[wide], known)[:, kept]
            for wide, kept in rhythm_decoder.pieces(len(log_odds))
        ]
        return Decoded(*np.hstack(pieces))

    def _decode_piece(
        self, log_odds: FloatArray, channels: FloatArray, known: BeatTemplate | None
    ) -> FloatArray:
        """The fields of `Decoded`, as rows."""
        probability = special.expit(log_odds)
        evidence = seen = network_evidence(log_odds)
        typical = 60 / usual_rate_bpm(probability, channels) * STEPS_HZ
        chain, detector = FIRST_RHYTHM.transitions(typical), OwnBeatDetector(channels)
        match: FloatArray = np.zeros(len(seen))
        separation, known_match = 0.0, []
        if known:
            known_match = [detector.match(known)]
            evidence = seen + likelihood_ratio(known_match[0], known.separation)
        # A steady rhythm misplaces irregular beats, so the network's surest beats count too.
        surest = np.sqrt(2) * probability**2 / PULSE_AREA
        for _ in range(self.rounds):
            density = self._density(evidence, chain)
            typical = typical_steps(rhythm_decoder.likely_beats(density, evidence)) or typical
            density += UNDECODED_SHARE * (surest - density)
            match = detector.cross_validated_match(density, known)
            separation = mean_at_beats(match, density)
            evidence = seen + likelihood_ratio(match, separation)
        density = self._density(evidence, rhythm_decoder.likeliest_chain(evidence, typical))
        return np.stack([density, evidence, match, np.full(len(seen), separation), *known_match])

    def _density(self, evidence: FloatArray, chain: FloatArray) -> FloatArray:
        if self.rhythmic:
            return rhythm_decoder.beat_density(evidence, chain)
        return special.expit(evidence - np.log(RESTING_PERIOD_S * RATE_HZ))


@dataclass(frozen=True, eq=False)
class Reading:
    beats: Times
    signs: FloatArray
    """Features that show whether each beat is right, shape (beat, feature)."""
    outputs: FloatArray
    """The network's, shape (time, output)."""
    hidden: BoolArray = field(default_factory=lambda: np.zeros(0, bool))
    """For each interval, whether a beat may lie unseen in it."""


@cached_stage
def read(
    channels: FloatArray,
    decoder: Decoder,
    shipped: Weights,
    tuned: Tuned | None = None,
    known: BeatTemplate | None = None,
    verifier: Weights | None = None,
) -> Reading:
    """Find the beats in `channels`. With a `known` template, they are placed at its origin."""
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
    decoded = decoder.decoded(log_odds, channels, known)
    if len(early := coupled_beats(decoded.beats, decoded.match)):
        found = pulses(early, np.arange(len(log_odds)) / RATE_HZ, R_WIDTH_S, np.inf)
        log_odds = np.maximum(log_odds, special.logit(COUPLED_HEIGHT * found + 1e-9))
        decoded = decoder.decoded(log_odds, channels, known)
    if verifier and decoder.rhythmic:
        probability = verified_probability(verifier, decoded, log_odds, channels)
        beats = verified_beats(probability, decoded)
    else:
        probability = decoded.pulses
        beats = decoded.beats[is_shown(decoded.beats, decoded.evidence)]
    beats = beats[heart_in_view(untuned, beats)]
    signs = beat_signs(beats, log_odds, decoded.density, decoded.evidence, probability)
    hidden = may_hide_beats(beats, probability)
    if decoded.known_match is not None:
        beats = anchored(beats, decoded.known_match)
    return Reading(beats, signs, outputs, hidden)


def network_evidence(log_odds: FloatArray) -> FloatArray:
    """The log-likelihood ratio of a beat at each sample, from the network's R output."""
    usual = ndimage.uniform_filter1d(special.expit(log_odds), USUAL_SAMPLES)
    usual = np.maximum(usual, QUIETEST * np.median(usual)).clip(1e-3, 0.5)
    return NETWORK_TRUST * (log_odds - special.logit(usual))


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
