"""A radar's frame clock, from the stamps that a host gave its frames as they arrived."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmark.arrays import BoolArray, FloatArray, IntArray
from benchmark.formats.notices import refusal, warn
from benchmark.formats.timeseries.clock import (
    WANDER_S,
    Stamps,
    agreed_rate_hz,
    nearest_rate_hz,
    recover_clock,
)

FEWEST_STAMPS = 20
START_FRAMES = slice(5, 500)
"""The first few frames were waiting in a buffer when the logger began."""
SHORTEST_GAP_S, WINDOW_FRAMES, PERIOD_TOLERANCE = 0.12, 100, 0.003
"""Released names, which no reader uses."""


@dataclass(frozen=True, eq=False)
class FrameClock:
    rate_hz: float
    start_s: float | None
    """The host's time of the first frame."""
    frames: IntArray
    """The frame that each row is, counting those that were lost."""
    placed: BoolArray | None = None
    """False for rows whose frame is not known. None if all are known."""


def frame_clock(
    path: Path,
    stamps_s: FloatArray,
    rate_hz: float | None = None,
    set_hz: float | None = None,
    lines: IntArray | None = None,
) -> FrameClock:
    """Recover the frame clock from one time stamp a row, which is NaN where a row has none.

    The user's `rate_hz` counts first, then the stamps, then the configuration's `set_hz`.
    """
    given, configured = {"--rate-hz (rate_hz)": rate_hz}, {"its configuration": set_hz}
    known = stamps_s[np.isfinite(stamps_s)]
    if len(known) < FEWEST_STAMPS or not np.ptp(known):
        if not (rate_hz or set_hz):
            remedy = "Give the frame rate with --rate-hz, or under rate_hz in recordings.csv"
            raise refusal(path, "it has too few time stamps to tell the frame rate", remedy)
        return FrameClock(agreed_rate_hz(path, given | configured), None, np.arange(len(stamps_s)))
    clock = recover_clock(path, Stamps(stamps_s, lines), by_host=True)
    if not (1 <= clock.rate_hz <= 1e4 or rate_hz or set_hz):
        cause = f"its time stamps are {1 / clock.rate_hz:.3g} s apart"
        raise refusal(path, cause, "Correct their unit, or give --rate-hz (rate_hz)")
    stamped = {"its time stamps": nearest_rate_hz(clock.rate_hz, set_hz, clock.doubt)}
    if not 1 <= clock.rate_hz <= 1e4:
        rate_hz = agreed_rate_hz(path, given | configured | stamped)
        return FrameClock(rate_hz, None, np.arange(len(stamps_s)))
    if clock.wander_s > max(WANDER_S, 1.5 / clock.rate_hz):
        cause = f"its time stamps stray from an even rate by {1e3 * clock.wander_s:.0f} ms"
        warn(path, f"{cause}, which can hide lost frames: beat times may be off by as much")
    rate_hz = agreed_rate_hz(path, given | stamped | configured, clock.doubt)
    return FrameClock(rate_hz, clock.start_s, clock.frames, clock.placed)
