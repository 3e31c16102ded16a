"""Training targets made from reference signals and beat times."""

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.beat_series import true_pauses
from benchmark.dsp.filters import bandpass
from benchmark.numerics.interpolation import bridge_gaps, sample_at
from benchmark.recording import Recording, Waveform

UNMARKED_S = 1.1
"""Samples further than this from every R peak count as unlabelled, and not as "no beat"."""


def on_radar_clock(
    reference: Waveform, band_hz: tuple[float, float], rate_hz: float, duration_s: float
) -> FloatArray:
    """Filter and resample `reference` from time 0. The shape is (time, lead), with NaN in gaps."""
    missing = ~np.isfinite(reference.columns)
    bridged = [bridge_gaps(*lead) for lead in zip(reference.columns.T, missing.T, strict=True)]
    filtered = bandpass(np.nan_to_num(np.column_stack(bridged)), reference.rate_hz, *band_hz)
    times_s = np.arange(round(duration_s * rate_hz)) / rate_hz - reference.start_s
    values = sample_at(np.where(missing, np.nan, filtered), reference.rate_hz, times_s)
    values[(times_s < 0) | (times_s > reference.duration_s)] = np.nan
    return values


def pulses(
    events: Times, times_s: FloatArray, width_s: float, reach_s: float = UNMARKED_S
) -> FloatArray:
    """A Gaussian pulse of height 1 at each event. It is NaN where no event is within `reach_s`."""
    bounded = np.r_[-np.inf, np.sort(events[np.isfinite(events)]), np.inf]
    after = np.searchsorted(bounded, times_s)
    distance_s = np.minimum(times_s - bounded[after - 1], bounded[after] - times_s)
    return np.where(distance_s < reach_s, np.exp(-0.5 * (distance_s / width_s) ** 2), np.nan)


def beat_pulses(recording: Recording, times_s: FloatArray, width_s: float) -> FloatArray:
    """`pulses` at the recording's beats. A pause that its references confirm is 0, not unknown."""
    beats = np.zeros(0) if recording.beats is None else np.asarray(recording.beats)
    beats = np.unique(beats[np.isfinite(beats)])
    paused = np.r_[False, true_pauses(beats, recording.ecg, recording.beat_labels), False]
    values = pulses(beats, times_s, width_s)
    return np.where(paused[np.searchsorted(beats, times_s)], np.nan_to_num(values), values)
