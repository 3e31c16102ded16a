"""A series of beat marks: its mean rate, its true pauses, and where a mark is missing."""

import numpy as np

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.dsp.filters import HIGHEST_EDGE, bandpass
from benchmark.dsp.hrv import PAUSE_S, ROUNDING_S
from benchmark.numerics.interpolation import bridge_gaps
from benchmark.recording import BeatLabels, Waveform

LONGEST_INTERVAL_S = 3.0
"""Marks further apart than this have an unmarked stretch between them."""

SKIPPED_BEAT = 1.5
"""An interval this many times the usual one has room for another beat."""

NEIGHBOURS = 10
"""Intervals on either side that show the rhythm."""

STEADY = 0.12
"""Largest median step between successive intervals, over their length. Fibrillation has 0.2."""

QRS_BAND_HZ = (8.0, 25.0)
QRS_REACH_S = 0.15
QRS_SHARE = 0.5
"""A burst of this share of the marked complexes' height is a complex too."""
QUIET_SHARE = 0.25
"""An ECG confirms a pause only if it stays under this share of the marked complexes' height."""
WAVES_S = 0.4
"""The P and T waves of a beat lie within this time of its R peak."""
SAME_BEAT_S = 0.05
"""A label belongs to a beat if their times differ by no more than this."""


def mean_rate_bpm(beats: Times) -> float:
    """The mean heart rate of a series of beats. Intervals over 3 s count as gaps and are left out.

    Parameters
    ----------
    beats : array of shape (n_beats,)
        Beat times in seconds.

    Returns
    -------
    float
        Beats a minute, or NaN if there is no interval.

    Examples
    --------
    >>> import numpy as np
    >>> mean_rate_bpm(np.array([0.0, 0.75, 1.5, 20.0, 20.75]))
    80.0
    """
    intervals_s = np.diff(np.unique(beats[np.isfinite(beats)]))
    intervals_s = intervals_s[intervals_s <= LONGEST_INTERVAL_S]
    return 60 / float(intervals_s.mean()) if len(intervals_s) else np.nan


def missing_marks(beats: Times, ecg: Waveform | None = None) -> BoolArray:
    """Flags the intervals of rising `beats` in which the heart beat and no mark was set.

    Where there is an ECG it decides, so a true pause stays. Without one, an interval is flagged
    if it is a whole number of beats long in a steady rhythm. The pause after a premature beat is
    not, nor is fibrillation steady; a blocked beat cannot be told from a missing mark.
    """
    intervals_s = np.diff(beats)
    missing = np.zeros(len(intervals_s), bool)
    if len(intervals_s) < 4:
        return missing
    padded = np.pad(intervals_s, NEIGHBOURS, mode="reflect")
    around = np.lib.stride_tricks.sliding_window_view(padded, 2 * NEIGHBOURS + 1)
    usual_s = np.median(around, axis=1)
    long = intervals_s > SKIPPED_BEAT * usual_s
    suspects = np.flatnonzero(long & (intervals_s <= LONGEST_INTERVAL_S))
    bursts = _qrs_bursts(ecg) if ecg is not None and len(suspects) else None
    for at in suspects.tolist():
        first_s, last_s = beats[at : at + 2]
        if bursts and bursts.start_s <= first_s and last_s <= bursts.start_s + bursts.duration_s:
            missing[at] = _holds_a_complex(bursts, first_s, last_s, usual_s[at] / 2, QRS_SHARE)
        else:
            missing[at] = _is_whole_beats(np.where(long, np.nan, intervals_s), at, intervals_s[at])
    return missing


def true_pauses(
    beats: Times, ecg: Waveform | None = None, labels: BeatLabels | None = None
) -> BoolArray:
    """Flags the intervals of rising `beats` that last 2 s or more and are known to hold no beat.

    Such an interval either ends in a beat labelled `pause`, or the ECG was recorded throughout and
    shows no complex in it. Any other long interval may only be a stretch that nobody marked.
    """
    long = np.diff(beats) >= PAUSE_S - ROUNDING_S
    pauses = long & has_label(beats[1:], labels, "pause")
    suspects = np.flatnonzero(long & ~pauses)
    if ecg is None or not len(suspects) or (bursts := _qrs_bursts(ecg)) is None:
        return pauses
    for at in suspects.tolist():
        first, last = np.round((beats[at : at + 2] - ecg.start_s) * ecg.rate_hz).astype(int)
        lead = ecg.main_lead[first:last]
        if first >= 0 and last <= len(ecg.values) and np.isfinite(lead).all():
            pauses[at] = not _holds_a_complex(bursts, *beats[at : at + 2], WAVES_S, QUIET_SHARE)  # type: ignore[call-arg]
    return pauses


def has_label(beats: Times, labels: BeatLabels | None, name: str) -> BoolArray:
    """Flags the `beats` that carry the label `name`."""
    labelled = np.sort((labels or {}).get(name, np.empty(0)))
    first, end = np.searchsorted(labelled, [beats - SAME_BEAT_S, beats + SAME_BEAT_S])
    return end > first


def _is_whole_beats(ordinary_s: FloatArray, at: int, interval_s: float) -> bool:
    """`ordinary_s` are all intervals, with NaN for the long ones."""
    before, after = ordinary_s[max(at - NEIGHBOURS, 0) : at], ordinary_s[at : at + NEIGHBOURS + 1]
    before, after = before[np.isfinite(before)], after[np.isfinite(after)]
    around, adjacent = np.append(before, after), np.append(before[-1:], after[:1])
    if len(around) < 3:
        return False
    unsteadiness = np.median(np.abs(np.diff(around))) / np.median(around)
    count = round(interval_s / adjacent.mean())
    errors = interval_s / max(count, 1) / np.append(adjacent.mean(), adjacent) - 1
    tolerance = np.clip(5 * unsteadiness, 0.08, 0.2)
    fits = abs(errors[0]) <= tolerance and np.abs(errors).max() <= 1.5 * tolerance
    return bool(count > 1 and unsteadiness <= STEADY and fits)


def _qrs_bursts(ecg: Waveform) -> Waveform | None:
    if HIGHEST_EDGE * ecg.rate_hz <= QRS_BAND_HZ[0]:
        return None
    lead = np.nan_to_num(bridge_gaps(ecg.main_lead, ~np.isfinite(ecg.main_lead)))
    heights = np.abs(bandpass(lead, ecg.rate_hz, *QRS_BAND_HZ, order=2))
    return Waveform(heights, ecg.rate_hz, ecg.start_s)


def _holds_a_complex(
    bursts: Waveform, first_s: float, last_s: float, margin_s: float, share: float
) -> bool:
    def height(from_s: float, to_s: float) -> float:
        first, last = (max(round((t - bursts.start_s) * bursts.rate_hz), 0) for t in (from_s, to_s))
        return float(bursts.values[first:last].max(initial=0))

    marked = np.mean([height(t - QRS_REACH_S, t + QRS_REACH_S) for t in (first_s, last_s)])
    return bool(height(first_s + margin_s, last_s - margin_s) > share * marked)
