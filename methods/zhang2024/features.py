"""All that radarODE takes from a radar before any network runs."""

from dataclasses import dataclass

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.cardiac_motion import FRONT_END, CardiacMotion
from benchmark.learning.windows import windows_at
from benchmark.stages import cached_stage
from methods.zhang2024.cycle_length import cycle_lengths_s, place_cycles
from methods.zhang2024.sizes import BAND_HZ, FRAME_RATE_HZ, WINDOW_S, Inputs
from methods.zhang2024.synchrosqueezing import synchrosqueeze

PLACING_CHANNELS = 8
PLACING_POWER = 3
"""Cycles are placed by the best channels, with each frequency weighted by this power of itself:
the valves' vibration is short and high, and the slow waves around it differ between people."""


@dataclass(frozen=True, eq=False)
class Features:
    motion: FloatArray
    """Shape (time, channel), at `Inputs.rate_hz`."""
    spectrogram: FloatArray
    """Shape (frame, plane, row), at `FRAME_RATE_HZ`."""
    vibrations: Times
    """The first vibration of each cycle, some tens of milliseconds after its R peak."""

    def cycle_windows(self, beats: Times) -> FloatArray:
        """The 4 s centred on each beat, each plane scaled to [0, 1]: (beat, plane, row, frame)."""
        starts = np.round((beats - WINDOW_S / 2) * FRAME_RATE_HZ).astype(int)
        windows = windows_at(self.spectrogram, starts, round(WINDOW_S * FRAME_RATE_HZ))
        highest = windows.max(axis=(2, 3), keepdims=True).astype(np.float32)
        return windows / np.where(highest > 0, highest, 1)


@cached_stage
def features_of(motion: CardiacMotion, inputs: Inputs) -> Features:
    frequencies_hz = np.geomspace(*BAND_HZ, inputs.frequencies)
    sst = synchrosqueeze(motion.values, FRONT_END.rate_hz, frequencies_hz, FRAME_RATE_HZ)
    lengths_s = cycle_lengths_s(sst.sum(axis=2))
    valves = sst[:, :PLACING_CHANNELS].sum(axis=1) @ frequencies_hz**PLACING_POWER
    vibrations = place_cycles(valves, lengths_s)
    spectrogram = _pooling(sst.shape[1], inputs.planes) @ sst
    spectrogram = spectrogram @ _pooling(inputs.frequencies, inputs.rows).T
    channels, _ = motion.best(inputs.channels, inputs.rate_hz)
    return Features(channels.astype(np.float16), spectrogram.astype(np.float16), vibrations)


def _pooling(entries: int, count: int) -> FloatArray:
    """Weights (count, entry) for the means of `count` runs. Too few entries are repeated."""
    repeated = np.eye(entries, dtype=np.float32)[np.arange(max(count, entries)) % entries]
    return np.stack([run.mean(axis=0) for run in np.array_split(repeated, count)])
