"""Clock recovery for every reader: the rate, the start and the lost rows that time stamps show.

The sensor is taken to sample evenly. Its stamps may be rounded, late, shared by a packet of
rows, or set back.
"""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmark.arrays import BoolArray, FloatArray, IntArray
from benchmark.errors import InputError
from benchmark.formats import limits
from benchmark.formats.notices import refusal, warn
from benchmark.formats.tables.timestamps import CALENDAR_S
from benchmark.formats.timeseries.grid import off_line, usual_period_s
from benchmark.formats.timeseries.packets import (
    Packets,
    find_packets,
    jitter_s,
    lost_samples,
    promptest,
)

WANDER_S = 0.02
"""How far stamps may stray from an even rate before that counts."""
LONGEST_SPAN = 20
"""Gaps may make a signal this many times as long as its samples."""
CLOCK_TOLERANCE = 2e-4
"""The share by which the clocks of two devices may differ."""
RATE_TOLERANCE = 1e-3
"""Two rates that differ by a larger share draw a message."""
BACKWARDS_REMEDY = (
    "Split the file there if its clock was reset. Sort the rows only if they were reordered: "
    "sorting by times of arrival scrambles a signal"
)


class Stamps(NamedTuple):
    times_s: FloatArray
    """One a row; NaN where a row has none."""
    lines: IntArray | None = None
    """The line number of each stamp, in a text file."""

    def place(self, row: int) -> str:
        return f"sample {row + 1}" if self.lines is None else f"line {self.lines[row]}"

    def only(self, kept: BoolArray) -> "Stamps":
        return Stamps(self.times_s[kept], None if self.lines is None else self.lines[kept])


@dataclass(frozen=True, eq=False)
class Clock:
    rate_hz: float
    start_s: float
    frames: IntArray
    """The sample that each row is, counting those that were lost."""
    placed: BoolArray
    """False for the rows of a packet that lacks several others, since nothing shows which."""
    packets: Packets
    stamps_s: FloatArray
    """Each packet's time since `start_s`, with any backward step removed."""
    stray_s: float
    """The farthest that a stamp lies from the even rate."""
    wander_s: float
    """The same for the promptest stamps, which jitter does not move."""
    jitter_s: float

    @property
    def packet_rows(self) -> int:
        return int(np.median(np.diff(self.packets.stamped)))

    @property
    def doubt(self) -> float:
        """The share by which the true rate may differ from `rate_hz`."""
        slack_s = 2 * self.wander_s + self.jitter_s + (self.packet_rows > 1) / self.rate_hz
        return min(slack_s, 2 * self.jitter_s + 1 / self.rate_hz) * self.rate_hz / self.frames[-1]

    @property
    def is_uneven(self) -> bool:
        """Whether no even rate fits, because the rate changes or losses could not be placed."""
        return self.wander_s > max(WANDER_S, 1.5 / self.rate_hz, 1.5 * self.jitter_s)

    def rate_beside(self, path: Path, stated_hz: float | None, source: str) -> float:
        """The stated rate if the stamps agree with it, and else their own, with a warning."""
        rate_hz = nearest_rate_hz(self.rate_hz, stated_hz, self.doubt)
        return agreed_rate_hz(path, {"its time stamps": rate_hz, source: stated_hz})


def recover_clock(path: Path, stamps: Stamps, by_host: bool = False) -> Clock:
    """The clock behind one stamp a row.

    Rows that a host stamped as they arrived (`by_host`) are in their true order, so a step back
    of any size is its clock being set.
    """
    known = np.flatnonzero(np.isfinite(stamps.times_s))
    if len(known) < 2 or not 0 < np.ptp(stamps.times_s[known]) < 1e15:
        cause = "it has fewer than two samples with different, valid times"
        raise refusal(path, cause, "Check that the export is complete")
    packets = find_packets(stamps.times_s) or Packets(np.append(0, known[1:]), known)
    rows, first_s = packets.stamped, float(stamps.times_s[packets.stamped[0]])
    times_s = stamps.times_s - first_s
    times_s[rows] = _without_steps_back(path, stamps, rows, by_host)
    steps_s = np.diff(times_s[rows])
    most = len(times_s) if by_host else max(LONGEST_SPAN * len(times_s), 10_000)
    if steps_s.max() > min(most, limits.SAMPLES) * usual_period_s(rows, times_s[rows]):
        raise _jump(path, stamps, rows, steps_s)
    lost = lost_samples(packets, times_s)
    if lost.sum() > min(limits.SAMPLES, max(LONGEST_SPAN * len(times_s), 10_000)):
        raise _jump(path, stamps, rows, steps_s)

    sizes = np.diff(packets.firsts, append=len(times_s))
    frames = np.arange(len(times_s)) + np.repeat(lost.cumsum(), sizes)
    short = (sizes < np.median(sizes) - 2) & (lost + np.append(lost[1:], 0) > 0)
    short[-1] = False
    short &= np.sum(~short) > 1
    index, times_s = frames[rows], times_s[rows]
    rate_hz, origin_s, wander_s = _fit_line(index[~short], times_s[~short], by_host)
    if rate_hz <= 0:
        raise _backwards(path, stamps, rows[1 + steps_s.argmin()])
    stray_s = float(np.abs(times_s - origin_s - index / rate_hz).max())
    if rows[0] == 0 and abs(origin_s) < 0.5 / rate_hz:
        origin_s = 0.0
    placed, rough_s = ~np.repeat(short, sizes), jitter_s(index, times_s)
    start_s, times_s = first_s + origin_s, times_s - origin_s
    return Clock(rate_hz, start_s, frames, placed, packets, times_s, stray_s, wander_s, rough_s)


