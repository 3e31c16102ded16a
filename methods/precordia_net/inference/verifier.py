"""A second, small network that judges the decoded beats against the evidence for each.

It sees no radar signal, only what the earlier stages made of it. So it learns how these go wrong:
a rhythm that runs on through a pause, or a premature beat that the rhythm passes over.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import ndimage, special

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.budget import Weights
from benchmark.dsp.beat_evidence import is_shown, probability_evidence
from benchmark.dsp.peaks import refine_peaks
from benchmark.dsp.rhythm_decoder import (
    INTERVALS,
    STEP,
    beat_density,
    likeliest_chain,
    likely_beats,
    pieces,
)
from benchmark.numerics.interpolation import sample_at
from methods.precordia_net.inference.gaps import clear_enough, sharpness
from methods.precordia_net.layout import PULSE_AREA, R_WIDTH_S, RATE_HZ

SHARPNESS, TRUST = (0.5, 0.85), (0.4, 2.5)
"""The weight of the verifier's evidence rises over this range of its `sharpness`."""
UNVERIFIED_SHARE = 0.3
"""The weight of the earlier evidence beside it, which times a beat more finely."""
RETIMING_S, RETIMING_LAGS = 0.02, np.arange(-8, 9)
"""The standard deviation of how far `retimed` moves a beat, and the samples that it searches."""


@dataclass(frozen=True, eq=False)
class Decoded:
    """What the decoder made of a recording. Each array has shape (time,)."""

    density: FloatArray
    """The probability of a beat at each sample, under the rhythm model."""
    evidence: FloatArray
    """The log-likelihood ratio of a beat, from the network and the recording's own filter."""
    match: FloatArray
    """That filter's output, in standard deviations."""
    separation: FloatArray
    """The filter's mean output at a beat."""
    known_match: FloatArray | None = None
    """The output of the filter that calibration learned."""

    @cached_property
    def beats(self) -> Times:
        return likely_beats(self.density, self.evidence)

    @cached_property
    def pulses(self) -> FloatArray:
        """`density` in the form of the network's output: a pulse of height 1 for a certain beat."""
        return PULSE_AREA * ndimage.gaussian_filter1d(self.density, R_WIDTH_S * RATE_HZ)


def verifier_inputs(decoded: Decoded, log_odds: FloatArray, channels: FloatArray) -> FloatArray:
    """Shape (time, `VERIFIER_INPUTS`), each of about unit size."""
    match, separation = decoded.match, decoded.separation
    best = ndimage.maximum_filter1d(match, 5)
    power = ndimage.uniform_filter1d(np.einsum("tc,tc->t", channels, channels), 11)
    columns = [
        (log_odds.clip(-12, 6) + 3) / 3,
        3 * special.expit(log_odds),
        2 * decoded.pulses,
        match / 2,
        separation / 3,
        np.tanh(separation * (best - separation / 2) / 6) * 2,
        np.sqrt(np.abs(ndimage.uniform_filter1d(match**2, 61))),
        np.sqrt(np.abs(power) / channels.shape[1]) * 2 - 1.5,
    ]
    return np.column_stack(columns).astype(np.float32)


def verified_probability(
    weights: Weights, decoded: Decoded, log_odds: FloatArray, channels: FloatArray
) -> FloatArray:
    """The verifier's probability of a beat at each sample, as pulses."""
    from methods.precordia_net.network import Verifier
    from methods.precordia_net.training.learning import run

    inputs = verifier_inputs(decoded, log_odds, channels)
    return np.asarray(special.expit(run(weights, inputs, Verifier)[:, 0].astype(float)))


def verified_beats(probability: FloatArray, decoded: Decoded) -> Times:
    """The final beats. The cleaner the recording, the less say the rhythm has."""
    trust = float(np.interp(sharpness(probability), SHARPNESS, TRUST))
    evidence = probability_evidence(probability, trust) + UNVERIFIED_SHARE * decoded.evidence
    density, places = [], decoded.beats * RATE_HZ
    for wide, kept in pieces(len(evidence)):
        typical = typical_steps(decoded.beats[(places >= wide.start) & (places < wide.stop)])
        density.append(beat_density(evidence[wide], likeliest_chain(evidence[wide], typical))[kept])
    beats = likely_beats(np.concatenate(density), evidence)
    # The verifier has seen the rhythm, so the evidence from before it must have a peak there too.
    beats = beats[is_shown(beats, evidence) & _has_peak(beats, decoded.evidence)]
    return clear_enough(retimed(beats, decoded.evidence), probability, decoded.match)


def typical_steps(beats: Times) -> float | None:
    """The median interval, in steps of the rhythm decoder; None if there is no interval."""
    if len(beats) < 2:
        return None
    return min(float(np.median(np.diff(beats))) * RATE_HZ / STEP, float(INTERVALS[-1]))


def retimed(beats: Times, evidence: FloatArray) -> Times:
    """Each beat at the nearby peak of its own evidence.

    The rhythm model evens out the intervals, which would make their variability too low.
    """
    places = np.round(beats * RATE_HZ).astype(int)[:, None] + RETIMING_LAGS
    scores = evidence[places.clip(0, len(evidence) - 1)]
    scores = scores - 0.5 * ((places / RATE_HZ - beats[:, None]) / RETIMING_S) ** 2
    rows = len(RETIMING_LAGS) * np.arange(len(beats))
    best = refine_peaks(scores.ravel(), rows + 1 + scores[:, 1:-1].argmax(axis=1)) - rows
    return np.asarray(places[:, 0] + best) / RATE_HZ


def _has_peak(beats: Times, evidence: FloatArray) -> BoolArray:
    around = ndimage.median_filter(evidence, round(RATE_HZ) + 1)
    return np.asarray(sample_at(ndimage.maximum_filter1d(evidence, 5) - around, RATE_HZ, beats) > 0)
