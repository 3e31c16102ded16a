"""The two ends of the conversation by which a method is given its radar chunk by chunk.

The method's process asks for each chunk with its answer to the one before. There are four such
exchanges for each second of radar, so both directions are bare arrays.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from benchmark.method import Method
from benchmark.radar import Radar
from benchmark.runner.caching import codec
from benchmark.stages import stages_through
from benchmark.streaming.history import frames_of
from benchmark.streaming.protocol import LiveBeats, last_answer
from benchmark.streaming.timing import chunk_end
from benchmark.streaming.window import detector_of

MISTIMED = "beats given too late or too early, %"

_BEAT, _STRETCH = 0.0, 1.0
_COLUMNS = 3
"""An answer has a row for each beat (time, confidence) and stretch (start, end), after its kind."""


class ChunkFeed:
    """The harness's end. It holds the recording, the clock and the beats that were given in time.

    The clock is the end of the last chunk sent, so to ask for frames early is to let time pass.
    """

    def __init__(self, radar: Radar, latency_s: float) -> None:
        self._radar, self._latency_s = radar, latency_s
        self._sent: int | None = None
        self._kept: list[LiveBeats] = []
        self._offered = 0

    def reply(self, answer: bytes) -> bytes:
        """First the radar's settings, then each chunk in turn, and nothing after the last."""
        radar, start = self._radar, self._sent
        if start is None:
            self._sent = 0
            return codec.dumps(frames_of(radar, 0, 0))
        if answer:
            given = _unpacked_answer(answer)
            self._offered += len(given.times)
            self._kept.append(given.on_time(start / radar.rate_hz, self._latency_s))
        self._sent = min(chunk_end(start, radar.rate_hz), radar.frames)
        return b"".join(array[start : self._sent].tobytes() for array in _arrays(radar).values())

    def outputs(self) -> dict[str, Any]:
        kept = LiveBeats.joined(self._kept)
        return {
            "beats": kept.times,
            "beat_confidence": kept.confidence,
            "unreadable": kept.unreadable,
        }

    def reports(self) -> dict[str, float]:
        dropped = self._offered - sum(len(kept.times) for kept in self._kept)
        return {MISTIMED: 100 * dropped / max(self._offered, 1)}


def follow_chunks(method: Method, latency_s: float, ask: Callable[[bytes], bytes]) -> None:
    """The method's end. No window is seen twice, so cached stages are kept off the disk."""
    with stages_through(None):
        settings, answer = codec.loads(ask(b"")), b""
        detector = detector_of(method, latency_s)
        while frames := ask(answer):
            given = detector.push(_unpacked_chunk(frames, settings))
            answer = b"" if given is None else _packed_answer(LiveBeats.of(given))
        ask(_packed_answer(last_answer(detector)))


def _arrays(radar: Radar) -> dict[str, Any]:
    """The fields that have a row for each frame."""
    motion = {} if radar.motion_m is None else {"motion_m": radar.motion_m}
    return {"profiles": radar.profiles, **motion}


def _unpacked_chunk(content: bytes, settings: Radar) -> Radar:
    rows = {name: np.dtype((a.dtype, a.shape[1:])) for name, a in _arrays(settings).items()}
    frames, start = len(content) // sum(row.itemsize for row in rows.values()), 0
    arrays: dict[str, Any] = {}
    for name, row in rows.items():
        arrays[name] = np.frombuffer(content, row, frames, start).copy()
        start += frames * row.itemsize
    return replace(settings, **arrays)


def _packed_answer(given: LiveBeats) -> bytes:
    beats = [(_BEAT, *pair) for pair in zip(given.times, given.confidence, strict=True)]
    return np.array(beats + [(_STRETCH, *pair) for pair in given.unreadable], float).tobytes()


def _unpacked_answer(content: bytes) -> LiveBeats:
    rows = np.frombuffer(content, float, len(content) // 8)
    rows = rows[: len(rows) - len(rows) % _COLUMNS].reshape(-1, _COLUMNS)
    is_beat = rows[:, 0] == _BEAT
    return LiveBeats(rows[is_beat, 1], rows[is_beat, 2], rows[~is_beat, 1:])
