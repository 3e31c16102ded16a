"""The filter for a person's own beat, learned on the past and applied to the latest seconds."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import linalg

from benchmark.arrays import FloatArray, Times
from methods.precordia_net.inference.adaptation import AFTER, BEFORE, OwnBeatDetector, mean_at_beats
from methods.precordia_net.layout import RATE_HZ

SEPARATION_KEPT = 0.7
"""New beats match less well than those that the filter helped to find, by about this factor."""


@dataclass(frozen=True, eq=False)
class OwnBeat:
    taps: FloatArray
    """The filter, shape (lag, channel)."""
    separation: float = 0.0
    """By how many standard deviations its output at a new beat is expected to exceed the rest."""
    beats: float = 0.0
    """The number of beats that it was learned from, each counted by its confidence."""

    def blended(self, newer: "OwnBeat") -> "OwnBeat":
        """A running mean in which the newer filter counts at least half, since beats change."""
        beats = min(self.beats, newer.beats) + newer.beats
        share = newer.beats / beats
        taps = self.taps + share * (newer.taps - self.taps)
        return OwnBeat(taps, self.separation + share * (newer.separation - self.separation), beats)

    def match(self, channels: FloatArray) -> FloatArray:
        """The filter's output at each sample, in standard deviations."""
        output = _filtered(channels, self.taps)
        return output / (output.std() + 1e-9) / self._seen(len(channels))

    def separations(self, samples: int) -> FloatArray:
        """The expected `match` of a beat at each sample."""
        return self.separation * self._seen(samples)

    def _seen(self, samples: int) -> FloatArray:
        """1, or less at the very end, where only the start of a beat has arrived."""
        power = np.cumsum((self.taps**2).sum(axis=1))
        last = np.sqrt(power[BEFORE:-1][::-1] / (power[-1] + 1e-30) + 1e-9)
        return np.r_[np.ones(samples - AFTER), last]


def learned_beat(channels: FloatArray, beats: Times, confidence: FloatArray) -> OwnBeat:
    """Fit the filter to the `beats` of these channels."""
    places, density = beats * RATE_HZ, np.zeros(len(channels) + 2)
    np.add.at(density, places.astype(int), confidence * (1 - places % 1))
    np.add.at(density, places.astype(int) + 1, confidence * (places % 1))
    density = density[: len(channels)]
    learner = _Learner(channels)
    taps = learner.taps(density) / (channels.std(axis=0) + 1e-9)
    taps /= _filtered(channels, taps).std() + 1e-9
    separation = mean_at_beats(learner.cross_validated_match(density), density)
    return OwnBeat(taps, SEPARATION_KEPT * separation, float(confidence.sum()))


class _Learner(OwnBeatDetector):
    def taps(self, density: FloatArray) -> FloatArray:
        """The filter that all blocks give together, for channels of unit variance."""
        taps = linalg.cho_solve(self._whitening, self.mean_window(density), check_finite=False)
        return taps.reshape(BEFORE + AFTER + 1, -1)


def _filtered(channels: FloatArray, taps: FloatArray) -> FloatArray:
    padded = np.pad(channels - channels.mean(axis=0), ((BEFORE, AFTER), (0, 0)))
    by_lag = sliding_window_view(taps @ padded.T, len(channels), axis=1)
    return by_lag.diagonal(axis1=0, axis2=1).sum(axis=1)
