"""Training targets made from reference signals and beat times."""

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.filters import bandpass
from benchmark.numerics.interpolation import bridge_gaps, sample_at
from benchmark.recording import Waveform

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
