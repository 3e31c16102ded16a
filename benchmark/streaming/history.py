"""The most recent frames of a stream."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from benchmark.radar import Radar


def concatenated(chunks: list[Radar]) -> Radar:
    """Successive chunks of one radar as a single radar, with its own copy of their frames."""
    motions = [chunk.motion_m for chunk in chunks if chunk.motion_m is not None]
    return replace(
        chunks[0],
        profiles=np.concatenate([chunk.profiles for chunk in chunks]),
        motion_m=np.concatenate(motions) if motions else None,
    )


def frames_of(radar: Radar, start: int, end: int) -> Radar:
    """The frames from index `start` up to, but not including, `end`."""
    motion_m = None if radar.motion_m is None else radar.motion_m[start:end]
    return replace(radar, profiles=radar.profiles[start:end], motion_m=motion_m)


class History:
    """Keeps the latest chunks that cover `length_s` seconds, and forgets older ones."""

    def __init__(self, length_s: float) -> None:
        self.length_s = length_s
        self.start_s = self.now_s = 0.0
        """The span that it holds, in seconds from the stream's first frame."""
        self._chunks: deque[Radar] = deque()
        self._first = self._frames = 0

    def add(self, chunk: Radar) -> None:
        self._chunks.append(chunk)
        self._frames += chunk.frames
        while self._frames - self._first - self._chunks[0].frames >= self.length_s * chunk.rate_hz:
            self._first += self._chunks.popleft().frames
        self.start_s, self.now_s = self._first / chunk.rate_hz, self._frames / chunk.rate_hz

    def mapped(self, function: Callable[[Radar], Radar], length_s: float) -> "History":
        """A history on the same clock, of `function` applied to each of the latest chunks."""
        other, rate_hz = History(length_s), self._chunks[0].rate_hz
        other._first = other._frames = self._first
        for chunk in self._chunks:
            if (other._frames + chunk.frames) / rate_hz > self.now_s - length_s:
                other.add(function(chunk))
            else:
                other._first = other._frames = other._frames + chunk.frames
        return other

    def radar(self) -> Radar:
        """All that it holds. Its first frame is at `start_s`."""
        return concatenated(list(self._chunks))
