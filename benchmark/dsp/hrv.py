"""Intervals, pauses and heart rate variability (HRV) from a series of beats.

The `hrv` task and `predict` both use these functions, for references and for methods alike.

There is one artefact rule. An interval is *normal* if it lasts 0.3 to 2 s and lies within 20 % of
the median of the five intervals on either side. Other intervals are left out, and nothing is
interpolated in their place. A limit of 20 % around the local median is the usual rule of Holter
analysis; see Xu and Schuckers 2001, J Electrocardiol 34 Suppl:205-10.

The rule removes premature beats, missed beats and invented beats. In bigeminy it leaves too little
for an answer. In atrial fibrillation it removes about a third of the intervals, so the result is
high but lower than the raw variability, and it says nothing about the autonomic nervous system.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from benchmark.arrays import BoolArray, FloatArray, Times

NEIGHBOURS = 5
"""The number of intervals on either side with which an interval is compared."""
IRREGULAR_SHARE = 0.2
"""An interval is irregular if it differs from its neighbours' median by more than this share."""
SHORTEST_NORMAL_S = 0.3
PAUSE_S = 2.0
"""An interval of this length or more is a pause."""
WINDOW_S = 60.0
LEAST_COVERAGE = 0.5
"""The share of a window that normal intervals must fill for its HRV to be given."""
FEWEST_DIFFERENCES = 5
"""The number of pairs of successive normal intervals that a window needs for its HRV."""
ROUNDING_S = 1e-9


class Intervals(NamedTuple):
    """Intervals between successive beats, as `beat_intervals` returns them.

    Attributes
    ----------
    start_s, end_s : array of shape (n_intervals,)
        The times of the two beats of each interval.

    Examples
    --------
    >>> import precordia
    >>> precordia.dsp.beat_intervals([1.0, 2.0, 3.5]).length_s.tolist()
    [1.0, 1.5]
    """

    start_s: Times
    end_s: Times

    @property
    def length_s(self) -> FloatArray:
        """The length of each interval in seconds."""
        return self.end_s - self.start_s


class HrvWindows(NamedTuple):
    """HRV in successive windows, as `hrv_windows` returns it. Each array has one value a window.

    Attributes
    ----------
    start_s, end_s : array
        The limits of the window.
    rmssd_ms : array
        The root mean square of the differences between successive normal intervals, or NaN.
    sdnn_ms : array
        The sample standard deviation of the normal intervals, or NaN.
    coverage_pct : array
        The share of the window that normal intervals fill.

    Examples
    --------
    >>> import pandas as pd
    >>> import precordia
    >>> list(pd.DataFrame(precordia.dsp.hrv_windows(range(61), duration_s=60)._asdict()))
    ['start_s', 'end_s', 'rmssd_ms', 'sdnn_ms', 'coverage_pct']
    """

    start_s: Times
    end_s: Times
    rmssd_ms: FloatArray
    sdnn_ms: FloatArray
    coverage_pct: FloatArray


def beat_intervals(beats: ArrayLike, unreadable_s: ArrayLike = ()) -> Intervals:
    """The intervals between successive beats that have nothing unreadable between them.

    An interval is left out only if it overlaps an unreadable stretch. It may touch one.

    Parameters
    ----------
    beats : array of shape (n_beats,)
        Beat times in seconds, in any order. Repeated times and NaN are ignored.
    unreadable_s : array of shape (n_stretches, 2)
        The start and end of each stretch in which beats could not be seen.

    Returns
    -------
    Intervals
        In order of time. Premature beats and pauses are included.

    Examples
    --------
    >>> beat_intervals([1.0, 2.0, 6.0, 7.0], unreadable_s=[[2.0, 5.5]]).end_s.tolist()
    [2.0, 7.0]
    """
    times_s = np.asarray(beats, dtype=float)
    if times_s.ndim != 1:
        raise ValueError(f"beats must have shape (n_beats,), not {times_s.shape}")
    times_s = np.unique(times_s[np.isfinite(times_s)])
    start_s, end_s = times_s[:-1], times_s[1:]
    gaps_s = checked_stretches(unreadable_s)
    gaps_s = gaps_s[np.argsort(gaps_s[:, 0])]
    # For each interval, the latest end of all the stretches that start before its own end.
    reach_s = np.r_[-np.inf, np.maximum.accumulate(gaps_s[:, 1])]
    clear = reach_s[np.searchsorted(gaps_s[:, 0], end_s - ROUNDING_S)] <= start_s + ROUNDING_S
    return Intervals(start_s[clear], end_s[clear])


def relative_lengths(intervals_s: ArrayLike) -> FloatArray:
    """Each interval divided by the median of the five intervals on either side of it.

    Near the ends of the series fewer neighbours are used. A lone interval gives 1.

    Parameters
    ----------
    intervals_s : array of shape (n_intervals,)
        The lengths of the intervals, in order of time.

    Returns
    -------
    array of shape (n_intervals,)
        Under 0.8 for a premature beat, and over 1.2 for a late one.

    Examples
    --------
    >>> relative_lengths([1.0, 1.0, 0.6, 1.4, 1.0]).tolist()
    [1.0, 1.0, 0.6, 1.4, 1.0]
    """
    lengths_s = np.asarray(intervals_s, dtype=float)
    if len(lengths_s) < 2:
        return np.ones(len(lengths_s))
    padded = np.pad(lengths_s, NEIGHBOURS, constant_values=np.nan)
    around = np.lib.stride_tricks.sliding_window_view(padded, 2 * NEIGHBOURS + 1)
    return lengths_s / np.nanmedian(np.delete(around, NEIGHBOURS, axis=1), axis=1)


