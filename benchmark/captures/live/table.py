"""A plain table, or the CSV log of TI's vital-signs demo, as its lines arrive."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmark.arrays import FloatArray, IntArray
from benchmark.captures.live.clock import rough_rate_hz
from benchmark.captures.live.log import Log
from benchmark.captures.live.rows import CONTEXT_ROWS, Input, Rows
from benchmark.errors import InputError
from benchmark.formats.notices import collected, refusal
from benchmark.formats.radars.capture import Capture, RadarOptions
from benchmark.formats.radars.echoes import echo_capture, header_stems
from benchmark.formats.radars.ti import vitals_log
from benchmark.formats.radars.ti.host_stamps import FrameClock
from benchmark.formats.tables.encoding import decoder_for, tidied
from benchmark.formats.tables.headers import HEADER_LINES
from benchmark.formats.timeseries.channels import Signals
from benchmark.formats.timeseries.text_exports import parse_signals

FIRST_LINES = 50
"""The header and the first rows are looked for in this many lines, and then further down."""
RATE_S = 5.0
"""The frame rate is taken from this much of the recording."""
MOST_UNTIMED_ROWS = 200
"""If this many rows give no frame rate, the table is refused."""
BATCH_LINES = 500
LONGEST_LINE = 50_000
UNSTAMPED = "It has no time stamps, so lost frames are noticed only if a column numbers the frames."


class Parsed(NamedTuple):
    capture: Capture
    """One frame for each row, at a nominal rate."""
    lines: IntArray
    """The line of each row, from 1."""
    stamps_s: FloatArray
    counts: FloatArray | None
    """The rows' frame numbers, if they have some that skip."""


@dataclass(frozen=True)
class Reader:
    """The offline reader of one table, applied to a few of its lines."""

    path: Path
    options: RadarOptions
    is_ti_log: bool

    def rate_hz(self, lines: list[str]) -> float:
        with collected():
            return self._capture(self._parse(lines), self.options).radar.rate_hz

    def rows(self, lines: list[str]) -> Parsed:
        """Read without clock recovery, which needs more than a few rows."""
        with collected():
            signals = self._parse(lines)
            assert signals.table is not None
            untimed = replace(signals, clocks={}, counter=None, scalars={})
            in_turn = FrameClock(1.0, None, np.arange(len(signals.table)))
            capture = self._capture(untimed, replace(self.options, rate_hz=1.0), lambda _: in_turn)
            stamps_s = signals.stamps_s("radar")
        stamps_s = np.full(len(signals.table), np.nan) if stamps_s is None else stamps_s
        counts = signals.counter.times_s if signals.counter else None
        return Parsed(capture, signals.table.lines, stamps_s, counts)

    def _parse(self, lines: list[str]) -> Signals:
        stems = vitals_log.STEMS if self.is_ti_log else header_stems(self.options)
        signals = parse_signals(self.path, "\n".join(lines), stems)
        if signals.table is None or len(signals.table) < 2:
            cause = "it is not a plain table with at least two rows"
            remedy = "Write a header such as time_s,i,q, then one row per frame"
            raise refusal(self.path, cause, remedy)
        return signals

    def _capture(
        self,
        signals: Signals,
        options: RadarOptions,
        clock: Callable[[FloatArray], FrameClock] | None = None,
    ) -> Capture:
        if self.is_ti_log:
            return vitals_log.log_capture(self.path, signals.table, options, clock)
        return echo_capture(signals, options, may_be_blank=True)


class Window:
    """The lines above a table's rows, and its latest readable rows."""

    def __init__(self, reader: Reader, above: list[str], first_rows: list[str]) -> None:
        self._reader, self._above, self._recent = reader, above, first_rows

    def read(
        self, lines: list[str], number: int, log: Log | None = None
    ) -> Iterator[tuple[Parsed, list[str]]]:
        """The recent and the new rows, and the new rows' text. The first line is line `number`.

        Lines that the reader refuses are found by halving the batch, and are left out.
        """
        old = [*self._above, *self._recent]
        try:
            parsed = self._reader.rows(old + lines)
            is_same_table = np.sum(parsed.lines <= len(old)) == len(self._recent)
        except InputError:
            is_same_table = False
        if is_same_table:
            rows = [lines[line - len(old) - 1] for line in parsed.lines[len(self._recent) :]]
            self._recent = (self._recent + rows)[-CONTEXT_ROWS:]
            yield parsed, rows
        elif half := len(lines) // 2:
            yield from self.read(lines[:half], number, log)
            yield from self.read(lines[half:], number + half, log)
        elif log:
            _report_unreadable(log, number, lines[0])


