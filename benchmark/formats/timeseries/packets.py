"""The packets in which rows came, and the losses that their stamps show.

A row with a stamp of its own counts as a packet of one row.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import ndimage, optimize

from benchmark.arrays import FloatArray, IntArray
from benchmark.formats.timeseries.grid import lost_on_grid, off_line, usual_period_s

FEWEST_PACKETS = 4
FEWEST_ROWS = 3
"""The fewest rows that form a packet, when every row has a time stamp."""
PACKET_S = (0.005, 5.0)
"""Stamps that repeat for less are only rounded."""
BURST_SHARE = 0.3
"""Rows written within this fraction of the gap between packets belong to one packet."""
COMPARED_PACKETS, COMPARED_ROWS = 12, 100
"""A host that was only held up has caught up within this many."""


class Packets(NamedTuple):
    firsts: IntArray
    """The first row of each."""
    stamped: IntArray
    """The row of each whose stamp stands for it."""


class Loss(NamedTuple):
    """Rows were lost before one of the stamps `earliest` to `latest`."""

    earliest: int
    latest: int
    lost_s: float


def find_packets(times_s: FloatArray) -> Packets | None:
    """Packets with one stamp each, with one stamp repeated, or with stamps that overlap."""
    known = np.flatnonzero(np.isfinite(times_s))
    if len(known) < 2:
        return None
    if np.median(np.diff(known)) >= 2:
        at_ends = known[0] > 0 and known[-1] == len(times_s) - 1
        return Packets(np.append(0, known[:-1] + 1) if at_ends else np.append(0, known[1:]), known)
    steps_s = np.diff(times_s[known])
    usual_s = np.median(steps_s)
    breaks = np.abs(steps_s - usual_s) > max(usual_s / 2, np.abs(steps_s).mean() / 2)
    firsts = np.append(0, known[1:][breaks])
    if len(firsts) < FEWEST_PACKETS or np.median(sizes := np.diff(firsts)) < FEWEST_ROWS:
        return None
    stamped = np.append(known[0], firsts[1:])
    if not PACKET_S[0] <= np.median(np.diff(times_s[stamped])) <= PACKET_S[1]:
        return None
    burst_s = np.abs(steps_s[~breaks]).mean() * np.median(sizes)
    in_bursts = burst_s <= BURST_SHARE * np.median(steps_s[breaks])
    size = np.bincount(sizes).argmax()
    overlap = np.sum(steps_s < 0) > 1 and size >= FEWEST_ROWS and np.mean(sizes % size == 0) > 0.8
    if overlap and not in_bursts:
        # A packet that came just on time shows no break.
        whole = [np.arange(first, end, size) for first, end in pairwise([*firsts, len(times_s)])]
        firsts = np.intersect1d(np.concatenate(whole), known)
        return Packets(np.append(0, firsts[1:]), firsts)
    if in_bursts and sizes[0] < np.median(sizes):
        # The file begins part of the way through a tick of a coarse clock.
        return Packets(np.append(0, firsts[2:]), stamped[1:])
    return Packets(firsts, stamped) if in_bursts else None


def lost_samples(packets: Packets, times_s: FloatArray) -> IntArray:
    """How many samples were lost before each packet. `times_s` has a time a row."""
    rows, stamps_s = packets.stamped - packets.stamped[0], times_s[packets.stamped]
    sizes, steps_s = np.diff(rows), np.diff(stamps_s)
    size = int(np.median(sizes))
    if (sizes % size == 0).all() and (lost := lost_on_grid(rows // size, stamps_s)) is not None:
        return size * lost
    lost = _lost_by_lag(rows, stamps_s, size)
    # A coarse clock that sees a loss in most of its ticks shows the rate in its fullest ones.
    tick_s, full = float(np.median(steps_s)), np.quantile(sizes, 0.9, method="lower")
    if size > 1 and np.allclose(steps_s / tick_s, np.rint(steps_s / tick_s), rtol=0, atol=1e-3):
        astray = off_line(stamps_s, rows + lost.cumsum())
        if np.mean(sizes == full) > 0.15 and np.ptp(np.quantile(astray, [0.1, 0.9])) > 2:
            behind = np.rint(optimize.isotonic_regression(stamps_s * full / tick_s - rows).x)
            return np.diff(behind, prepend=behind[0]).astype(np.intp)
    return lost


def jitter_s(rows: IntArray, times_s: FloatArray) -> float:
    """The typical deviation of a step between time stamps from the usual step."""
    sizes, steps_s = np.diff(rows), np.diff(times_s)
    usual_s = np.quantile(steps_s / sizes, 0.5, method="lower")
    if usual_s < (period_s := usual_period_s(rows, times_s)) / 2:
        # The rows come in bursts, and the steps between those are the jitter.
        return float(np.quantile(np.abs(steps_s - period_s * sizes), 0.9))
    return float(np.quantile(np.abs(steps_s - usual_s * sizes), 0.7, method="lower"))


def _lost_by_lag(rows: IntArray, stamps_s: FloatArray, size: int) -> IntArray:
    """Count losses as lasting delays above the jitter, if stamps are too coarse otherwise."""
    sizes, steps_s = np.diff(rows), np.diff(stamps_s)
    period_s, rough_s = usual_period_s(rows, stamps_s), jitter_s(rows, stamps_s)
    least_s, window = max(0.7 * period_s, 1.5 * rough_s), COMPARED_ROWS
    if size > 1:
        least_s, window = max(least_s, 4 * rough_s), COMPARED_PACKETS
        if rough_s < 0.7 * size * period_s:
            least_s = min(least_s, 0.6 * size * period_s)
        if rough_s < period_s / 4:
            period_s = float(np.median(steps_s / sizes))
    starts = [0]
    for loss in find_losses(stamps_s - rows * period_s, least_s, window):
        near = np.arange(loss.earliest, loss.latest + 1)
        starts.append(near[(steps_s - period_s * sizes)[near - 1].argmax()])
    # The runs between the losses show the period, and their delays how much each loss took.
    runs = [slice(*ends) for ends in pairwise([*np.unique(starts), len(rows)])]
    if starts[1:] and (long := [run for run in runs if run.stop - run.start > window]):
        slopes_s = [_slope_s(rows[run], stamps_s[run]) for run in long]
        period_s = np.average(slopes_s, weights=[float(run.stop - run.start) ** 3 for run in long])
    lag_s, lost = stamps_s - rows * period_s, np.zeros(len(rows), np.intp)
    for before, after in pairwise(runs):
        delays_s = lag_s[before][-2 * window :], lag_s[after][: 2 * window]
        count = np.diff([np.quantile(each, 0.2, method="lower") for each in delays_s])[0] / period_s
        whole = size * round(count / size)
        is_whole = whole and abs(count - whole) * period_s < least_s
        is_whole = is_whole and sizes[after.start - 1] >= size - 1 and after.stop > after.start + 1
        # A small step among packets of full size is a change of latency.
        if is_whole or sizes[after.start - 1] < size or count > size / 2:
            lost[after.start] = max(0, whole if is_whole else round(count))
    return lost


def _slope_s(rows: IntArray, stamps_s: FloatArray) -> float:
    """The sample period, from pairs of stamps half the file apart, where jitter matters least."""
    half = len(rows) // 2
    slopes_s = (stamps_s[half:] - stamps_s[:-half]) / (rows[half:] - rows[:-half])
    return float(slopes_s.clip(*np.quantile(slopes_s, [0.2, 0.8])).mean())


def promptest(lag_s: FloatArray, count: int) -> IntArray:
    """The stamp with the least lag in each of `count` equal parts."""
    parts = np.array_split(np.arange(len(lag_s)), max(1, count))
    return np.array([part[lag_s[part].argmin()] for part in parts])


def find_losses(lag_s: FloatArray, least_s: float, window: int, tick_s: float = 0.0) -> list[Loss]:
    """Find where the stamps fall permanently behind the samples. After a delay they catch up.

    `lag_s` is each stamp less the time that the samples up to it add up to. Stamps that come
    every `tick_s` lag by anything up to that with no loss.
    """
    floor_before = ndimage.minimum_filter1d(lag_s, window, mode="nearest", origin=(window - 1) // 2)
    floor_after = ndimage.minimum_filter1d(lag_s, window, mode="nearest", origin=-(window // 2))
    spans, start = [], 0
    for at in 1 + np.flatnonzero(floor_after[1:] - floor_before[:-1] > least_s):
        before, after = lag_s[max(start, at - window) : at], lag_s[at : at + window]
        if not len(before) or after.min() - before.min() <= least_s:
            continue
        ceiling_s = max(np.quantile(before, 0.9), before.min() + tick_s)
        above = after > ceiling_s + 0.1 * least_s
        if above.any() and np.quantile(after, 0.9) - np.quantile(before, 0.9) > least_s / 2:
            start = int(at + above.argmax())
            spans.append((int(at), start))
    starts = [0, *(latest for _, latest in spans)]
    ends = [*(earliest for earliest, _ in spans), len(lag_s)]
    runs = [lag_s[first:end] for first, end in zip(starts, ends, strict=True)]
    return [
        Loss(*span, float(after[:window].min() - before[-window:].min()))
        for span, (before, after) in zip(spans, pairwise(runs), strict=True)
    ]
