"""The rows of a live input, whatever its format. A row is a table's line or a sensor's packet.

Each batch of new rows is read by the offline reader, together with the rows just before it. So
whatever depends on neighbouring rows (an unwrapped phase, a counter that wraps, the time of day at
midnight) means the same as offline, and memory does not grow.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.radar import Radar
from benchmark.streaming.history import frames_of

CONTEXT_ROWS = 30
"""How many earlier rows are read again with each batch."""


class Rows(NamedTuple):
    radar: Radar
    """One frame for each row, with no room yet for lost frames."""
    stamps_s: FloatArray
    """Each row's time stamp, or NaN if it has none."""
    repeated: int = 0
    """How many of the first rows were also the last rows of the batch before."""


class Input(NamedTuple):
    """A live input whose first rows have shown what it is."""

    format: str
    decisions: tuple[str, ...]
    rate_hz: float
    first_stamps_s: FloatArray
    batches: Iterator[Rows]
    """All of its rows, from the very first."""
    start_s: float | None = None


def new_rows(batches: Iterable[Rows]) -> Iterator[Rows]:
    """Each row once. Every batch is shifted to agree with the one before where the two overlap."""
    before, shift_s = None, 0.0
    for radar, stamps_s, repeated in batches:
        if before and repeated:
            earlier = frames_of(before.radar, before.radar.frames - repeated, before.radar.frames)
            radar = _continuing(earlier, radar)
            shifts_s = before.stamps_s[-repeated:] - stamps_s[:repeated]
            shift_s = float(np.append(shift_s, shifts_s[np.isfinite(shifts_s)])[-1])
        before = Rows(radar, stamps_s + shift_s)
        yield Rows(frames_of(radar, repeated, radar.frames), before.stamps_s[repeated:])


def _continuing(earlier: Radar, radar: Radar) -> Radar:
    """`radar`, whose first frames are `earlier`, with the same origin of phase and of motion."""
    seen = np.flatnonzero(earlier.profiles[:, 0, 0])
    if not len(seen):
        return radar
    last = seen[-1]
    turn = np.angle(earlier.profiles[last, 0, 0]) - np.angle(radar.profiles[last, 0, 0])
    motion_m = radar.motion_m
    if motion_m is not None and earlier.motion_m is not None:
        motion_m = motion_m + (earlier.motion_m[last] - motion_m[last])
    profiles = radar.profiles * np.complex64(np.exp(1j * float(turn)))
    return replace(radar, profiles=profiles, motion_m=motion_m)
