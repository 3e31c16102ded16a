"""Intervals summed into beats, and checked against the time stamps beside them.

A filler is an interval that a strap writes where it missed a beat. One within 0.1 s of the usual
interval cannot be detected, and others can be missed when a timer sends the packets.
"""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from benchmark.arrays import BoolArray, FloatArray, IntArray, Times
from benchmark.formats.notices import refusal, warn
from benchmark.formats.reference_signals.plain_tables import implausible_gap_s
from benchmark.formats.timeseries.packets import Loss, find_losses

AGREEMENT_S = 0.02
"""Stamps that differ more from the intervals beside them tell when a packet arrived."""
SHORTEST_BEAT_S = 0.25
COMPARED_BEATS = 30
PLACING_S = 0.06
"""After a loss, beats are kept if their stamps place them about this well."""
UNSEEN_LAG_S = 0.15
"""How much of their possible range the lags of a run may leave uncovered."""
FILLER_S = 0.1
"""The smallest error in one interval that stamps can show."""
DRIFT = 5e-4
"""What two quartz clocks may differ by."""
BLUETOOTH_HZ = 1024
"""The heart rate service counts intervals at this rate, and some apps call the counts ms."""
MOST_LISTED = 5


class Beats(NamedTuple):
    times_s: Times
    clocked: bool
    """Whether the times were read from a clock."""
    stamped_start_s: float | None = None
    """For summed intervals, their start by the time stamps, which are slightly late."""


class Log(NamedTuple):
    """One element an interval; NaN where it has no stamp."""

    path: Path
    intervals_s: FloatArray
    stamps_s: FloatArray
    lines: IntArray

    def only(self, kept: BoolArray) -> "Log":
        return Log(self.path, self.intervals_s[kept], self.stamps_s[kept], self.lines[kept])


def summed(intervals_s: FloatArray) -> Times:
    return np.concatenate([[0.0], np.cumsum(intervals_s)])


def own_times(log: Log) -> bool:
    """Whether the stamps are the times of the beats, apart from any that are left out."""
    steps_s = np.diff(log.stamps_s)
    if not (steps_s > 0).all() or np.isnan(log.stamps_s).any():
        return False
    # An interval may stand beside its second beat or its first.
    for stated_s in (log.intervals_s[1:], log.intervals_s[:-1]):
        excess_s = steps_s - stated_s
        agree = np.abs(excess_s) <= AGREEMENT_S
        differ = (np.abs(excess_s) > AGREEMENT_S) & (excess_s < SHORTEST_BEAT_S)
        # Stamps once a second agree by chance with a steady heart near 60 bpm.
        ticking = len(steps_s) > 3 and np.ptp(steps_s[agree] if agree.any() else 0) < 1e-4
        ticking = ticking and agree.any() and np.ptp(stated_s[agree]) > 2e-3
        if agree.sum() >= len(steps_s) / 2 and differ.sum() <= len(steps_s) / 20 and not ticking:
            if differ.any():
                where = _listing(log.lines[1:][differ])
                message = (
                    "its times are used as beats, although its intervals "
                    f"differ from them at {where}"
                )
                warn(log.path, message)
            return True
    return False


def summed_log(log: Log) -> Beats:
    """The first beat is at 0. Beats after lost rows are placed by their stamps."""
    if implausible_gap_s(summed(log.intervals_s)):
        return Beats(summed(log.intervals_s), False)
    log = _without_resent_rows(log)
    beats = summed(log.intervals_s)
    # Of the rows that share a stamp, the last is the nearest to it.
    rows = np.flatnonzero(np.isfinite(log.stamps_s))
    rows = rows[np.diff(log.stamps_s[rows], append=np.inf) != 0]
    if len(rows) < 2:
        return Beats(beats, False)
    lag_s = _on_one_clock(log, rows) - beats[rows + 1]
    tick_s = _tick_s(log.stamps_s[rows], beats[rows + 1])
    least_s = float(np.median(log.intervals_s)) / 2
    # Apps that count stamps back from a packet's arrival now and then set a few far too early.
    away_s = lag_s - ndimage.median_filter(lag_s, COMPARED_BEATS + 1, mode="nearest")
    usual = away_s > -max(3 * np.quantile(np.abs(away_s), 0.75), tick_s, least_s)
    rows, lag_s = rows[usual], lag_s[usual]
    lag_s, beats = _without_fillers(log, rows, lag_s, beats, tick_s)
    losses = find_losses(lag_s, least_s, COMPARED_BEATS, tick_s)
    # A packet's last beat is at most a tick, or a beat, before it.
    kept = _placed(rows, lag_s, losses, len(beats), min(tick_s, 2 * least_s))
    for loss in losses:
        beats[rows[loss.earliest - 1] + 2 :] += loss.lost_s
        lag_s[loss.latest :] -= loss.lost_s
    where = _listing(log.lines[rows[[loss.latest for loss in losses]]])
    if kept.mean() < 0.5:
        cause = f"rows are lost or repeated near {where}, and its stamps cannot place later beats"
        raise refusal(log.path, cause, "Keep only the rows before that, or give the ECG instead")
    _check_pace(log, rows, lag_s, kept, max(least_s, tick_s))
    if losses:
        cause = f"by its time stamps, {sum(loss.lost_s for loss in losses):.1f} s of beats are lost"
        rest = "later beats are placed by the stamps, to about 0.1 s"
        left_out = f", and {np.sum(~kept)} that cannot be are left out" * (not kept.all())
        warn(log.path, f"{cause} near {where}; {rest}{left_out}")
    return Beats(beats[kept], False, float(lag_s[: 4 * COMPARED_BEATS].min()))


