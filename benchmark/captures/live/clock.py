"""Lost frames in a live input, found from time stamps without looking far ahead.

Offline clock recovery sees the whole recording. Here a row can wait only a moment. As offline, the
sensor is taken to sample evenly, and its stamps to come late but never early. A row's lag is its
stamp less its frame number, in frames. A host that was held up catches up, and the lag returns to
its floor. After a loss the lag stays higher, by the number of frames that were lost.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from benchmark.arrays import FloatArray

PART_S = (0.2, 2.0)
"""The floor is the lowest lag in a part this long. Parts are longer if rows come in packets."""
FLOOR_PARTS = 5
LEAST_RISE = 0.6
"""A floor that rises by less than this many frames is the host's clock, and no loss."""
LEAST_STEP_BACK_S = 0.1
LONGEST_WAIT_S = 60.0
"""The longest backlog that a host may work off before it is taken for a loss."""
ROUND_RATE = 0.002
"""A rate from a few seconds of rough stamps is only known to this share."""


class Run(NamedTuple):
    """Rows that are consecutive frames."""

    rows: int
    lost_before: int = 0
    stepped_back_s: float = 0.0


def rough_rate_hz(stamps_s: FloatArray, given_hz: float | None) -> float | None:
    """The rate that a sensor was set to, if a coarse or jittery clock stamped all of its frames.

    A few seconds of such stamps can be mistaken for a higher rate with lost frames. But if they
    follow a round rate to within one period, that rate is far more likely. None otherwise.
    """
    rows = np.flatnonzero(np.isfinite(stamps_s))
    period_s, origin_s = np.polyfit(rows, stamps_s[rows] - stamps_s[rows[0]], 1)
    late_s = stamps_s[rows] - stamps_s[rows[0]] - origin_s - period_s * rows
    if not period_s / 4 < np.ptp(np.quantile(late_s, [0.05, 0.95])) < period_s:
        return None
    rates_hz = (given_hz, float(f"{1 / period_s:.2g}"), 1 / float(f"{period_s:.2g}"))
    return next((hz for hz in rates_hz if hz and abs(hz * period_s - 1) < ROUND_RATE), None)


class LiveClock:
    """Says how rows lie in time. Prompt rows pass at once, and late ones wait for two parts."""

    def __init__(self, rate_hz: float, first_stamps_s: FloatArray) -> None:
        self._rate_hz = rate_hz
        self._last_s = self._origin_s = float(first_stamps_s[np.isfinite(first_stamps_s)][0])
        stamps_s = self._filled(first_stamps_s)
        self._last_s, self._count = self._origin_s, 0
        steps_s = np.sort(np.diff(stamps_s).clip(0))
        packet_s = steps_s[np.searchsorted(steps_s.cumsum(), steps_s.sum() / 2)]
        self._part = max(4, round(np.clip(packet_s, *PART_S) * rate_hz))

        lags = (stamps_s - self._origin_s) * rate_hz - np.arange(len(stamps_s), dtype=float)
        drops = np.append(0, -np.diff(self._floors(lags))).clip(0)
        # Only jitter makes the floor drop, so the drops measure it whatever is lost.
        self._tolerance = max(LEAST_RISE, 4 * float(np.quantile(drops, 0.9, method="lower")))
        self._least_drop = max(2.0, self._tolerance, LEAST_STEP_BACK_S * rate_hz)
        self._first_floor = self._floor = float(ndimage.median_filter(lags, 3).min())
        self._recent = np.full(FLOOR_PARTS * self._part, self._floor)
        self._waiting = np.empty(0)

    @property
    def drift_s(self) -> float:
        """How far the stamps have moved away from the frame count, without losses and steps."""
        return (self._floor - self._first_floor) / self._rate_hz

    def place(self, stamps_s: FloatArray, is_last: bool = False) -> Iterator[Run]:
        """Take the stamps of new rows, and give the runs that are now settled, oldest first."""
        frames = self._count + np.arange(len(stamps_s))
        lags = (self._filled(stamps_s) - self._origin_s) * self._rate_hz - frames
        self._count += len(stamps_s)
        self._waiting = np.append(self._waiting, lags)
        while len(self._waiting) and (run := self._next_run(is_last)):
            # Late rows are capped, so that a backlog does not raise the floor.
            settled = np.minimum(self._waiting[: run.rows], self._floor + self._tolerance)
            self._recent = np.append(self._recent, settled)[-len(self._recent) :]
            self._floor = float(np.median(self._floors(self._recent)))
            self._waiting = self._waiting[run.rows :]
            yield run

    def _next_run(self, is_last: bool) -> Run | None:
        """The next run of rows whose frames are known, or None if more rows are needed."""
        part, all_rises = self._part, self._waiting - self._floor
        for end in range(2 * part, len(all_rises) + 2 * part, part):
            rises = all_rises[:end]
            # One stamp that is far too early was damaged.
            sound = np.where(rises < -self._least_drop, np.inf, rises)
            if (sound <= self._tolerance).any():
                return Run(int(np.flatnonzero(sound <= self._tolerance)[-1]) + 1)
            if len(rises) < end and not is_last:
                break
            if np.median(rises[-part:]) < -self._least_drop:
                step = float(rises[-part:].min())
                self._shift(step)
                return Run(0, stepped_back_s=-step / self._rate_hz)
            is_catching_up = sound[-part:].min() < sound[:-part].min(initial=np.inf) - LEAST_RISE
            if is_catching_up and end < min(len(all_rises) + 1, LONGEST_WAIT_S * self._rate_hz):
                continue
            # A host whose clock changes its resolution moves the floor, but not the median.
            if np.median(self._waiting[:end]) - np.median(self._recent) <= self._tolerance:
                return Run(min(part, len(rises)))
            self._shift(lost := round(float(sound.min())))
            return Run(0, lost)
        return None

    def _shift(self, frames: float) -> None:
        self._waiting = self._waiting - frames
        self._origin_s += frames / self._rate_hz

    def _floors(self, lags: FloatArray) -> FloatArray:
        return np.minimum.reduceat(
            lags, np.arange(0, max(1, len(lags) - self._part + 1), self._part)
        )

    def _filled(self, stamps_s: FloatArray) -> FloatArray:
        """A row with no stamp takes the latest one, as if it had come in the same packet."""
        stamps_s = np.append(self._last_s, stamps_s)
        latest = np.maximum.accumulate(np.isfinite(stamps_s) * np.arange(len(stamps_s)))
        self._last_s = float(stamps_s[latest[-1]])
        return np.asarray(stamps_s[latest[1:]])
