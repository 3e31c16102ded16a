"""Training frames, overlapped, stretched and noised (§4), drawn as they are needed."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from benchmark.arrays import BoolArray, FloatArray
from methods.ha2020.settings import PAPER

MAX_NOISE = 0.5
"""The highest of the ten noise levels, relative to the signal's typical size. The lowest is 0."""
SMALL_STRETCH = 0.15
LARGEST_VALUE = 12.0
"""Clipping level in typical sizes. A phase jump would otherwise dominate the batch statistics."""


@dataclass(frozen=True, eq=False)
class Example:
    """One recording's network input and training target."""

    signal: FloatArray
    """Shape (time,)."""
    target: FloatArray
    """Shape (channel, time)."""
    known: BoolArray
    """True where the loss counts the target, shape (channel, time)."""
    heart_rate_bpm: float


def typical_size(values: FloatArray, rate_hz: float) -> float:
    """The median RMS of two-second windows, which a burst of movement leaves as it is."""
    windows = np.array_split(values, max(1, int(len(values) / rate_hz / PAPER.fence_window_s)))
    return float(np.sqrt(np.median([np.mean(window**2) for window in windows]))) or 1.0


def standardised(values: FloatArray, rate_hz: float) -> FloatArray:
    """`values` in units of their typical size."""
    return np.clip(values / typical_size(values, rate_hz), -LARGEST_VALUE, LARGEST_VALUE)


class Frames:
    """Every frame of some examples, at each of the paper's heart rates and levels of noise.

    With `gently`, a frame is stretched by 15 % at most, so that its intervals stay lifelike.
    """

    def __init__(
        self, examples: Sequence[Example], rate_hz: float, length: int, *, gently: bool = False
    ) -> None:
        self.length, self.gently = length, gently
        # Frames that run over a recording's end find silence there, and no target.
        rates = [example.heart_rate_bpm for example in examples]
        margin = int(length * max(1 + SMALL_STRETCH, max(PAPER.stretched_bpm) / min(rates)) / 2) + 2

        def joined(parts: list[np.ndarray]) -> np.ndarray:
            return np.hstack([np.pad(part, [(0, 0), (margin, margin)]) for part in parts])

        curves = joined([np.vstack([example.signal, example.target]) for example in examples])
        self.splines = ndimage.spline_filter1d(curves, order=3, axis=1)
        self.known = joined([example.known for example in examples])
        own_bpm = joined([np.full((1, len(e.signal)), e.heart_rate_bpm) for e in examples])[0]
        usable = np.flatnonzero(self.known.any(axis=0))
        self.centres = usable[:: round(PAPER.frame_hop_s * rate_hz)]
        self.own_bpm = own_bpm[self.centres]

    def draw(self, rng: np.random.Generator, count: int) -> tuple[np.ndarray, ...]:
        """Draw signals, targets and loss masks, each of shape (count, channel, length)."""
        chosen = rng.integers(len(self.centres), size=count)
        if self.gently:
            speed = 1 + rng.uniform(-SMALL_STRETCH, SMALL_STRETCH, count)
        else:
            speed = rng.choice(PAPER.stretched_bpm, count) / self.own_bpm[chosen]
        offsets = np.arange(self.length) - self.length // 2
        positions = self.centres[chosen, None] + speed[:, None] * offsets
        curves = np.stack(
            [
                ndimage.map_coordinates(row, positions[None], prefilter=False)
                for row in self.splines
            ],
            axis=1,
        )
        level = rng.choice(np.linspace(0, MAX_NOISE, PAPER.noise_levels), (count, 1, 1))
        signals = curves[:, :1] + level * rng.standard_normal((count, 1, self.length))
        known = self.known[:, np.rint(positions).astype(int)].swapaxes(0, 1)
        return signals, curves[:, 1:], known
