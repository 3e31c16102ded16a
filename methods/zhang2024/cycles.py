"""From a running ECG to cycles of 200 points, and back."""

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.numerics.interpolation import sample_at
from methods.zhang2024.sizes import CYCLE_POINTS, R_POINT


def cut_cycles(ecg: FloatArray, rate_hz: float, beats: Times) -> FloatArray:
    """Cycles of `ecg` (time, lead), shape (beat, lead, point), each beat at `R_POINT`."""
    points = np.arange(len(beats) * CYCLE_POINTS).reshape(-1, CYCLE_POINTS)
    return sample_at(ecg, rate_hz, np.interp(points, *_knots(beats))).swapaxes(1, 2)


def join_cycles(cycles: FloatArray, beats: Times, times_s: FloatArray) -> FloatArray:
    """Undo `cut_cycles`: resample each cycle to its length and join them, shape (time, lead)."""
    points, knots_s = _knots(beats)
    end_to_end = np.concatenate(cycles.swapaxes(1, 2))
    return sample_at(end_to_end, 1.0, np.interp(times_s, knots_s, points))


def _knots(beats: Times) -> tuple[FloatArray, Times]:
    """Point number and time of each beat, and of one more at each end."""
    intervals_s = np.diff(beats) if len(beats) > 1 else np.ones(1)
    times_s = np.concatenate([beats[:1] - intervals_s[0], beats, beats[-1:] + intervals_s[-1]])
    return R_POINT + CYCLE_POINTS * np.arange(-1.0, len(beats) + 1), times_s
