"""When the heart beats, and how."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from benchmark.arrays import BoolArray, FloatArray, IntArray, Times
from benchmark.numerics.interpolation import sample_at
from benchmark.simulation.body.beats import BeatSeries
from benchmark.simulation.conditions import Conditions
from benchmark.simulation.randomness import BODY_RATE_HZ, band_noise, stream

MARGIN_S = 2.0
"""Beats go on this long before and after the recording, since their waves reach into it."""
REFRACTORY_S = 0.28
FIBRILLATION_SPREAD = 0.2
"""Standard deviation of the log interval in atrial fibrillation."""
FULL_AFTER_INTERVALS = 1.6
"""A wait of more median intervals neither fills the heart further nor lengthens its systole."""
FULL_AFTER_S = (1.2, 2.0)
"""The range within which that limit is kept, in seconds."""
ADAPTING_BEATS = 8
"""The number of recent intervals to which the length of systole adapts."""


@dataclass(frozen=True, eq=False)
class Rhythm:
    """One value a beat in each array."""

    r_peaks_s: Times
    cycle_s: FloatArray
    """The cycle length that the heart has adapted to, which sets QT and the systolic intervals."""
    filling: FloatArray
    """The interval before the beat against the usual one. A beat that comes early is weak."""
    ventricular: BoolArray
    """Beats that start in the ventricles."""
    atrial_kick: BoolArray
    """Beats that follow a contraction of the atria, and so have a P wave."""
    lung_volume: FloatArray


def beat_series(seed: int, lung_volume: FloatArray, conditions: Conditions) -> Rhythm:
    """Sinus rhythm that follows breathing and blood-pressure waves, with any arrhythmia."""
    rng = stream(seed, "rhythm")
    resting_bpm = np.clip(73 * np.exp(0.17 * rng.normal()), 48, 130)
    usual_s = 60 / (conditions.heart_rate_bpm or resting_bpm)
    # Vagal tone, and the variability that it brings, fades as the rate rises.
    tone = min(usual_s / 0.83, 1.2) * np.exp(0.4 * np.clip(rng.normal(), -2, 2))
    tone *= conditions.sinus_arrhythmia
    time_s = -MARGIN_S - rng.random() * usual_s
    slow_waves = band_noise(rng, len(lung_volume), 0.0, 0.12)
    breath = conditions.respiratory_arrhythmia * (lung_volume - lung_volume.mean())
    swing = 0.022 * slow_waves - 0.06 * breath
    sinus_s = usual_s * np.exp(tone * swing)

    beats = []
    pause_s, was_early = 0.0, False
    while time_s < len(lung_volume) / BODY_RATE_HZ + MARGIN_S:
        jitter, (draw, origin, coupling) = rng.normal(), rng.random(3)
        due_s = sinus_s[int(np.clip(time_s * BODY_RATE_HZ, 0, len(sinus_s) - 1))]
        due_s *= np.exp(0.008 * tone * jitter)
        if conditions.atrial_fibrillation:
            due_s = usual_s * np.exp(FIBRILLATION_SPREAD * (jitter - FIBRILLATION_SPREAD / 2))
        # No two come early in a row, so the probability is higher than the share.
        share = conditions.premature_share
        early = not was_early and draw * (1 - share) < share
        ventricular = early and origin < 0.5
        interval_s = max(due_s * (0.58 + 0.17 * coupling if early else 1) + pause_s, REFRACTORY_S)
        # A ventricular beat does not reset the sinus node: the next beat keeps its place.
        pause_s, was_early = (due_s - interval_s if ventricular else 0.0), early
        time_s += interval_s
        beats.append((time_s, interval_s, ventricular))

    r_peaks_s, intervals_s, from_ventricles = map(np.array, zip(*beats, strict=True))
    if conditions.pause_s:
        start_s = (len(lung_volume) / BODY_RATE_HZ - conditions.pause_s) / 2
        after = int(np.abs(r_peaks_s[:-1] - start_s).argmin()) + 1
        r_peaks_s[after:] += max(conditions.pause_s - intervals_s[after], 0)
        return given_rhythm(BeatSeries(r_peaks_s, from_ventricles), lung_volume, conditions)
    return Rhythm(
        r_peaks_s,
        cycle_s=_adapted_cycle_s(usual_s, intervals_s),
        filling=intervals_s / usual_s,
        ventricular=from_ventricles,
        atrial_kick=~from_ventricles & (not conditions.atrial_fibrillation),
        lung_volume=sample_at(lung_volume, BODY_RATE_HZ, r_peaks_s),
    )


def given_rhythm(
    beats: BeatSeries | ArrayLike, lung_volume: FloatArray, conditions: Conditions
) -> Rhythm:
    """The rhythm of a heart that beats exactly at `beats`, for as long as `lung_volume` lasts.

    Systole adapts to the recent rate, so it shortens in a fast run. A pause counts only as a
    moderately long interval, so the beat after it is a little stronger and longer than usual.
    """
    series = beats if isinstance(beats, BeatSeries) else BeatSeries(beats)
    times_s, duration_s = series.times_s, len(lung_volume) / BODY_RATE_HZ
    if not np.any((times_s >= 0) & (times_s < duration_s)):
        raise ValueError(
            f"the beats run from {times_s[0]:g} to {times_s[-1]:g} s, and none lies in the "
            f"recording, which runs from 0 to {duration_s:g} s"
        )
    near = (times_s >= -MARGIN_S) & (times_s < duration_s + MARGIN_S)
    intervals_s = np.diff(times_s)
    intervals_s = np.r_[np.median(intervals_s), intervals_s][near]
    full_s = np.clip(FULL_AFTER_INTERVALS * np.median(intervals_s), *FULL_AFTER_S)
    intervals_s = np.minimum(intervals_s, full_s)
    usual_s = intervals_s.mean()
    history_s = np.r_[np.full(ADAPTING_BEATS - 1, usual_s), intervals_s]
    recent_s = np.convolve(history_s, np.full(ADAPTING_BEATS, 1 / ADAPTING_BEATS), "valid")
    return Rhythm(
        times_s[near],
        cycle_s=_adapted_cycle_s(recent_s, intervals_s),
        filling=intervals_s / usual_s,
        ventricular=series.ventricular[near],
        atrial_kick=series.atrial_kick[near] & (not conditions.atrial_fibrillation),
        lung_volume=sample_at(lung_volume, BODY_RATE_HZ, times_s[near]),
    )


def _adapted_cycle_s(usual_s: FloatArray | float, intervals_s: FloatArray) -> FloatArray:
    return 0.7 * usual_s + 0.3 * intervals_s


def around_beats(
    centres_s: FloatArray, reach_s: float, count: int
) -> tuple[IntArray, FloatArray, BoolArray]:
    """The body samples within `reach_s` of each centre, each array of shape (beat, sample).

    Returns their indices, their times from the centre, and which are among the first `count`.
    """
    reach = int(np.ceil(reach_s * BODY_RATE_HZ)) + 1
    indices = np.round(centres_s * BODY_RATE_HZ).astype(int)[:, None] + np.arange(-reach, reach + 1)
    return indices, indices / BODY_RATE_HZ - centres_s[:, None], (indices >= 0) & (indices < count)
