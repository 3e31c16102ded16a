"""From time stamps to an even sample rate, with lost samples left as NaN."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import FloatArray, IntArray
from benchmark.formats import limits
from benchmark.formats.notices import refusal, warn
from benchmark.formats.timeseries.packets import Packets, find_packets, lost_samples, promptest
from benchmark.numerics.interpolation import sample_at

WANDER_S = 0.02
"""How far stamps may stray from an even rate before the samples are moved to follow them."""
LONGEST_SPAN = 20
"""Gaps may make a signal this many times as long as its samples."""
BACKWARDS_REMEDY = (
    "Split the file there if its clock was reset. Sort the rows only if they were reordered: "
    "sorting by times of arrival scrambles a signal"
)


class Stamps(NamedTuple):
    times_s: FloatArray
    lines: IntArray | None = None
    """Where each is in a text file."""

    def place(self, row: int) -> str:
        return f"sample {row + 1}" if self.lines is None else f"line {self.lines[row]}"


class Sampled(NamedTuple):
    values: NDArray[Any]
    """Shape (time, ...)."""
    rate_hz: float
    start_s: float | None
    """None if the file has no clock that another file could share."""


def on_even_grid(path: Path, values: NDArray[Any], stamps: Stamps, steady: bool = True) -> Sampled:
    """`values`, one row a stamp, at the rate that the stamps show.

    A sensor that is not `steady` may be paced by its host, so stamps that never fall are followed.
    """
    values, stamps = _without_resent_rows(path, values, stamps)
    followed = not steady and (np.diff(stamps.times_s) >= 0).all()
    if not followed and (packets := find_packets(stamps.times_s)):
        return _from_packets(path, values, stamps, packets)
    rows = _usable_rows(path, stamps)
    start_s = float(stamps.times_s[rows[0]])
    times_s = stamps.times_s[rows] - start_s
    steps = np.diff(times_s)
    coarse = _is_coarse(steps)
    if not coarse and (steps == 0).any():
        cause = f"a time is repeated at {stamps.place(rows[1 + steps.argmin()])}"
        raise refusal(path, cause, "If the row is a copy, remove it; if not, give it its own time")
    longest_s = 2 * np.quantile(steps[steps > 0], 0.9) if coarse else 1.5 * np.median(steps)
    gaps = steps > longest_s * 1.001
    counts = np.where(gaps, np.round(steps / steps[~gaps].mean()), 1)
    if counts.sum() > min(limits.SAMPLES, max(LONGEST_SPAN * len(rows), 10_000)):
        cause = f"time jumps by {steps.max():g} s at {stamps.place(rows[1 + steps.argmax()])}"
        raise refusal(path, cause, "Correct that time, or split the file there")
    index = np.concatenate([[0], np.cumsum(counts)]).astype(np.intp)
    if gaps.any():
        first = stamps.place(rows[1 + gaps.argmax()])
        lost = f"{index[-1] + 1 - len(rows):,} samples"
        warn(path, f"{gaps.sum()} gaps in time ({lost}), the first before {first}, stay as gaps")
    even = np.full((index[-1] + 1, *values.shape[1:]), np.nan, np.result_type(values, np.float32))
    even[index] = values[rows]
    rate_hz, stray_s = _fit_rate(index, times_s)
    if stray_s > max(longest_s, WANDER_S):
        warn(path, f"the rate is uneven (by {stray_s:.3f} s); interpolated at {rate_hz:g} Hz")
        grid_s = np.arange(int(times_s[-1] * rate_hz) + 1) / rate_hz
        even = sample_at(even, 1.0, np.interp(grid_s, times_s, index))
    elif coarse or stray_s > 1 / rate_hz:
        cause = f"times are rounded or stray by up to {1e3 * stray_s:.1f} ms"
        warn(path, f"{cause}; the samples are taken as evenly spaced at {rate_hz:g} Hz")
    return Sampled(even, rate_hz, start_s)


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
    return values[keep], Stamps(times_s[keep], None if stamps.lines is None else stamps.lines[keep])


def _from_packets(path: Path, values: NDArray[Any], stamps: Stamps, packets: Packets) -> Sampled:
    """Every row in its order, at the rate of the promptest stamps. Lost packets become NaN."""
    times_s = stamps.times_s[packets.stamped]
    steps_s = np.diff(times_s)
    if np.median(steps_s) <= 0 or steps_s.min() < -2 * np.median(steps_s):
        place = stamps.place(packets.stamped[1 + steps_s.argmin()])
        raise refusal(path, f"time stands still or runs backwards at {place}", BACKWARDS_REMEDY)
    lost = lost_samples(packets, stamps.times_s)
    if lost.sum() > min(limits.SAMPLES, max(LONGEST_SPAN * len(values), 10_000)):
        place = stamps.place(packets.stamped[lost.argmax()])
        cause = f"time jumps by {steps_s.max():g} s at {place}"
        raise refusal(path, cause, "Correct that time, or split the file there")
    sizes = np.diff(packets.firsts, append=len(values))
    index = np.arange(len(values)) + np.repeat(np.cumsum(lost), sizes)
    rate_hz, origin_s = _packet_clock(path, index[packets.stamped], times_s - times_s[0])
    even = np.full((index[-1] + 1, *values.shape[1:]), np.nan, np.result_type(values, np.float32))
    even[index] = values
    # Which of its own rows a short packet lacks is not known.
    beside_loss = (lost > 0) | (np.append(lost[1:], 0) > 0)
    short = beside_loss & (sizes < np.median(sizes) - (np.ptp(np.quantile(sizes, [0.2, 0.8])) > 0))
    short[-1] = False
    even[index[np.repeat(short, sizes)]] = np.nan
    cause = f"its times are those of packets of about {np.median(sizes):.0f} rows"
    doubt = f"its start may be off by a packet ({np.median(steps_s):.2f} s)"
    warn(path, f"{cause}; the samples are taken as evenly spaced at {rate_hz:g} Hz, and {doubt}")
    if lost.any():
        first = stamps.place(packets.firsts[np.flatnonzero(lost)[0]])
        gaps = f"{np.count_nonzero(lost)} gaps in time ({lost.sum():,} samples)"
        warn(path, f"{gaps}, the first before {first}, stay as gaps")
    return Sampled(even, rate_hz, float(times_s[0] + origin_s))


def _packet_clock(path: Path, index: IntArray, times_s: FloatArray) -> tuple[float, float]:
    """The rate and the time of sample 0. Packets come late and never early."""
    late_s = times_s - np.polyval(np.polyfit(index, times_s, 1), index)
    prompt = promptest(late_s, min(len(index) // 6, 200))
    if len(prompt) < 3 or np.ptp(late_s) < WANDER_S:
        prompt = np.arange(len(index))
    rate_hz, stray_s = _fit_rate(index[prompt], times_s[prompt])
    if rate_hz <= 0 or stray_s > max(0.1, 0.6 * float(np.median(np.diff(times_s)))):
        cause = f"the times of its packets stray by {stray_s:.2f} s from any even rate"
        remedy = "Rows were lost or the clock was set at places that cannot be told: export it "
        raise refusal(path, cause, remedy + "with the sensor's own time stamps")
    if stray_s > WANDER_S:
        cause = f"even its promptest stamps stray by {1e3 * stray_s:.0f} ms from an even rate"
        warn(path, f"{cause}, which can hide lost packets: samples may be off by as much")
    return rate_hz, float(np.median(times_s[prompt] - index[prompt] / rate_hz))


def _usable_rows(path: Path, stamps: Stamps) -> IntArray:
    known = np.isfinite(stamps.times_s)
    rows = np.flatnonzero(known)
    if len(rows) < 2 or np.ptp(stamps.times_s[rows]) == 0:
        cause = "it has fewer than two samples with different times"
        raise refusal(path, cause, "Check that the export is complete")
    if not known.all():
        first = stamps.place(int(known.argmin()))
        warn(path, f"{(~known).sum():,} rows with no time are left out, the first at {first}")
    if (back := np.flatnonzero(np.diff(stamps.times_s[rows]) < 0)).size:
        cause = f"time runs backwards at {stamps.place(rows[back[0] + 1])}"
        raise refusal(path, cause, BACKWARDS_REMEDY)
    return rows


def _is_coarse(steps: FloatArray) -> bool:
    """Whether the stamps are too rounded, or too jittery, to show a single lost sample."""
    typical = np.median(steps)
    if np.sum(steps <= 0.501 * typical) > max(2, 0.005 * len(steps)):
        return True
    last_digit = typical > 0 and abs(np.log10(typical) - np.round(np.log10(typical))) < 1e-3
    if not last_digit or np.sum(steps > 1.5 * typical) < max(5, 0.02 * len(steps)):
        return False
    # Steps of 1 and 2 ms are rounding if they keep to a line, and random losses if they do not.
    return bool(_fit_rate(np.arange(len(steps)), np.cumsum(steps))[1] < 0.75 * typical)


def _fit_rate(index: IntArray, times_s: FloatArray) -> tuple[float, float]:
    """The roundest rate that fits the stamps, and how far they stray from it."""
    period_s, start_s = np.polyfit(index, times_s, 1)
    stray_s = float(np.abs(times_s - start_s - period_s * index).max())
    for digits in range(1, 12):
        rate_hz = float(f"{1 / period_s:.{digits}g}")
        if abs(1 / rate_hz - period_s) * index[-1] <= stray_s + 1e-9:
            break
    return rate_hz, stray_s
