"""Signals that came in packets, whose stamps tell when a packet arrived and not each sample."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from benchmark.arrays import FloatArray, IntArray

FEWEST_PACKETS = 4
FEWEST_ROWS = 4
"""In a packet whose rows all have a stamp."""
PACKET_S = (0.04, 5.0)
"""Stamps that repeat for less are only rounded."""
BURST_SHARE = 0.05
"""Of the time: rows written within it were stamped as their packet was unpacked."""
COMPARED_PACKETS = 12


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
    in_bursts = np.abs(steps_s[~breaks]).sum() <= BURST_SHARE * steps_s[breaks].sum()
    size = np.bincount(sizes).argmax()
    overlap = np.sum(steps_s < 0) > 1 and size >= FEWEST_ROWS and np.mean(sizes % size == 0) > 0.8
    if overlap and not in_bursts:
        # A packet that came just on time shows no break.
        whole = [np.arange(first, end, size) for first, end in pairwise([*firsts, len(times_s)])]
        firsts = np.intersect1d(np.concatenate(whole), known)
        return Packets(np.append(0, firsts[1:]), firsts)
    if in_bursts and sizes[0] < 0.9 * np.median(sizes):
        # The file begins part of the way through a tick of a coarse clock.
        return Packets(np.append(0, firsts[2:]), stamped[1:])
    return Packets(firsts, stamped) if in_bursts else None


def lost_samples(packets: Packets, times_s: FloatArray) -> IntArray:
    """How many samples were lost before each packet. `times_s` has a time a row."""
    rows, stamps_s = packets.stamped, times_s[packets.stamped]
    sizes, steps_s = np.diff(rows), np.diff(stamps_s)
    periods_s = steps_s / sizes
    usual_s = np.quantile(periods_s, 0.5, method="lower")
    ordinary = np.abs(periods_s - usual_s) <= abs(usual_s) / 2
    period_s = steps_s[ordinary].sum() / sizes[ordinary].sum()
    lost = np.zeros(len(rows), np.intp)
    if period_s <= 0:
        return lost
    size = int(np.median(sizes))
    jitter_s = np.quantile(np.abs(steps_s - usual_s * sizes), 0.7, method="lower")
    least_s = max(0.7 * period_s, 4 * jitter_s)
    if jitter_s < 0.7 * size * period_s:
        least_s = min(least_s, 0.6 * size * period_s)
    exact = np.abs(steps_s - usual_s * sizes) < period_s / 2
    if jitter_s < period_s / 4:
        period_s = steps_s[exact].sum() / sizes[exact].sum()
    elif len(rows) >= 3 * COMPARED_PACKETS:
        # The promptest stamps show the rate far better than neighbours do.
        prompt = promptest(stamps_s - rows * period_s, len(rows) // 6)
        period_s = np.median(np.diff(stamps_s[prompt]) / np.diff(rows[prompt]))
    for loss in find_losses(stamps_s - rows * period_s, least_s, COMPARED_PACKETS):
        near = np.arange(loss.earliest, loss.latest + 1)
        at = near[(steps_s - period_s * sizes)[near - 1].argmax()]
        count = loss.lost_s / period_s
        whole = size * round(count / size)
        is_whole = whole and abs(count - whole) * period_s < least_s
        # A small step among packets of full size is a change of latency.
        if is_whole or sizes[at - 1] < size or count > size / 2:
            lost[at] = whole if is_whole else round(count)
    return lost


def promptest(lag_s: FloatArray, count: int) -> IntArray:
    """The stamp with the least lag in each of `count` equal parts."""
    parts = np.array_split(np.arange(len(lag_s)), max(1, count))
    return np.array([part[lag_s[part].argmin()] for part in parts])


def find_losses(lag_s: FloatArray, least_s: float, window: int, tick_s: float = 0.0) -> list[Loss]:
    """Where stamps fall behind the samples for good. After a mere delay, they catch up.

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
