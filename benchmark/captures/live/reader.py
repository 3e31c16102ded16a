"""A live input as pieces of radar, each at its true time."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from benchmark.captures.live.clock import LiveClock, Run
from benchmark.captures.live.log import Log
from benchmark.captures.live.rows import Input, new_rows
from benchmark.captures.live.serial import open_serial
from benchmark.captures.live.table import FIRST_LINES, open_table
from benchmark.formats.notices import refusal
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.radars.signatures import HEAD_BYTES, TI_PACKET
from benchmark.formats.tables.encoding import is_text
from benchmark.formats.timeseries.clock import RATE_TOLERANCE
from benchmark.radar import Radar
from benchmark.streaming.history import concatenated, frames_of

LONGEST_FILLED_S = 10.0
"""A gap up to this long is given as lost frames. After a longer one the radar starts afresh."""
NOTICED_DRIFT_S = 0.1


class Piece(NamedTuple):
    radar: Radar
    """Lost frames are all zeros."""
    skipped_s: float = 0.0
    """The length of a gap before it that was too long to fill."""


def open_input(blocks: Iterator[bytes], options: RadarOptions, log: Log) -> Input | None:
    """Wait for enough bytes to tell what they are. None if none ever come."""
    start = b""
    for block in blocks:
        start += block
        # The first packet may be cut short, and the last unfinished.
        if start.count(TI_PACKET) > 3 or len(start) >= HEAD_BYTES:
            break
        if max(start.count(b"\n"), start.count(b"\r")) >= FIRST_LINES and is_text(start):
            break
    if not start:
        return None
    if start.startswith(TI_PACKET) or start.count(TI_PACKET) > 1:
        return open_serial(start, blocks, options, log)
    if is_text(start):
        return open_table(start, blocks, options, log)
    cause = "it is neither a text table nor the serial stream of TI's vital-signs demo"
    raise refusal(
        log.path, cause, "Only those can be read live. For a saved file, leave out --live"
    )


def pieces(source: Input, log: Log) -> Iterator[Piece]:
    """All frames in order, each as soon as its place is known. Faults are reported to `log`."""
    rate_hz, clock = source.rate_hz, LiveClock(source.rate_hz, source.first_stamps_s)
    waiting: list[Radar] = []

    def runs() -> Iterator[Run]:
        for rows in new_rows(source.batches):
            waiting[:] = [concatenated([*waiting, rows.radar])]
            yield from clock.place(rows.stamps_s)
        yield from clock.place(np.empty(0), is_last=True)

    last, frames, lost, has_drifted = None, 0, 0, False
    for run in runs():
        at = f"at {frames / rate_hz:.2f} s"
        lost += run.lost_before
        if run.stepped_back_s:
            cause = (
                f"its time stamps or frame numbers step back by {run.stepped_back_s:,.2f} s {at}"
            )
            log.fault("steps back", 1, f"{cause}; the frames are read in their order")
        if not run.rows:
            continue
        radar = frames_of(waiting[0], 0, run.rows)
        waiting[0] = frames_of(waiting[0], run.rows, waiting[0].frames)
        lost *= last is not None
        if missing := lost + int(np.sum(~radar.profiles.any(axis=(1, 2)))):
            amount = "1 frame is" if missing == 1 else f"{missing:,} frames are"
            log.fault("lost frames", missing, f"{amount} lost {at}; later times are not affected")
        if lost > LONGEST_FILLED_S * rate_hz:
            yield Piece(radar, lost / rate_hz)
        else:
            yield Piece(concatenated([_gap(last, radar, lost), radar]) if last and lost else radar)
        last, frames, lost = radar, frames + lost + radar.frames, 0
        drift = clock.drift_s * rate_hz / frames
        if abs(clock.drift_s) > NOTICED_DRIFT_S and abs(drift) > RATE_TOLERANCE and not has_drifted:
            has_drifted = True
            cause = f"its time stamps now show {rate_hz / (1 + drift):.5g} Hz"
            log.warn(f"{cause}, but it is still read at {rate_hz:.5g} Hz (see --rate-hz)")


def _gap(before: Radar, after: Radar, frames: int) -> Radar:
    """Lost frames. As offline, motion is bridged by a straight line."""
    profiles = np.zeros((frames, *after.profiles.shape[1:]), after.profiles.dtype)
    if before.motion_m is None or after.motion_m is None:
        return replace(after, profiles=profiles)
    motion_m = np.linspace(before.motion_m[-1], after.motion_m[0], frames + 2)[1:-1]
    return replace(after, profiles=profiles, motion_m=motion_m)
