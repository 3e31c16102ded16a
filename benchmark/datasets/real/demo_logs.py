"""The frame times of the public logs of TI's vital-signs demo, as their boards were published."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.formats.radars.capture import Capture, RadarOptions
from benchmark.formats.radars.ti.host_stamps import START_FRAMES, FrameClock, frame_clock
from benchmark.formats.radars.ti.vitals_log import read_vitals_log


def read_log(path: Path, options: RadarOptions, gaps: Mapping[int, int] | None = None) -> Capture:
    """`gaps` says how many frames are missing before a row, and `options` give the frame rate.

    By default the gaps are recovered from the time stamps, as for a user's own log.
    """
    rate_hz = options.rate_hz
    assert rate_hz is not None

    def clock(stamps_s: FloatArray) -> FrameClock:
        if gaps is None:
            frames = frame_clock(path, stamps_s, rate_hz).frames
        else:
            frames = np.cumsum([1 + gaps.get(row, 0) for row in range(len(stamps_s))]) - 1
        start_s = np.nanmedian((stamps_s - frames * (1 / rate_hz))[START_FRAMES])
        return FrameClock(rate_hz, float(start_s), frames)

    return read_vitals_log(path, options, clock)
