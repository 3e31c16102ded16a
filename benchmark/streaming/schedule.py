"""When a detector looks at its recent past, and which of the beats that it sees there it gives."""

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import FloatArray, Times
from benchmark.streaming.timing import CHUNK_S, ROUNDING_S

SLACK_S = 0.1
"""A beat is given this much before its deadline, because the next look may place it earlier."""


class Schedule:
    """Gives each beat once, at the last look before its deadline, when most is known about it.

    Looks are `hop_s` apart, which is half the latency in whole chunks.
    """

    def __init__(self, latency_s: float) -> None:
        self.latency_s = latency_s
        self.hop_s = CHUNK_S * max(1, int(latency_s / 2 / CHUNK_S))
        self._next_look_s = self.hop_s
        self._settled_s = (0.0, 0.0)
        self._oldest_s = 0.0
        self._last_beat_s = -np.inf

    def is_due(self, now_s: float) -> bool:
        return now_s >= self._next_look_s - ROUNDING_S

    def look(self, now_s: float, is_last: bool = False) -> None:
        """Begin a look, which settles the time that the next one would be too late for."""
        self._next_look_s = self.hop_s * (int(now_s / self.hop_s + ROUNDING_S) + 1)
        end_s = now_s if is_last else self._next_look_s - self.latency_s + SLACK_S
        self._settled_s = (self._settled_s[1], max(self._settled_s[1], end_s))
        self._oldest_s = now_s - self.latency_s

    def choose(self, beats: Times) -> NDArray[np.intp]:
        """The indices, in order of time, of those of this look's beats that are to be given now."""
        order = np.flatnonzero(np.isfinite(beats))
        order = order[beats[order].argsort()]
        times = beats[order]
        is_new = times > self._last_beat_s
        if len(times) and np.isfinite(self._last_beat_s):
            # Two looks time a beat differently, so the one nearest to the last given is that beat.
            distances_s = np.abs(times - self._last_beat_s)
            same_s = np.median(np.diff(times)) / 2 if len(times) > 1 else CHUNK_S
            is_new[distances_s.argmin()] &= distances_s.min() > same_s
        chosen = order[is_new & (times >= self._oldest_s) & (times < self._settled_s[1])]
        if len(chosen):
            self._last_beat_s = float(beats[chosen[-1]])
        return chosen

    def settled(self, stretches_s: FloatArray | None = None) -> FloatArray:
        """The parts of these stretches that this look settles; by default, all that it settles."""
        parts = np.array([self._settled_s]) if stretches_s is None else stretches_s
        parts = parts.clip(*self._settled_s)
        return parts[parts[:, 1] > parts[:, 0]]
