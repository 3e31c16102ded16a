"""A table's samples on an even grid, by their time stamps, with lost samples left as NaN."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmark.formats.notices import refusal, warn
from benchmark.formats.timeseries.clock import (  # noqa: F401 - released here
    BACKWARDS_REMEDY,
    LONGEST_SPAN,
    WANDER_S,
    Clock,
    Stamps,
    recover_clock,
)
from benchmark.formats.timeseries.packets import find_packets
from benchmark.numerics.interpolation import sample_at


class Sampled(NamedTuple):
    values: NDArray[Any]
    """Shape (time, ...)."""
    rate_hz: float
    start_s: float | None
    """The first sample's time, or None if the file has no clock that another file could share."""


def on_even_grid(
    path: Path,
    values: NDArray[Any],
    stamps: Stamps,
    steady: bool = True,
    stated_hz: float | None = None,
) -> Sampled:
    """`values`, one row a stamp, at the rate that the stamps show.

    A sensor that is not `steady` may be paced by its host, so even packets are followed.
    `stated_hz` is the rate that the file states, which the stamps confirm or overrule.
    """
    values, stamps = _without_resent_rows(path, values, stamps)
    if not (timed := np.isfinite(stamps.times_s)).all() and not find_packets(stamps.times_s):
        first = stamps.place(int(timed.argmin()))
        warn(path, f"{(~timed).sum():,} rows with no time are left out, the first at {first}")
        values, stamps = values[timed], stamps.only(timed)
    clock = recover_clock(path, stamps)
    _check_repeats(path, stamps, clock)
    frames, rate_hz = clock.frames, clock.rate_beside(path, stated_hz, "what the file states")
    if (gaps := np.flatnonzero(np.diff(frames) > 1)).size:
        lost, first = f"{frames[-1] + 1 - len(frames):,} samples", stamps.place(gaps[0] + 1)
        message = (
            f"its times have {len(gaps)} gaps ({lost}), the first "
            f"before {first}. They are kept as gaps"
        )
        warn(path, message)
    even = np.full((frames[-1] + 1, *values.shape[1:]), np.nan, np.result_type(values, np.float32))
    even[frames[clock.placed]] = values[clock.placed]

    evenly = f"the samples are taken as evenly spaced at {rate_hz:g} Hz"
    in_packets, steps_s = clock.packet_rows > 1, np.diff(clock.stamps_s)
    # Stamps that stray and then come in a burst were late. Without a burst, the samples were.
    paced = steps_s.min() > 0.5 / rate_hz and clock.stray_s > max(WANDER_S, 1.5 / rate_hz)
    if (clock.is_uneven and not (in_packets and steady)) or (paced and not in_packets):
        message = (
            f"the rate is uneven (by {clock.stray_s:.3f} s), so the signal "
            f"is interpolated at {rate_hz:g} Hz"
        )
        warn(path, message)
        times_s = np.maximum.accumulate(clock.stamps_s)
        grid_s = times_s[0] + np.arange(int(np.ptp(times_s) * rate_hz) + 1) / rate_hz
        even = sample_at(even, 1.0, np.interp(grid_s, times_s, frames[clock.packets.stamped]))
        return Sampled(even, rate_hz, clock.start_s + float(times_s[0]))
    if in_packets:
        _check_packets(path, clock)
        doubt = f"its start may be off by a packet ({np.median(steps_s):.2f} s)"
        cause = f"its time stamps belong to packets of about {clock.packet_rows} rows"
        warn(path, f"{cause}; {evenly}, and {doubt}")
    elif clock.stray_s > 1 / rate_hz or np.ptp(steps_s * rate_hz - np.diff(frames)) > 0.5:
        warn(path, f"times are rounded or stray by up to {1e3 * clock.stray_s:.1f} ms; {evenly}")
    return Sampled(even, rate_hz, clock.start_s)


def _without_resent_rows(
    path: Path, values: NDArray[Any], stamps: Stamps
) -> tuple[NDArray[Any], Stamps]:
    """Drops each block that steps back in time and repeats the rows before it exactly."""
    times_s, keep = stamps.times_s, np.ones(len(values), bool)
    reached_s = np.fmax.accumulate(times_s)
    for first in 1 + np.flatnonzero(np.diff(times_s) < 0):
        count = first - np.searchsorted(reached_s, times_s[first])
        earlier, again = slice(first - count, first), slice(first, first + count)
        if all(np.array_equal(x[earlier], x[again], equal_nan=True) for x in (times_s, values)):
            keep[again] = False
    if keep.all():
        return values, stamps
    first_place = stamps.place(int(keep.argmin()))
    warn(path, f"{(~keep).sum():,} rows repeat earlier ones and count once, from {first_place}")
    return values[keep], stamps.only(keep)


def _check_repeats(path: Path, stamps: Stamps, clock: Clock) -> None:
    """Among precise stamps, a time that occurs twice is a copied row, unless a stall led to it."""
    periods = np.diff(stamps.times_s, prepend=np.nan) * clock.rate_hz
    repeats = 1 + np.flatnonzero((periods[1:] == 0) & (periods[:-1] != 0) & ~(periods[:-1] > 1.5))
    precise = clock.packet_rows == 1 and clock.jitter_s < 0.1 / clock.rate_hz
    if precise and 0 < len(repeats) <= max(2, 0.005 * len(periods)):
        remedy = "If the row is a copy, remove it; if not, give it its own time"
        raise refusal(path, f"a time is repeated at {stamps.place(repeats[0])}", remedy)


def _check_packets(path: Path, clock: Clock) -> None:
    if clock.wander_s > max(0.1, 0.6 * float(np.median(np.diff(clock.stamps_s)))):
        cause = f"the times of its packets stray by {clock.wander_s:.2f} s from any even rate"
        remedy = "Rows were lost, or the clock was set, at unknown places. Export it "
        raise refusal(path, cause, remedy + "with the sensor's own time stamps")
    if clock.wander_s > WANDER_S:
        cause = (
            "even its least delayed time stamps stray by "
            f"{1e3 * clock.wander_s:.0f} ms from an even rate"
        )
        warn(path, f"{cause}, which can hide lost packets: samples may be off by as much")
