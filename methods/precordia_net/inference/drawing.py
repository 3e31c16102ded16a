"""An ECG drawn from beats: the training subjects' mean beat, stretched to the heart rate.

The chest's motion says when the heart fired, and next to nothing about the waves' shapes.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import ndimage

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.cycles import commonest_leads
from benchmark.dsp.filters import bandpass
from benchmark.dsp.rhythm import RESTING_PERIOD_S, typical_period_s
from benchmark.numerics.interpolation import bridge_gaps, sample_at
from benchmark.recording import Waveform

RATE_HZ = 250.0
EARLIEST_S, LAGS = -0.4, 275
HALF_QRS_S = 0.05
"""Within this of the R peak, nothing stretches."""
PACE_POWER = 0.4
"""QT and PR grow with this power of the cycle: between Fridericia's law and Bazett's."""
R_UNCERTAINTY_S = 0.01
"""How well the chest tells the time of the R peak, in a person not met before."""
HANDOVER = 0.68
"""Share of an interval after which the next beat takes over."""


def typical_beat(marked: Sequence[tuple[Waveform, Times]]) -> Waveform:
    """The mean beat at a resting rate, in the commonest leads. Each ECG counts the same."""
    leads = commonest_leads(ecg for ecg, _ in marked)
    beats = np.array([_own_beat(ecg, r_peaks) for ecg, r_peaks in marked if ecg.leads == leads])
    sizes = beats.std(axis=1, keepdims=True) + 1e-9
    mean = (beats / sizes).mean(axis=0) * np.median(sizes, axis=0)
    return Waveform(mean if leads else mean[:, 0], RATE_HZ, EARLIEST_S, leads)


def own_beat(ecg: Waveform, r_peaks: Times) -> Waveform | None:
    """One person's mean beat, in the leads that were measured. None if it is flat."""
    measured = np.asarray(np.isfinite(ecg.columns).any(axis=0))
    if not measured.any():
        return None
    leads = tuple(lead for lead, kept in zip(ecg.leads, measured, strict=False) if kept)
    beat = typical_beat([(replace(ecg, values=ecg.columns[:, measured], leads=leads), r_peaks)])
    return beat if np.ptp(beat.values) > 1e-6 else None


def draw(
    beat: Waveform, beats: Times, duration_s: float, uncertainty_s: float = R_UNCERTAINTY_S
) -> Waveform:
    """`beat` at each of `beats`, blurred by the uncertainty of the R peak's time."""
    times_s = np.arange(max(1, round(duration_s * RATE_HZ))) / RATE_HZ
    if not len(beats):
        return Waveform(np.zeros((len(times_s), *beat.values.shape[1:])), RATE_HZ, 0.0, beat.leads)
    values = sample_at(beat.values, RATE_HZ, _resting_lags_s(beats, times_s) - EARLIEST_S)
    blurred = ndimage.gaussian_filter1d(values, max(uncertainty_s * RATE_HZ, 0.1), axis=0)
    return Waveform(blurred, RATE_HZ, 0.0, beat.leads)


def _resting_lags_s(beats: Times, times_s: FloatArray) -> FloatArray:
    """Each time's lag from its beat, as it would be at a resting rate."""
    intervals_s = np.diff(beats)
    owner = np.searchsorted(beats[:-1] + HANDOVER * intervals_s, times_s)
    usual_s = typical_period_s([beats])
    # Repolarisation follows a change of rate only in part.
    cycles_s = 0.7 * usual_s + 0.3 * np.minimum(np.r_[usual_s, intervals_s], 2 * usual_s)
    pace = (cycles_s[owner] / RESTING_PERIOD_S) ** PACE_POWER
    lags_s = times_s - beats[owner]
    within_s = np.clip(lags_s, -HALF_QRS_S, HALF_QRS_S)
    return within_s + (lags_s - within_s) / pace


def _own_beat(ecg: Waveform, r_peaks: Times) -> FloatArray:
    """Shape (lag, lead); 0, the baseline, at lags that this heart's rate never reaches."""
    gaps = ~np.isfinite(ecg.columns.sum(axis=1))
    values = bandpass(np.nan_to_num(bridge_gaps(ecg.columns, gaps)), ecg.rate_hz, 0.5, 40.0)
    times_s = np.arange(round(ecg.duration_s * RATE_HZ)) / RATE_HZ
    values = sample_at(values - np.median(values, axis=0), ecg.rate_hz, times_s)
    places = np.round((_resting_lags_s(r_peaks, ecg.start_s + times_s) - EARLIEST_S) * RATE_HZ)
    used = (places >= 0) & (places < LAGS) & (sample_at(gaps, ecg.rate_hz, times_s) == 0)
    places, sums = places[used].astype(int), np.zeros((LAGS, values.shape[1]))
    np.add.at(sums, places, values[used])
    # Smoothing both evens out how the stretched samples happen to fall into the lags.
    counts = ndimage.gaussian_filter1d(np.bincount(places, minlength=LAGS).astype(float), 0.5)
    sums = ndimage.gaussian_filter1d(sums, 0.5, axis=0)
    return sums / np.maximum(counts, 0.5 * len(r_peaks))[:, None]
