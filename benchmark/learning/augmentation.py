"""Training windows varied so that a network cannot know its few subjects by heart."""

from collections.abc import Sequence

import numpy as np
from scipy import fft

from benchmark.arrays import FloatArray, IntArray
from benchmark.learning.windows import draw_starts
from benchmark.numerics.interpolation import sample_at

DEPARTURE = (
    "In quick and standard, training windows are stretched by up to a fifth and the carrier of "
    "their vibration is turned by a random phase. With minutes of data in place of hours, the "
    "network otherwise learns its training subjects by heart."
)
MOST_STRETCH = 1.2


def draw_windows(
    examples: Sequence[tuple[FloatArray, ...]],
    length: int,
    count: int,
    rng: np.random.Generator,
    varied: bool,
    channels: IntArray | None = None,
) -> tuple[IntArray, list[FloatArray]]:
    """Which examples were drawn, and windows (count, channel, length) of each of their signals.

    An example is a motion and other signals on its clock, each of shape (time, channel).
    `channels`, shape (count, channel), are those of the motion to keep in each window.
    """
    starts = draw_starts([len(motion) for motion, *_ in examples], length, count, rng)
    rows = []
    for row, (index, start) in enumerate(starts):
        pace = MOST_STRETCH ** rng.uniform(-1, 1) if varied else 1.0
        positions = start + length // 2 + pace * (np.arange(length) - length // 2)
        rows.append([sample_at(signal, 1.0, positions).T for signal in examples[index]])
        if channels is not None:
            rows[-1][0] = rows[-1][0][channels[row]]
    motion, *others = (np.stack(windows) for windows in zip(*rows, strict=True))
    if varied:
        motion = turn_phase(motion, rng.uniform(0, 2 * np.pi, count))
    return np.array([index for index, _ in starts]), [motion, *others]


def turn_phase(windows: FloatArray, angles: FloatArray) -> FloatArray:
    """Every frequency of each window (window, channel, time) turned by its angle.

    The wiggles change, and their envelope stays where it was.
    """
    return fft.irfft(fft.rfft(windows) * np.exp(1j * angles)[:, None, None], windows.shape[-1])
