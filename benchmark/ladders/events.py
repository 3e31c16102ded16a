"""Compares event times as the papers do: each with its nearest, and with no penalty for a miss."""

import numpy as np
from scipy import stats

from benchmark.arrays import FloatArray, IntArray, Times


def nearest(times: Times, among: Times) -> IntArray:
    """For each of `times`, the index of the nearest of `among`, which is rising and not empty."""
    return np.searchsorted((among[:-1] + among[1:]) / 2, times)


def distances_s(times: Times, among: Times) -> FloatArray:
    """The distance from each of `times` to the nearest of `among`, or infinity if it is empty."""
    among = np.sort(among)
    if not len(among):
        return np.full(len(times), np.inf)
    return np.abs(among[nearest(times, among)] - times)


def interval_errors_s(beats: Times, marks: Times) -> FloatArray:
    """The error of each reference interval in `marks`. It is NaN if either cycle has no mark.

    A cycle's mark is the one nearest to the marks' usual place in the cycle, within half a period.
    So a constant delay of any size is not penalised, and errors are not capped.
    """
    marks = np.sort(marks)
    if len(beats) < 2 or not len(marks):
        return np.full(max(len(beats) - 1, 0), np.nan)
    period_s = float(np.median(np.diff(beats)))
    lags_s = marks[nearest(beats, marks)] - beats
    # A mark half a cycle from R is as often nearest to the next R, so the mean is circular.
    expected = beats + stats.circmean(lags_s, high=0.75 * period_s, low=-0.25 * period_s)
    own = marks[nearest(expected, marks)]
    steps_s = np.diff(np.where(np.abs(own - expected) <= period_s / 2, own, np.nan))
    return np.where(steps_s > 0, steps_s - np.diff(beats), np.nan)


def rms_ms(errors_s: FloatArray) -> float:
    """The RMS of the finite errors in milliseconds, or NaN if there is none."""
    known = errors_s[np.isfinite(errors_s)]
    return 1000 * float(np.sqrt(np.mean(known**2))) if len(known) else np.nan
