"""The one sliding window through which every method streams, unless it can stream by itself."""

from typing import Any

import numpy as np

from benchmark.method import Method
from benchmark.plugins.needs import needs_of
from benchmark.radar import Radar
from benchmark.stages import stages_through
from benchmark.streaming.history import History
from benchmark.streaming.protocol import Detector, LiveBeats
from benchmark.streaming.schedule import Schedule
from benchmark.system.stage_memory import stages_in_memory

WINDOW_S = 18.0
"""The least radar that a method is shown before the beats that it is asked for."""


def detector_of(method: Method, latency_s: float) -> Detector:
    """A new detector: the method's own if it defines `stream`, or else the sliding window."""
    own = getattr(method, "stream", None)
    return own(latency_s) if callable(own) else SlidingWindow(method, latency_s)


class SlidingWindow:
    """Calls a method's `beats` on the latest radar, twice within each latency."""

    def __init__(self, method: Any, latency_s: float) -> None:
        self._method = method
        self._shortest_s = needs_of(type(method), "beats").duration_s
        self._history = History(max(WINDOW_S + latency_s, self._shortest_s))
        self._schedule = Schedule(latency_s)
        self._has_answered = False

    def push(self, chunk: Radar) -> LiveBeats | None:
        self._history.add(chunk)
        return self._look(is_last=False) if self._schedule.is_due(self._history.now_s) else None

    def finish(self) -> LiveBeats | None:
        return self._look(is_last=True) if self._history.now_s else None

    def _look(self, is_last: bool) -> LiveBeats:
        self._schedule.look(self._history.now_s, is_last)
        radar = self._history.radar()
        if radar.duration_s >= self._shortest_s and radar.profiles.any():
            try:
                return self._answer(radar)
            except Exception:
                # A method written for whole recordings may fail on the first seconds of one.
                if self._history.start_s or (is_last and not self._has_answered):
                    raise
        return LiveBeats(unreadable=self._schedule.settled())

    def _answer(self, radar: Radar) -> LiveBeats:
        method, start_s = self._method, self._history.start_s
        has_confidence = hasattr(method, "beat_confidence")
        has_unreadable = hasattr(method, "unreadable")
        with stages_in_memory() if has_confidence or has_unreadable else stages_through(None):
            seen = LiveBeats(
                method.beats(radar),
                method.beat_confidence(radar) if has_confidence else np.empty(0),
                method.unreadable(radar) if has_unreadable else np.empty(0),
            )
        self._has_answered = True
        chosen = self._schedule.choose(seen.times + start_s)
        unreadable = self._schedule.settled(seen.unreadable + start_s)
        return LiveBeats(seen.times[chosen] + start_s, seen.confidence[chosen], unreadable)