def nearest_rate_hz(measured_hz: float, set_hz: float | None, doubt: float = 0.0) -> float:
    """The rate that was set, if the stamps cannot tell it from the one that they show."""
    agrees = set_hz and abs(set_hz / measured_hz - 1) < max(doubt, CLOCK_TOLERANCE)
    return float(set_hz if set_hz and agrees else measured_hz)


def agreed_rate_hz(path: Path, rates_hz: dict[str, float | None], doubt: float = 0.0) -> float:
    """The first rate that is known, with a warning for each other one that differs.

    Each key says where its rate is from, such as `its configuration`. One rate must be known.
    """
    (source, rate_hz), *others = ((name, each) for name, each in rates_hz.items() if each)
    for other, other_hz in others:
        if abs(other_hz / rate_hz - 1) > max(doubt, RATE_TOLERANCE):
            both = f"{rate_hz:.5g} Hz by {source}, but {other_hz:.5g} Hz by {other}"
            warn(path, f"its rate is {both}; it is read at {rate_hz:.5g} Hz")
    return float(rate_hz)


def check_given_rate(path: Path, own_hz: float, given_hz: float | None, setting: str) -> None:
    """A file's own rate stands. A user's rate that is far from it shows a mistake in one."""
    if given_hz and abs(given_hz / own_hz - 1) > 0.02:
        cause = f"its own rate is {own_hz:g} Hz, but {given_hz:g} Hz was given"
        raise refusal(path, cause, f"Leave {setting} out, or correct the rate that is wrong")
    agreed_rate_hz(path, {"the file": own_hz, setting: given_hz})


def _without_steps_back(path: Path, stamps: Stamps, rows: IntArray, by_host: bool) -> FloatArray:
    """The stamps of `rows` since the first, carried on wherever their clock was set back."""
    times_s = stamps.times_s[rows] - stamps.times_s[rows[0]]
    steps_s, period_s = np.diff(times_s), usual_period_s(rows, times_s)
    if period_s <= 0:
        raise _backwards(path, stamps, rows[1 + steps_s.argmin()])
    if steps_s.min() >= 0:
        return times_s
    usual_s, rough_s = float(np.median(steps_s)), jitter_s(rows, times_s)
    dated = stamps.times_s[rows[0]] > CALENDAR_S
    reset = not dated and -steps_s.min() > min(max(1.0, 2 * usual_s), np.ptp(times_s) / 10)
    reordered = np.diff(np.sort(times_s)).min() > 0.75 * usual_s > 0
    if not by_host and (reset or reordered):
        raise _backwards(path, stamps, rows[1 + steps_s.argmin()])
    excess_s = steps_s - period_s * np.diff(rows)
    back = np.flatnonzero((steps_s < 0) & (excess_s < -5 * rough_s))
    if len(back):
        where = f"{-excess_s[back[0]]:,.3f} s at {stamps.place(rows[back[0] + 1])}"
        more = f" and at {len(back) - 1:,} more places" * (len(back) > 1)
        warn(path, f"its clock steps back by {where}{more}; the rows are read in their order")
    mended_s = np.zeros(len(rows))
    for at in back.tolist():
        # A packet that is stamped early or late has a step of the same size at its other end.
        near = np.arange(max(0, at - 500), min(at + 500, len(steps_s)))
        ends = near[np.abs(excess_s[near] + excess_s[at]) < 0.1 * period_s + 2 * rough_s]
        if len(ends):
            end = ends[np.abs(ends - at).argmin()]
            mended_s[end + 1], excess_s[end] = excess_s[at], 0
        if len(ends) or len(back) <= 3 or excess_s[at] < -3 * usual_s:
            mended_s[at + 1] = -excess_s[at]
    return times_s + mended_s.cumsum()


def _fit_line(index: IntArray, times_s: FloatArray, by_host: bool) -> tuple[float, float, float]:
    """The roundest rate that fits, the time of sample 0, and how far the stamps used lie off.

    Stamps come late and never early, so only the promptest are used if they jitter.
    """
    late_s = off_line(index, times_s)
    parts = (
        min(len(index) // 6, 200) if np.median(np.diff(index)) > 3 else min(len(index) // 50, 20)
    )
    if parts >= 3 and np.ptp(late_s) >= WANDER_S:
        prompt = promptest(late_s, parts)
        index, times_s = index[prompt], times_s[prompt]
    period_s, origin_s = np.polyfit(index, times_s, 1)
    wander_s = float(np.abs(times_s - origin_s - period_s * index).max())
    # A sensor is set to a round rate or period, which a host's clock shows only nearly.
    slack_s = (wander_s + 1e-9) / index[-1]
    near_s = max(slack_s, by_host * CLOCK_TOLERANCE * period_s)
    rounded = [float(f"{1 / period_s:.{digits}g}") for digits in range(2, 12)]
    tried = [(rounded[0], near_s), (rounded[1], slack_s), (1 / float(f"{period_s:.2g}"), near_s)]
    tried += [(rate, slack_s) for rate in rounded[2:]]
    fitting = (rate for rate, most_s in tried if abs(1 / rate - period_s) <= most_s)
    rate_hz = next(fitting, float(1 / period_s))
    return rate_hz, float(np.median(times_s - index / rate_hz)), wander_s


def _backwards(path: Path, stamps: Stamps, row: int) -> InputError:
    cause = f"time stands still or runs backwards at {stamps.place(row)}"
    return refusal(path, cause, BACKWARDS_REMEDY)


def _jump(path: Path, stamps: Stamps, rows: IntArray, steps_s: FloatArray) -> InputError:
    cause = f"time jumps by {steps_s.max():g} s at {stamps.place(rows[1 + steps_s.argmax()])}"
    return refusal(path, cause, "Correct that time, or split the file there")