def is_irregular(intervals_s: ArrayLike) -> BoolArray:
    """Flag the intervals that differ from their neighbours' median by more than 20 %.

    Parameters
    ----------
    intervals_s : array of shape (n_intervals,)
        The lengths of the intervals, in order of time.

    Returns
    -------
    array of bool, of shape (n_intervals,)

    Examples
    --------
    >>> is_irregular([1.0, 1.1, 0.6, 1.4, 1.0]).tolist()
    [False, False, True, True, False]
    """
    return np.abs(relative_lengths(intervals_s) - 1) > IRREGULAR_SHARE + ROUNDING_S


def is_normal(intervals_s: ArrayLike) -> BoolArray:
    """The artefact rule: flag the intervals that last 0.3 to 2 s and are not irregular.

    Parameters
    ----------
    intervals_s : array of shape (n_intervals,)
        The lengths of the intervals, in order of time.

    Returns
    -------
    array of bool, of shape (n_intervals,)
        True for the intervals from which HRV is computed.

    Examples
    --------
    >>> is_normal([1.0, 1.1, 2.1, 1.0]).tolist()
    [True, True, False, True]
    """
    lengths_s = np.asarray(intervals_s, dtype=float)
    return (lengths_s >= SHORTEST_NORMAL_S) & (lengths_s < PAUSE_S) & ~is_irregular(lengths_s)


def hrv_windows(
    beats: ArrayLike, duration_s: float, unreadable_s: ArrayLike = (), window_s: float = WINDOW_S
) -> HrvWindows:
    """RMSSD, SDNN and coverage in successive windows, from the normal intervals alone.

    An interval belongs to the window that holds its middle. RMSSD uses only pairs of normal
    intervals that share a beat, so no difference is taken across a gap or an artefact. A window
    gives NaN unless normal intervals fill half of `window_s` and form five such pairs.

    Parameters
    ----------
    beats : array of shape (n_beats,)
        Beat times in seconds.
    duration_s : float
        The length of the recording. The windows start at 0, and the last may be shorter.
    unreadable_s : array of shape (n_stretches, 2)
        The start and end of each stretch in which beats could not be seen.
    window_s : float
        The length of a window.

    Returns
    -------
    HrvWindows

    Examples
    --------
    >>> import numpy as np
    >>> beats = np.cumsum([0.98, 1.02] * 60)
    >>> hrv_windows(beats, duration_s=120, unreadable_s=[[70, 110]]).rmssd_ms.round().tolist()
    [40.0, nan]
    """
    if not (0 < window_s < np.inf and 0 <= duration_s < np.inf):
        raise ValueError(
            f"window_s must be positive and duration_s 0 or more, not {window_s} and {duration_s}"
        )
    intervals = beat_intervals(beats, unreadable_s)
    normal = is_normal(intervals.length_s)
    first_s, last_s = intervals.start_s[normal], intervals.end_s[normal]
    edges_s = np.r_[np.arange(0, duration_s - ROUNDING_S, window_s), duration_s]
    bounds = np.searchsorted((first_s + last_s) / 2, edges_s)
    rmssd_ms, sdnn_ms, covered_s = np.full((3, len(edges_s) - 1), np.nan)
    for window in range(len(edges_s) - 1):
        limits_s, own = edges_s[window : window + 2], slice(*bounds[window : window + 2])  # type: ignore[index]
        near = slice(max(own.start - 1, 0), own.stop + 1)
        covered_s[window] = np.sum(last_s[near].clip(*limits_s) - first_s[near].clip(*limits_s))
        lengths_ms = 1000 * (last_s[own] - first_s[own])
        steps_ms = np.diff(lengths_ms)[first_s[own][1:] == last_s[own][:-1]]
        if covered_s[window] >= LEAST_COVERAGE * window_s and len(steps_ms) >= FEWEST_DIFFERENCES:
            rmssd_ms[window] = np.sqrt(np.mean(steps_ms**2))
            sdnn_ms[window] = lengths_ms.std(ddof=1)
    coverage_pct = 100 * covered_s / np.diff(edges_s)
    return HrvWindows(edges_s[:-1], edges_s[1:], rmssd_ms, sdnn_ms, coverage_pct)


def find_pauses(beats: ArrayLike, unreadable_s: ArrayLike = ()) -> FloatArray:
    """The intervals of 2 s or more that have nothing unreadable in them.

    A pause means that no beat was found although the signal was readable. It is not a diagnosis.

    Parameters
    ----------
    beats : array of shape (n_beats,)
        Beat times in seconds.
    unreadable_s : array of shape (n_stretches, 2)
        The start and end of each stretch in which beats could not be seen.

    Returns
    -------
    array of shape (n_pauses, 2)
        The times of the beats before and after each pause.

    Examples
    --------
    >>> find_pauses([1.0, 2.0, 5.0, 6.0, 12.0], unreadable_s=[[7.0, 11.0]]).tolist()
    [[2.0, 5.0]]
    """
    intervals = beat_intervals(beats, unreadable_s)
    return np.column_stack(intervals)[intervals.length_s >= PAUSE_S - ROUNDING_S]


def checked_stretches(unreadable_s: ArrayLike) -> FloatArray:
    """Unreadable stretches as an array of shape (n, 2), or a `ValueError` that names the fault."""
    gaps_s = np.asarray(unreadable_s, dtype=float)
    if not gaps_s.size:
        return np.empty((0, 2))
    if gaps_s.ndim != 2 or gaps_s.shape[1] != 2:
        raise ValueError(f"unreadable stretches must have shape (n, 2), not {gaps_s.shape}")
    if not np.all(gaps_s[:, 0] <= gaps_s[:, 1]):
        raise ValueError("an unreadable stretch has a NaN, or ends before it starts")
    return gaps_s
