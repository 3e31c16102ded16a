"""Frame times from the stamps that a host gave frames as they arrived.

The radar's own pace is steady, while the stamps jitter by a frame or more and come in bursts. So
they give only the frame rate, the start, and the places where frames never arrived.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmark.arrays import BoolArray, FloatArray, IntArray
from benchmark.formats.notices import refusal

SHORTEST_GAP_S = 0.12
"""A lasting delay below this cannot be told from the host's jitter."""
WINDOW_FRAMES = 100
"""A host that was only held up has caught up within this many frames."""
START_FRAMES = slice(5, 500)
"""The first few frames were waiting in a buffer when the logger began."""
PERIOD_TOLERANCE = 0.003
"""A frame period this near to whole milliseconds was set to them."""


@dataclass(frozen=True, eq=False)
class FrameClock:
    rate_hz: float
    start_s: float | None
    """The host's time of the first frame."""
    frames: IntArray
    """The frame that each row is, counting those that were lost."""


def frame_clock(path: Path, stamps_s: FloatArray, rate_hz: float | None = None) -> FrameClock:
    """From one stamp a row; NaN where a row has none."""
    rows = np.flatnonzero(np.isfinite(stamps_s))
    remedy = "Give the frame rate with --rate-hz, or under rate_hz in recordings.csv"
    if len(rows) < 20:
        if rate_hz is None:
            raise refusal(path, "it has too few time stamps to tell the frame rate", remedy)
        return FrameClock(rate_hz, None, np.arange(len(stamps_s)))
    times_s = np.interp(np.arange(len(stamps_s)), rows, stamps_s[rows])
    span = min(len(times_s) // 8, 250)
    period_s = float(np.median(times_s[span:] - times_s[:-span])) / span
    if not 1e-3 <= period_s <= 1:
        if rate_hz is None:
            raise refusal(path, f"its time stamps are {period_s:.3g} s apart", remedy)
        return FrameClock(rate_hz, None, np.arange(len(stamps_s)))

    lost_s = _lost_s(times_s, period_s)
    if lost_s.sum() > len(times_s) * period_s:
        row = int(lost_s.argmax())
        cause = f"it pauses for longer than it runs: {lost_s[row]:,.1f} s before frame {row + 1:,}"
        raise refusal(path, cause, "If it holds several recordings, split it there")
    period_s = _period_s(times_s, lost_s > 0, period_s)
    frames = np.arange(len(times_s)) + np.rint(lost_s / period_s).astype(np.int64).cumsum()
    start_s = float(np.median((times_s - frames * period_s)[START_FRAMES]))
    return FrameClock(rate_hz or 1 / period_s, start_s, frames)


def _lost_s(times_s: FloatArray, period_s: float) -> FloatArray:
    """The time that is missing before each row: a delay which the later rows never make up."""
    delay_s = times_s - np.arange(len(times_s)) * period_s
    lost_s = np.zeros(len(times_s))
    shortest_s = max(SHORTEST_GAP_S, 1.5 * period_s)
    for row in np.flatnonzero(np.diff(delay_s) > shortest_s) + 1:
        before = slice(max(0, row - WINDOW_FRAMES), row)
        since_s = lost_s[before].sum() - lost_s[before].cumsum()
        # Frames can be late but not early, so the small delays are the telling ones.
        earlier_s = np.quantile(delay_s[before] + since_s, 0.2)
        later_s = np.quantile(delay_s[row : row + WINDOW_FRAMES], 0.2)
        step_s = min(later_s - earlier_s, delay_s[row] - earlier_s)
        lost_s[row] = step_s if step_s > shortest_s else 0.0
    return lost_s


def _period_s(times_s: FloatArray, after_gap: BoolArray, rough_s: float) -> float:
    """Over half the longest stretch without a gap, where jitter counts least."""
    longest_s = max(np.split(times_s, np.flatnonzero(after_gap)), key=len)
    span = max(1, len(longest_s) // 2)
    period_s = rough_s
    if span >= 10:
        period_s = float(np.median(longest_s[span:] - longest_s[:-span])) / span
    if not 0.5 < period_s / rough_s < 2:
        period_s = rough_s
    whole_s = round(period_s, 3)
    return whole_s if abs(whole_s / period_s - 1) < PERIOD_TOLERANCE else period_s
