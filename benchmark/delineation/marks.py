"""The eight marks of each beat."""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from benchmark.arrays import FloatArray, IntArray
from benchmark.delineation import waves
from benchmark.delineation.detection import find_beats
from benchmark.delineation.qrs import qrs_bounds
from benchmark.delineation.trace import RATE_HZ, Trace, around, prepare, samples, smooth
from benchmark.dsp.filters import bridge_gaps

if TYPE_CHECKING:
    import pandas as pd

MARKS = ("p_on", "p_peak", "p_off", "qrs_on", "r_peak", "qrs_off", "t_peak", "t_off")
ST_S = 0.05
QT_PEAK_S = 0.44
T_RR = 0.65
PR_S = 0.26
PQ_S = 0.02


def delineate(ecg: ArrayLike, rate_hz: float) -> "pd.DataFrame":
    """One row a beat and one column for each of `MARKS`, in seconds; NaN for a wave not found."""
    import pandas as pd

    trace = prepare(ecg, rate_hz)
    beats = np.empty(0) if trace is None else find_beats(trace)
    marks = _marks(trace, beats) if trace and len(beats) else np.empty((0, len(MARKS)))
    return pd.DataFrame(marks / RATE_HZ, columns=list(MARKS))


def _marks(trace: Trace, beats: FloatArray) -> FloatArray:
    peaks = np.rint(beats).astype(np.intp)
    qrs_on, qrs_off = qrs_bounds(trace.values, peaks)
    height = np.ptp(around(trace.values, peaks, -15, 15), axis=1)
    rest = _without_qrs(trace.values, qrs_on, qrs_off)
    intervals = np.diff(peaks) if len(peaks) > 1 else np.array([RATE_HZ])
    usual = np.minimum(np.median(intervals), 1.5 * RATE_HZ)
    following = np.append(intervals, usual)[: len(peaks)]
    last = peaks + np.minimum(QT_PEAK_S * np.sqrt(usual * RATE_HZ), T_RR * following).astype(int)
    _, t_peak, t_off = waves.find_wave(
        waves.T_WAVE, rest, peaks, qrs_off + samples(ST_S), last, height
    )
    ended = np.append(0, np.fmin(t_off, last)[:-1]).astype(int)
    first = np.maximum(qrs_on - samples(PR_S), ended)
    p_on, p_peak, p_off = waves.find_wave(
        waves.P_WAVE, rest, peaks, first, qrs_on - samples(PQ_S), height
    )
    return np.column_stack(
        [p_on, p_peak, np.minimum(p_off, qrs_on), qrs_on, beats, qrs_off, t_peak, t_off]
    )


def _without_qrs(values: FloatArray, qrs_on: IntArray, qrs_off: IntArray) -> FloatArray:
    edges = np.zeros(len(values) + 1, dtype=int)
    np.add.at(edges, np.clip(qrs_on + 1, 0, len(values)), 1)
    np.add.at(edges, np.clip(qrs_off, 0, len(values)), -1)
    rest = bridge_gaps(values, np.cumsum(edges)[:-1] > 0)
    level = around(rest, qrs_on, -4, 0).mean(axis=1)
    return rest - np.interp(np.arange(len(rest)), qrs_on, level)
