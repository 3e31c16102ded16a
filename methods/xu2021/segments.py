"""Training segments (section 7.2.2), varied so that a few people stand for many."""

from collections.abc import Sequence

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.numerics.interpolation import sample_at
from methods.xu2021.response import SIGNED_PLANES

STRETCH = 0.15
GAIN = 0.35
"""Deviations of the logarithm of a segment's pace, and of each plane's gain in each bin."""
ADMIXTURE = 0.5
"""Deviation of the share of another segment's motion that is added to each."""
LONE_SHARE = 0.2
"""Of the segments, which keep only the chest's bin, as a radar with one bin would give them."""


class Segments:
    """Pairs of response planes (time, plane, bin) and ECG (time, lead) at one rate, end to end."""

    def __init__(self, pairs: Sequence[tuple[FloatArray, FloatArray]], varied: bool = True) -> None:
        self.varied = varied
        lengths = np.array([min(len(planes), len(ecg)) for planes, ecg in pairs])
        self.planes, self.ecg = (
            np.concatenate([part[:length] for part, length in zip(parts, lengths, strict=True)])
            for parts in zip(*pairs, strict=True)
        )
        self.lengths, self.starts = lengths, np.cumsum(lengths) - lengths
        self.leads = self.ecg.shape[1]

    def draw(
        self, count: int, length: int, rng: np.random.Generator
    ) -> tuple[FloatArray, FloatArray]:
        """Planes (segment, plane, bin, time) and ECGs (segment, lead, time)."""
        chosen = rng.choice(len(self.lengths), (count, 1), p=self.lengths / self.lengths.sum())
        last = self.lengths[chosen] - 1
        steps = rng.lognormal(0, STRETCH * self.varied, (count, 1)) * np.arange(length)
        first = rng.random((count, 1)) * np.maximum(last - steps[:, -1:], 0)
        at = self.starts[chosen] + np.minimum(first + steps, last)
        planes, ecg = (
            np.moveaxis(sample_at(part, 1, at), 1, -1) for part in (self.planes, self.ecg)
        )
        return _varied(planes, rng) if self.varied else planes, ecg


def _varied(planes: FloatArray, rng: np.random.Generator) -> FloatArray:
    """Chests differ in the size, sign and shape of their vibration, and less in its timing."""
    planes = planes * rng.lognormal(0, GAIN, (*planes.shape[:-1], 1))
    each = (len(planes), 1, 1, 1)
    signed = planes[:, SIGNED_PLANES] * rng.choice([-1, 1], each)
    planes[:, SIGNED_PLANES] = signed + rng.normal(0, ADMIXTURE, each) * np.roll(signed, 1, axis=0)
    is_chest = np.arange(planes.shape[2])[:, None] == planes.shape[2] // 2
    return planes * (is_chest | (rng.random(each) >= LONE_SHARE))