def _without_resent_rows(log: Log) -> Log:
    """Drops blocks that step back and repeat the rows before them, and rows written twice."""
    rows = np.column_stack([log.stamps_s, log.intervals_s])
    keep = np.ones(len(rows), bool)
    reached_s = np.fmax.accumulate(np.nan_to_num(log.stamps_s, nan=-np.inf))
    for first in 1 + np.flatnonzero(np.diff(log.stamps_s) < 0):
        for start in range(np.searchsorted(reached_s, log.stamps_s[first]), first)[:4]:
            if np.array_equal(rows[start:first], rows[first : 2 * first - start]):
                keep[first : 2 * first - start] = False
    # Two equal intervals may share a packet, but then the sum does not run ahead for good.
    for at in (1 + np.flatnonzero((np.diff(rows, axis=0) == 0).all(axis=1) & keep[1:])).tolist():
        near = slice(max(0, at - COMPARED_BEATS), at + COMPARED_BEATS)
        lag_s = log.stamps_s[near] - np.cumsum((log.intervals_s * keep)[near])
        lag_s[~keep[near]] = np.nan
        before, after = np.split(lag_s, [at - near.start])
        if np.isfinite(before).sum() > 2:
            keep[at] = np.nanmin(before) - np.nanmin(after) < 0.7 * log.intervals_s[at] or (
                np.nanmax(before) - np.nanmax(after[:5]) < 0.3 * log.intervals_s[at]
            )
    if not keep.all():
        warn(log.path, f"rows that repeat earlier ones count once: {_listing(log.lines[~keep])}")
    return log.only(keep)


def _on_one_clock(log: Log, rows: IntArray) -> FloatArray:
    """The stamps of `rows`, carried on where their clock was set back."""
    stamps_s, beats = log.stamps_s[rows], np.cumsum(log.intervals_s)[rows]
    back = 1 + np.flatnonzero(np.diff(stamps_s) < 0)
    if len(back) > len(rows) / 2:
        raise refusal(log.path, "its time stamps mostly run backwards", "Put the oldest row first")
    for at in back.tolist():
        near = slice(max(0, at - COMPARED_BEATS), at + COMPARED_BEATS)
        before, after = np.split((stamps_s - beats)[near], [at - near.start])
        if np.median(before) - np.median(after) > np.median(log.intervals_s):
            stamps_s[at:] += (step_s := before.min() - after.min())
            cause = f"its clock steps back by {step_s:.1f} s at line {log.lines[rows[at]]}"
            warn(log.path, f"{cause}; the intervals are summed across it, as if none were lost")
    return stamps_s


