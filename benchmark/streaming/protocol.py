"""What a method implements in order to stream, and the rule for which of its beats count.

A method with `beats` may also define `stream(self, latency_s)`, which returns a new `Detector`.
"""

from dataclasses import dataclass, field
from typing import Any, Protocol, Self

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.errors import InvalidOutput
from benchmark.radar import Radar
from benchmark.streaming.timing import ROUNDING_S


@dataclass(frozen=True, eq=False)
class LiveBeats:
    """The beats that a stream commits to at one moment, with how far they can be trusted.

    Parameters
    ----------
    times : array of shape (beat,)
        Seconds from the stream's first frame.
    confidence : array of shape (beat,), optional
        The probability that each beat is right. It is NaN if the method gives none.
    unreadable : array of shape (stretch, 2), optional
        The start and end, in seconds, of each stretch in which the method cannot see the heart.

    Examples
    --------
    >>> import precordia
    >>> precordia.LiveBeats([10.2, 11.0], confidence=[0.9, 0.4]).confidence.tolist()
    [0.9, 0.4]
    """

    times: Times = field(default_factory=lambda: np.empty(0))
    confidence: FloatArray = field(default_factory=lambda: np.empty(0))
    unreadable: FloatArray = field(default_factory=lambda: np.empty((0, 2)))

    def __post_init__(self) -> None:
        try:
            times = np.array(self.times, float).ravel()
            confidence = np.array(self.confidence, float).ravel()
            unreadable = np.array(self.unreadable, float).reshape(-1, 2)
        except (TypeError, ValueError) as error:
            raise InvalidOutput(
                "a stream gives times in seconds, a confidence for each, and unreadable "
                f"stretches as pairs of start and end ({error})"
            ) from error
        if not len(confidence):
            confidence = np.full(len(times), np.nan)
        if len(confidence) != len(times):
            raise InvalidOutput(f"there are {len(confidence)} confidences for {len(times)} beats")
        vars(self).update(times=times, confidence=confidence, unreadable=unreadable)

    def __bool__(self) -> bool:
        return bool(len(self.times) or len(self.unreadable))

    @classmethod
    def of(cls, answer: Any) -> Self:
        """Take a detector's answer, which may also be bare times, or None for no beats."""
        if isinstance(answer, cls):
            return answer
        return cls() if answer is None else cls(answer)

    @classmethod
    def joined(cls, parts: "list[LiveBeats]") -> Self:
        """Combine several answers, with the beats in order and touching stretches merged."""
        if not parts:
            return cls()
        times = np.concatenate([part.times for part in parts])
        confidence = np.concatenate([part.confidence for part in parts])
        stretches: list[list[float]] = []
        for start_s, end_s in sorted(row for part in parts for row in part.unreadable.tolist()):
            if stretches and start_s <= stretches[-1][1] + ROUNDING_S:
                stretches[-1][1] = max(stretches[-1][1], end_s)
            else:
                stretches.append([start_s, end_s])
        order = times.argsort(kind="stable")
        return cls(times[order], confidence[order], np.array(stretches))

    def on_time(self, now_s: float, latency_s: float) -> "LiveBeats":
        """Keep what counts when it is given at `now_s`: nothing too old, and nothing yet to come.

        The rule also holds for unreadable stretches, which could otherwise take old beats back.
        """
        oldest_s = max(0.0, now_s - latency_s - ROUNDING_S)
        kept = (self.times >= oldest_s) & (self.times <= now_s)
        stretches = self.unreadable.clip(oldest_s, now_s)
        stretches = stretches[stretches[:, 1] > stretches[:, 0] + ROUNDING_S]
        return LiveBeats(self.times[kept], self.confidence[kept], stretches)


class Detector(Protocol):
    """Finds the beats of one recording as its frames arrive.

    It may also define `finish(self)`, which is called once after the last frame and gives the
    beats that were still held back.
    """

    def push(self, chunk: Radar) -> LiveBeats | Times | None:
        """Take the next frames, and give each beat once, in seconds from the very first frame."""


def last_answer(detector: Detector) -> LiveBeats:
    """What a detector still held back when its radar ended."""
    return LiveBeats.of(detector.finish() if hasattr(detector, "finish") else None)
