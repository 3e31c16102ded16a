"""Training segments (section 7.2.2)."""

from collections.abc import Sequence

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.numerics.interpolation import sample_at

STRETCH = 0.15
"""Standard deviation of the logarithm of a segment's time stretch."""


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
        return planes, ecg