def _without_fillers(
    log: Log, rows: IntArray, lag_s: FloatArray, beats: Times, tick_s: float
) -> tuple[FloatArray, Times]:
    """Mends odd intervals at which the sum leaves its stamps for good, as a true one never does.

    Some straps write a fixed number where they could not measure an interval.
    """
    usual_s = ndimage.median_filter(log.intervals_s, 11, mode="mirror")
    # A timer that is quicker than the heart shows in how much the steps between stamps differ.
    if (varied_s := np.ptp(np.quantile(np.diff(log.stamps_s[rows]), [0.1, 0.9]))) > UNSEEN_LAG_S:
        tick_s = min(tick_s, float(varied_s))
    odd, fillers = np.abs(log.intervals_s - usual_s) > FILLER_S, []
    for row in np.flatnonzero(odd):
        at = np.searchsorted(rows, row)
        before, after = lag_s[max(0, at - COMPARED_BEATS) : at], lag_s[at : at + COMPARED_BEATS]
        if min(len(before), len(after)) < 4:
            continue
        step_s = np.median(after[:7]) - np.median(before)
        spread_s = max(np.ptp(lag_s[max(0, at - 2 * COMPARED_BEATS) : at]), np.ptp(after[:7]))
        if tick_s or abs(step_s) < 1.5 * spread_s:
            # Among rough stamps, the least and the most lag must both move, by what is odd.
            step_s, most_s = after.min() - before.min(), after.max() - before.max()
            errors_s = most_s - step_s, log.intervals_s[row] + step_s - usual_s[row]
            # Lags fill a tick or a beat by chance, so only a wider spread shows a fault.
            room_s = min(tick_s, usual_s[row] * 1.1) + FILLER_S
            agree = max(map(abs, errors_s)) < min(abs(step_s) / 2, UNSEEN_LAG_S)
            if not agree or odd.mean() > 0.1 or np.ptp(np.append(before, after)) < room_s:
                continue
        # A step of a whole beat is a row that is lost or repeated.
        if (
            abs(step_s) > FILLER_S
            and abs(log.intervals_s[row] + step_s - usual_s[row]) < usual_s[row] / 2
        ):
            lag_s[at:] -= step_s
            beats[row + 1 :] += step_s
            fillers.append(row)
    if fillers:
        cause = f"by its time stamps, the interval is wrong at {_listing(log.lines[fillers])}"
        first = f"{1e3 * log.intervals_s[fillers[0]]:,.0f} ms may be a filler"
        warn(log.path, f"{cause} ({first}); later beats are placed by the stamps")
    return lag_s, beats


def _tick_s(stamps_s: FloatArray, beats: Times) -> float:
    """The period of packets that are sent by a timer; 0 if they are sent by the beat."""
    steps_s = np.diff(stamps_s)
    if (tick_s := float(np.median(steps_s))) <= 0:
        return 0.0
    # Over a few packets a timer keeps to its ticks, and even a steady heart drifts from them.
    span, ticks = min(4, len(steps_s)), np.append(0, np.round(steps_s / tick_s).cumsum())
    spans_s, counts, sums_s = (each[span:] - each[:-span] for each in (stamps_s, ticks, beats))
    off_tick_s = np.abs(spans_s - counts * np.median(spans_s / np.maximum(counts, 1)))
    return tick_s if np.median(off_tick_s) < np.median(np.abs(spans_s - sums_s)) else 0.0


def _placed(
    rows: IntArray, lag_s: FloatArray, losses: list[Loss], count: int, range_s: float
) -> BoolArray:
    """The beats whose side of each loss is known, in runs with enough stamps to place them."""
    kept = np.ones(count, bool)
    ends = [*(loss.earliest for loss in losses[1:]), len(rows)]
    for loss, end in zip(losses, ends, strict=False):
        opening = lag_s[: losses[0].earliest]
        first, run = rows[loss.earliest - 1] + 2, lag_s[loss.latest : end]
        kept[first : rows[loss.latest] + 1] = False
        spreads_s = np.ptp(run[:COMPARED_BEATS]), np.ptp(opening[-COMPARED_BEATS:])
        # Near one beat a tick, no stamp may come soon after its beat for a long time.
        unknown = min(spreads_s) < range_s - UNSEEN_LAG_S
        if unknown or len(run) < 3 or spreads_s[0] > PLACING_S * (len(run) + 1):
            kept[first : count if end == len(rows) else rows[end - 1] + 2] = False
    return kept


def _check_pace(
    log: Log, rows: IntArray, lag_s: FloatArray, kept: BoolArray, most_s: float
) -> None:
    """Refuse intervals that do not add up to the time between their stamps."""
    placed_s, span_s = lag_s[kept[rows + 1]], np.ptp(log.stamps_s[rows])
    if len(placed_s):
        parts = np.array_split(placed_s, max(1, len(placed_s) // (COMPARED_BEATS // 2)))
        if np.ptp([part.min() for part in parts]) <= most_s + DRIFT * span_s:
            return
    sum_s = log.intervals_s[rows[0] + 1 : rows[-1] + 1].sum()
    cause = f"its intervals add up to {sum_s:,.1f} s while its stamps span {span_s:,.1f} s"
    if abs(sum_s * 1000 / BLUETOOTH_HZ - span_s) < min(most_s + DRIFT * span_s, 0.012 * span_s):
        remedy = f"They seem to count 1/{BLUETOOTH_HZ} s: set beats_rate_hz to {BLUETOOTH_HZ}"
        raise refusal(log.path, cause, remedy)
    cause += ", so rows are lost or repeated at unknown places"
    raise refusal(log.path, cause, "Export every interval once, or give the ECG instead")


def _listing(lines: IntArray) -> str:
    more = f" and {len(lines) - MOST_LISTED:,} more" * (len(lines) > MOST_LISTED)
    return f"line{'s' * (len(lines) > 1)} {', '.join(map(str, lines[:MOST_LISTED]))}{more}"
