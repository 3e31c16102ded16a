"""The eight marks of each beat. QRS complexes are found first, and then T and P waves."""

from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from benchmark.arrays import FloatArray, IntArray
from benchmark.delineation.detection import find_beats
from benchmark.delineation.qrs import qrs_bounds, qrs_heights, without_qrs
from benchmark.delineation.trace import RATE_HZ, Trace, prepare, running_median, samples
from benchmark.delineation.waves import NEIGHBOURS, P_WAVE, T_WAVE, Beats, find_wave

if TYPE_CHECKING:
    import pandas as pd

MARKS = ("p_on", "p_peak", "p_off", "qrs_on", "r_peak", "qrs_off", "t_peak", "t_off")

SHORTEST_ST_S = 0.04
LATEST_T_S = 0.48
"""Longest time from R to the T peak at 60 bpm. It scales as in Bazett's QT formula."""
LATEST_T_SHARE = 0.65
"""The T peak lies within this fraction of the interval, before the next P wave."""
SLOWEST_INTERVAL_S = 1.5
P_BEFORE_QRS_S = (0.28, 0.02)
"""Earliest and latest P peak, in seconds before the QRS onset."""


def delineate(ecg: ArrayLike, rate_hz: float) -> "pd.DataFrame":
    """Find the P wave, the QRS complex and the T wave of each beat of an ECG.

    Parameters
    ----------
    ecg : array of shape (time,)
        One lead. Its gain and sign do not matter. NaN marks a gap.
    rate_hz : float
        Its sample rate.

    Returns
    -------
    pandas.DataFrame
        One row a beat, and one column for each mark, such as `p_peak`, `qrs_on`, `r_peak` and
        `t_off`, in seconds from the first sample. A mark is NaN if its wave is absent, is cut off,
        or lies in a gap.

    Examples
    --------
    >>> import precordia
    >>> heart = precordia.simulation.simulate_heart(seed=1, duration_s=10)
    >>> waves = delineate(heart.ecg.main_lead, heart.ecg.rate_hz)
    >>> precordia.metrics.precision(heart.beats, waves["r_peak"], tolerance_s=0.01)
    1.0
    """
    marks: FloatArray = np.empty((0, len(MARKS)))
    trace = prepare(ecg, rate_hz)
    if trace is not None and len(r_peaks := find_beats(trace)):
        marks = _only_seen(_marks(trace, r_peaks), trace)
    return _table(marks / RATE_HZ)


def _table(times_s: FloatArray) -> "pd.DataFrame":
    import pandas as pd  # Here, so that users of `r_peaks` alone never load it.

    return pd.DataFrame(times_s, columns=_columns().view(), copy=False)


@cache
def _columns() -> "pd.Index":
    """The column index. It is cached, because building it takes a tenth of a short ECG's time."""
    import pandas as pd

    return pd.Index(MARKS)


def _marks(trace: Trace, r_peaks: FloatArray) -> FloatArray:
    """The marks as fractional sample numbers, shape (beat, mark)."""
    peaks = np.rint(r_peaks).astype(np.intp)
    qrs_on, qrs_off = qrs_bounds(trace.values, peaks)
    rest = without_qrs(trace.values, qrs_on, qrs_off)
    following_s, usual_s = _intervals_s(peaks)
    beats = Beats(peaks, usual_s, qrs_heights(trace.values, peaks), rest)

    next_qrs = np.concatenate([qrs_on[1:], [2 * len(rest)]])
    longest_s = np.minimum(LATEST_T_S * np.sqrt(usual_s), LATEST_T_SHARE * following_s)
    latest_t = np.minimum(peaks + (longest_s * RATE_HZ).astype(np.intp), next_qrs - 1)
    _, t_peak, t_off = find_wave(T_WAVE, beats, qrs_off + samples(SHORTEST_ST_S), latest_t)
    t_off = np.minimum(t_off, next_qrs)

    # At fast rates P rides on the end of T, so its search starts on the T wave's last flank.
    flank = np.where(np.isnan(t_off), latest_t, (t_peak + t_off) / 2)
    last_t = np.concatenate([[-np.inf], flank[:-1]])
    earliest_p, latest_p = (qrs_on - samples(before_s) for before_s in P_BEFORE_QRS_S)
    earliest_p = np.maximum(earliest_p, np.ceil(last_t)).astype(np.intp)
    p_on, p_peak, p_off = find_wave(P_WAVE, beats, earliest_p, latest_p)
    p_off = np.minimum(p_off, qrs_on)
    t_off[:-1] = np.where(p_peak[1:] < t_off[:-1], np.maximum(p_on[1:], flank[:-1]), t_off[:-1])
    p_on[1:] = np.where(p_on[1:] < t_off[:-1], t_off[:-1], p_on[1:])
    return np.array([p_on, p_peak, p_off, qrs_on, r_peaks, qrs_off, t_peak, t_off]).T


def _intervals_s(peaks: IntArray) -> tuple[FloatArray, FloatArray]:
    """The interval that follows each beat, and the usual one around it. A lone beat gets 1 s."""
    between_s = np.diff(peaks) / RATE_HZ
    last_s = between_s[-NEIGHBOURS:].mean() if len(between_s) else 1.0
    following_s = np.concatenate([between_s, [last_s]])
    return following_s, np.minimum(running_median(following_s, NEIGHBOURS), SLOWEST_INTERVAL_S)


def _only_seen(marks: FloatArray, trace: Trace) -> FloatArray:
    """Blanks the marks at a gap or an end, and the bounds of a wave whose peak is there."""
    at = np.where(np.isnan(marks), 0, np.rint(marks)).astype(np.intp)
    unseen = trace.unseen.take(at, mode="clip")
    for bound, peak in (("p_on", "p_peak"), ("p_off", "p_peak"), ("t_off", "t_peak")):
        unseen[:, MARKS.index(bound)] |= unseen[:, MARKS.index(peak)]
    unseen[:, MARKS.index("r_peak")] = False
    return np.where(unseen, np.nan, marks)
