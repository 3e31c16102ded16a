"""One person's beat as the radar saw it at their true R peaks, and its use in later recordings."""

from dataclasses import dataclass

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.peaks import refine_peaks
from benchmark.numerics.interpolation import sum_around
from methods.precordia_net.layout import RATE_HZ

REACH = round(0.06 * RATE_HZ)
"""Samples by which decoded beats may move together, to where the template fits them best."""


@dataclass(frozen=True, eq=False)
class BeatTemplate:
    values: FloatArray
    """The mean of `OwnBeatDetector`'s windows, shape (lag · channel,)."""
    beats: int
    """How many it is the mean of."""
    separation: float
    """Standard deviations by which a beat stood out, using a template of the other beats."""
    delay_s: float
    """Seconds by which the template's origin lags the network's beats."""
    clock_s: float
    """Seconds by which the reference's R peaks lag that origin. It is 0 on a shared clock."""


def anchored(beats: Times, match: FloatArray) -> Times:
    """`beats`, all moved by the lag at which the template's `match` is highest on average.

    Adaptation marks the same point of every beat, but not the same point in every recording.
    """
    total = sum_around(match, RATE_HZ, beats, np.arange(-REACH, REACH + 1) / RATE_HZ)
    return beats + (refine_peaks(total, np.array([total.argmax()]))[0] - REACH) / RATE_HZ
