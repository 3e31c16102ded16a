"""Random training windows, stretched in time so that a network cannot memorise its subjects."""

from collections.abc import Sequence

import numpy as np
from scipy import fft

from benchmark.arrays import FloatArray, IntArray
from benchmark.learning.windows import draw_starts
from benchmark.numerics.interpolation import sample_at

DEPARTURE = (
    "In `quick` and `standard`, training windows are stretched in time by up to 20 %, so that the "
    "network sees more heart rates. There is no other augmentation."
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
    """Draw random windows. Return their examples' indices, and each signal's windows.

    An example is a motion signal followed by other signals on the same clock, each of shape (time,
    channel). The windows have shape (count, channel, length). `varied` stretches them. `channels`,
    of shape (count, channel), selects the motion channels of each window.
    """
    starts = draw_starts([len(motion) for motion, *_ in examples], length, count, rng)
    rows = []
    for row, (index, start) in enumerate(starts):
        pace = MOST_STRETCH ** rng.uniform(-1, 1) if varied else 1.0
        positions = start + length // 2 + pace * (np.arange(length) - length // 2)
        # Only the stretch under the window is read, as a recording can be long and wide.
        first = int(np.clip(positions[0], 0, len(examples[index][0]) - 1))
        parts = [signal[first : int(positions[-1]) + 2] for signal in examples[index]]
        if channels is not None:
            parts[0] = parts[0][:, channels[row]]
        rows.append([sample_at(part, 1.0, positions - first).T for part in parts])
    signals = [np.stack(windows) for windows in zip(*rows, strict=True)]
    return np.array([index for index, _ in starts]), signals


def turn_phase(windows: FloatArray, angles: FloatArray) -> FloatArray:
    """Rotate the phase of every frequency in each window (window, channel, time) by one angle.

    This changes the oscillations and keeps their envelope. No built-in method uses it, because a
    network that reconstructs a waveform needs the phase.
    """
    return fft.irfft(fft.rfft(windows) * np.exp(1j * angles)[:, None, None], windows.shape[-1])
