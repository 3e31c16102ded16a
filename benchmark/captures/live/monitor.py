"""Takes a live input through a method, and gives each beat as a line of JSON."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from benchmark.captures.live.log import Log
from benchmark.captures.live.reader import Piece, open_input, pieces
from benchmark.captures.live.source import STANDARD_INPUT, Source
from benchmark.captures.opening import completed_options
from benchmark.errors import InputError, Unsupported
from benchmark.formats.notices import refusal
from benchmark.formats.radars.capture import RadarOptions
from benchmark.streaming.history import frames_of
from benchmark.streaming.stream import Stream
from benchmark.streaming.timing import chunk_end


class Monitor:
    """Takes one live input through a method. `show` is given every message for the user."""

    def __init__(
        self, path: Path, new_stream: Callable[[], Stream], show: Callable[[str], None]
    ) -> None:
        self._log = Log(STANDARD_INPUT if str(path) == "-" else path, show)
        self._new_stream, self._stream = new_stream, new_stream()
        self._start_s, self._frames = 0.0, 0
        """When the present stream began, and how many frames it has had."""
        self._beats, self._unreadable_s = 0, 0.0

    @property
    def time_s(self) -> float:
        return self._start_s + self._stream.time_s

    def lines(self, options: RadarOptions, wait_s: float) -> Iterator[str]:
        """One line for each beat, until the input ends."""
        try:
            for piece, is_fresh in self._pieces(options, wait_s):
                if is_fresh:
                    yield from self._finish()
                    self._start_s, self._frames = self.time_s + piece.skipped_s, 0
                    self._stream = self._new_stream()
                # Step by step, so that `emitted_s` does not depend on how the bytes arrived.
                radar, first = piece.radar, self._frames
                while (at := self._frames - first) < radar.frames:
                    self._frames = min(chunk_end(self._frames, radar.rate_hz), first + radar.frames)
                    self._stream.push(frames_of(radar, at, self._frames - first))
                    yield from self._latest()
            yield from self._finish()
        except Unsupported as reason:
            cause = f"the method cannot work on it: {reason}"
            raise refusal(self._log.path, cause, "Choose another method") from reason

    def summary(self) -> str:
        text = f"{self._beats:,} beats were found in {self.time_s:,.1f} s"
        if self._unreadable_s:
            text += f", of which the method found {self._unreadable_s:,.1f} s unreadable"
        faults = ", ".join(f"{kind}: {total:,}" for kind, total in self._log.totals.items())
        return f"{text}. {faults.capitalize()}." if faults else f"{text}."

    def _pieces(self, options: RadarOptions, wait_s: float) -> Iterator[tuple[Piece, bool]]:
        """The pieces of each recording in turn, and whether the method must start afresh."""
        log, origin_s = self._log, None
        source = Source(log.path, wait_s, log)
        options, notes = completed_options(log.path, options)
        while True:
            try:
                found = open_input(source.blocks(), options, log)
            except InputError:
                if not source.is_replaced:
                    raise
                continue
            if found:
                log.show(f"Reading {found.format}, at {found.rate_hz:.5g} frames/s.")
                for decision in (*notes, *found.decisions):
                    log.show(decision)
                # A new recording keeps its distance from the first, if their clocks tell it.
                if not self._frames:
                    origin_s = found.start_s
                late_s = 0.0
                if origin_s is not None and found.start_s is not None:
                    late_s = max(0.0, found.start_s - origin_s - self.time_s)
                for count, piece in enumerate(pieces(found, log)):
                    if count == 0 and self._frames:
                        yield Piece(piece.radar, late_s), True
                    else:
                        yield piece, piece.skipped_s > 0
            if not source.is_replaced:
                break
        if not self._frames:
            raise refusal(log.path, "no data arrived", "Check that the logger is running")

    def _finish(self) -> Iterator[str]:
        self._stream.finish()
        return self._latest()

    def _latest(self) -> Iterator[str]:
        latest = self._stream.latest
        self._unreadable_s += float(np.diff(latest.unreadable).sum())
        for time_s, confidence in zip(latest.times, latest.confidence, strict=True):
            self._beats += 1
            beat = {
                "time_s": round(self._start_s + float(time_s), 4),
                "confidence": round(float(confidence), 3) if np.isfinite(confidence) else None,
                "emitted_s": round(self.time_s, 4),
            }
            yield json.dumps(beat)
