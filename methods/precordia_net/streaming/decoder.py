"""The decoder for a stream's latest seconds, which are too few to learn anything from."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
from scipy import ndimage, special

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.dsp import rhythm_decoder
from benchmark.numerics.interpolation import sample_at
from methods.precordia_net.inference import reading
from methods.precordia_net.inference.adaptation import likelihood_ratio
from methods.precordia_net.inference.template import BeatTemplate
from methods.precordia_net.inference.verifier import Decoded
from methods.precordia_net.layout import RATE_HZ
from methods.precordia_net.streaming.own_beat import OwnBeat, learned_beat

RATE_BEATS = 30
"""The usual interval is the median over this many of the latest beats."""
CLEAN_SEPARATION = 2.4
"""From this separation on, a person's beats are so clear that a faint one is suspect."""
FAINT_MATCH, FAINT_PROBABILITY = 0.8, 0.45
"""A beat is faint below this share of the separation, if the network gives it less than this."""
SUSPECT_GAP_S = 1.75
"""Faint beats are withheld if the clear ones around them, or the present, lie this far apart."""


@dataclass(frozen=True, eq=False)
class RememberingDecoder(reading.Decoder):
    """Applies the filter and the rhythm that were learned on a longer past."""

    own_beat: OwnBeat | None = None
    chain: FloatArray = field(default_factory=lambda: rhythm_decoder.VARYING.transitions(None))

    def taught(
        self, log_odds: FloatArray, channels: FloatArray, beats: Times, confidence: FloatArray
    ) -> Self:
        """The decoder after it has learned from a stretch in which these beats were found."""
        own_beat = learned_beat(channels, beats, confidence) if self.rounds else None
        if own_beat and self.own_beat:
            own_beat = self.own_beat.blended(own_beat)
        taught = replace(self, own_beat=own_beat)
        interval_s = min(float(np.median(np.diff(beats[-RATE_BEATS:]))), reading.LONGEST_S)
        typical = interval_s * reading.STEPS_HZ
        so_far = rhythm_decoder.likeliest_chain(taught._evidence(log_odds, channels)[0], typical)
        # The rhythm may change before the next lesson, so the past only half decides it.
        return replace(taught, chain=(so_far + rhythm_decoder.VARYING.transitions(typical)) / 2)

    def decoded(
        self, log_odds: FloatArray, channels: FloatArray, known: BeatTemplate | None = None
    ) -> Decoded:
        evidence, match, separation = self._evidence(log_odds, channels)
        return Decoded(self._density(evidence, self.chain), evidence, match, separation)

    def may_be_noise(self, log_odds: FloatArray, channels: FloatArray, beats: Times) -> BoolArray:
        """Flag the beats that may be noise in a pause, whose end a stream cannot wait for."""
        if not self.own_beat or self.own_beat.separation < CLEAN_SEPARATION:
            return np.zeros(len(beats), bool)
        match, probability = (
            sample_at(ndimage.maximum_filter1d(values, 5), RATE_HZ, beats)
            for values in (self.own_beat.match(channels), special.expit(log_odds))
        )
        faint = (match < FAINT_MATCH * self.own_beat.separation) & (probability < FAINT_PROBABILITY)
        bounds = np.r_[-np.inf, beats[~faint], len(channels) / RATE_HZ]
        gaps_s = np.diff(bounds)[np.searchsorted(bounds[:-1], beats) - 1]
        return np.asarray(faint & (gaps_s >= SUSPECT_GAP_S))

    def _evidence(self, log_odds: FloatArray, channels: FloatArray) -> tuple[FloatArray, ...]:
        """The evidence for a beat at each sample, the filter's match, and a beat's usual match."""
        match: FloatArray = np.zeros(len(log_odds))
        separation = match
        if self.own_beat:
            match, separation = self.own_beat.match(channels), self.own_beat.separations(len(match))
        evidence = reading.network_evidence(log_odds) + likelihood_ratio(match, separation)
        return evidence, match, separation
