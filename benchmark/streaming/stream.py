"""A method at work on a live radar, for `precordia.stream` and `predict --live`."""

from dataclasses import replace

import numpy as np

from benchmark.arrays import Times
from benchmark.errors import InputError
from benchmark.method import Method
from benchmark.plugins.needs import RadarFacts, needs_of, unmet
from benchmark.radar import Radar
from benchmark.recording import REFERENCE_NAMES
from benchmark.streaming.history import concatenated, frames_of
from benchmark.streaming.protocol import LiveBeats, last_answer
from benchmark.streaming.timing import check_latency, chunk_end
from benchmark.streaming.window import detector_of

RATE_TOLERANCE = 1e-4
"""Frame rates that were derived from rounded time stamps may differ by this share."""


class Stream:
    """Takes a radar in chunks, and gives each beat once. `precordia.stream` makes one.

    The method gets the frames in steps of 0.25 s, as on the live track, so the beats do not depend
    on how the radar was cut into chunks. Memory does not grow with time.

    Attributes
    ----------
    latest : LiveBeats
        The beats that the last `push` or `finish` returned, with their `confidence`, and the
        `unreadable` stretches that were settled with them.
    time_s : float
        The length of all the radar that was pushed so far, in seconds.
    """

    def __init__(self, method: Method, latency_s: float = 2.0) -> None:
        check_latency(latency_s)
        self._name = getattr(method, "name", type(method).__name__)
        if method.kind == "oracle" or not callable(getattr(method, "beats", None)):
            lack = "must be given the truth" if method.kind == "oracle" else "gives no beats"
            raise InputError(
                f"{self._name} {lack}, so it cannot stream.\n"
                "  Choose a method that finds beats, such as precordia-net."
            )
        self.latency_s, self.time_s, self.latest = latency_s, 0.0, LiveBeats()
        self._needs = replace(needs_of(type(method), "beats"), duration_s=0.0)
        self._detector = detector_of(method, latency_s)
        self._waiting: Radar | None = None
        """The frames that do not yet fill a step."""
        self._given = 0
        self._is_finished = False

    def push(self, chunk: Radar) -> Times:
        """Take the next frames, and return the beats that the method now commits to.

        Parameters
        ----------
        chunk : Radar
            Any number of frames, even none. Give a lost frame as zeros, to keep the clock right.

        Returns
        -------
        array of shape (beat,)
            Seconds from the first frame of the first chunk. It is often empty.
        """
        self._check(chunk)
        radar = concatenated([chunk] if self._waiting is None else [self._waiting, chunk])
        first, answers = self._given, []
        while (end := chunk_end(self._given, radar.rate_hz)) <= first + radar.frames:
            answers.append(self._step(frames_of(radar, self._given - first, end - first)))
        self._waiting = concatenated([frames_of(radar, self._given - first, radar.frames)])
        self.time_s = (first + radar.frames) / radar.rate_hz
        return self._commit(answers)

    def finish(self) -> Times:
        """End the stream, and return the beats of its last seconds, which were still held back."""
        answers = []
        if not self._is_finished:
            self._is_finished = True
            if self._waiting is not None and self._waiting.frames:
                answers.append(self._step(self._waiting))
            answers.append(last_answer(self._detector).on_time(self.time_s, self.latency_s))
        return self._commit(answers)

    def _step(self, chunk: Radar) -> LiveBeats:
        self._given += chunk.frames
        # A copy, so that a detector that keeps it does not keep a long chunk alive.
        answer = LiveBeats.of(self._detector.push(concatenated([chunk])))
        return answer and answer.on_time(self._given / chunk.rate_hz, self.latency_s)

    def _commit(self, answers: list[LiveBeats]) -> Times:
        self.latest = LiveBeats.joined([answer for answer in answers if answer])
        return self.latest.times

    def _check(self, chunk: Radar) -> None:
        """Refuse a chunk before it has changed anything, so that the stream can go on."""
        if self._is_finished:
            raise InputError("this stream has finished.\n  Start another with precordia.stream().")
        if not isinstance(chunk, Radar):
            raise InputError(
                f"a chunk must be a Radar, but this is a {type(chunk).__name__}.\n"
                "  Make one with radar.crop(start_s, end_s) or Radar.from_iq(...)."
            )
        if not np.isfinite(chunk.profiles).all():
            raise InputError(
                f"the chunk at {self.time_s:g} s holds NaN or infinite samples.\n"
                "  Give a lost frame as zeros."
            )
        if self._waiting is None:
            if reason := unmet(self._needs, [RadarFacts.of(chunk)], REFERENCE_NAMES):
                raise InputError(f"{self._name} {reason}.\n  Choose another method.")
        elif difference := _difference(chunk, self._waiting):
            raise InputError(
                f"the chunk at {self.time_s:g} s has {difference}.\n"
                "  A stream follows one radar. Start another stream for other settings."
            )


def _difference(chunk: Radar, earlier: Radar) -> str:
    """How the chunk's settings differ from those of earlier chunks; empty if they do not."""
    for (new, unit), (old, _) in zip(_settings(chunk), _settings(earlier), strict=True):
        if abs(new - old) > RATE_TOLERANCE * old:
            return f"{new:g} {unit}, but the stream began with {old:g}"
    return ""


def _settings(radar: Radar) -> list[tuple[float, str]]:
    return [
        (radar.rate_hz, "frames/s"),
        (radar.profiles.shape[1], "antennas"),
        (radar.profiles.shape[2], "range bins"),
        (0 if radar.motion_m is None else radar.motion_m.shape[1], "channels of extracted motion"),
        (radar.carrier_hz / 1e9, "GHz as its carrier"),
    ]