def open_table(start: bytes, blocks: Iterator[bytes], options: RadarOptions, log: Log) -> Input:
    batches, seen = _lines(start, blocks, log), list[str]()

    def first_lines(count: int) -> list[str]:
        while len(seen) < count and (batch := next(batches, None)):
            seen.extend(batch)
        return seen[:count]

    is_ti_log = bool(vitals_log.PHASE_HEADER.search(start.replace(b"\0", b"")))
    reader = Reader(log.path, options, is_ti_log)
    try:
        above, first, done = _layout(reader, first_lines(FIRST_LINES), log)
    except InputError:
        above, first, done = _layout(reader, first_lines(FIRST_LINES + HEADER_LINES), log)

    rows, rate_hz = _enough_rows(reader, above, first, done, first_lines)
    if is_ti_log and not options.unit:
        log.warn("its phase is read as radians. If the demo logs millimetres, give --unit mm")

    head = reader.rows(above + rows)
    stamps_s = head.stamps_s[np.isfinite(head.stamps_s)]
    is_stamped = len(np.unique(stamps_s)) > 1
    if is_stamped and not (is_ti_log and options.rate_hz):
        rate_hz = rough_rate_hz(head.stamps_s, options.rate_hz) or rate_hz
    as_rows = partial(_as_rows, rate_hz=rate_hz, is_stamped=is_stamped)

    def all_rows() -> Iterator[Rows]:
        yield as_rows(reader.rows(above + first), len(first))
        window, number = Window(reader, above, first), done + 1
        for batch in chain([seen[done:]], batches):
            for at in range(0, len(batch), BATCH_LINES):
                for parsed, new in window.read(batch[at : at + BATCH_LINES], number + at, log):
                    yield as_rows(parsed, len(new))
            number += len(batch)

    return Input(
        head.capture.format,
        head.capture.decisions + (() if is_stamped else (UNSTAMPED,)),
        rate_hz,
        as_rows(head, len(rows)).stamps_s,
        all_rows(),
        float(stamps_s[0]) if is_stamped else None,
    )


def _lines(start: bytes, blocks: Iterable[bytes], log: Log) -> Iterator[list[str]]:
    """Batches of complete lines. A half-written line waits for its end."""
    decoder, rest = decoder_for(start), ""
    for block in chain([start], blocks, [b""]):
        *lines, rest = (rest + tidied(decoder.decode(block, final=not block)).text).split("\n")
        rest = rest[:LONGEST_LINE]
        if lines:
            yield lines
    if rest.strip():
        message = f"its last line has no end, may be half-written and is left out: {rest[:60]!r}"
        log.fault("unreadable lines", 1, message)


def _report_unreadable(log: Log, number: int, line: str) -> None:
    message = f"line {number} cannot be read and is left out: {line[:60]!r}"
    log.fault("unreadable lines", 1, message)


def _layout(reader: Reader, lines: list[str], log: Log) -> tuple[list[str], list[str], int]:
    """The lines above the rows, the first rows, and how many of `lines` these two took.

    If a line is damaged, fewer lines are read. If it is among the very first, it is passed over.
    """
    attempts = [lines[: len(lines) // share] for share in (1, 2, 4, 8)]
    few = attempts[-1]
    attempts += [[*few[:at], "", *few[at + 1 :]] for at in range(len(few))]
    errors = []
    for taken in attempts:
        try:
            numbers = reader.rows(taken).lines
        except InputError as error:
            errors.append(error)
        else:
            for at in (at for at, line in enumerate(taken) if line != lines[at]):
                _report_unreadable(log, at + 1, lines[at])
            return taken[: numbers[0] - 1], [taken[line - 1] for line in numbers], len(taken)
    raise errors[0]


def _enough_rows(
    reader: Reader,
    above: list[str],
    first: list[str],
    count: int,
    first_lines: Callable[[int], list[str]],
) -> tuple[list[str], float]:
    """Read on from line `count` until the rows span `RATE_S`, and give them with their rate.

    Nothing is reported here, because these lines are read again once the rate is known.
    """
    rows, window, wanted = list(first), Window(reader, above, first), count
    most_untimed = max(MOST_UNTIMED_ROWS, RATE_S * (reader.options.rate_hz or 0))
    while True:
        lines = first_lines(count + min(max(10, wanted), 3 * count))[count:]
        rows += chain.from_iterable(new for _, new in window.read(lines, count))
        count += len(lines)
        try:
            rate_hz = _rate_hz(reader, above, rows)
        except InputError:
            if not lines or len(rows) >= most_untimed:
                raise
            wanted = count // 2
        else:
            if not lines or (wanted := round(RATE_S * rate_hz) - len(rows)) <= 0:
                return rows, rate_hz


def _rate_hz(reader: Reader, above: list[str], rows: list[str]) -> float:
    """The rate of these rows. One damaged time stamp spoils only one half of them."""
    try:
        return reader.rate_hz(above + rows)
    except InputError:
        for half in (rows[: len(rows) // 2], rows[len(rows) // 2 :]):
            with suppress(InputError):
                return reader.rate_hz(above + half)
        raise


def _as_rows(parsed: Parsed, new: int, rate_hz: float, is_stamped: bool) -> Rows:
    """Rows with no time stamps are timed by their frame numbers, or else by their order."""
    radar = parsed.capture.radar
    motion_m = None if radar.motion_m is None else np.nan_to_num(radar.motion_m)
    counts = np.arange(radar.frames) if parsed.counts is None else parsed.counts
    stamps_s = parsed.stamps_s if is_stamped else counts / rate_hz
    return Rows(replace(radar, rate_hz=rate_hz, motion_m=motion_m), stamps_s, radar.frames - new)
