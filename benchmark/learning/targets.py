"""A reference waveform as something to learn."""

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.dsp.filters import bandpass
from benchmark.numerics.interpolation import bridge_gaps, sample_at
from benchmark.recording import Waveform


def on_radar_clock(
    reference: Waveform, band_hz: tuple[float, float], rate_hz: float, duration_s: float
) -> FloatArray:
    """One band of `reference` from time 0, shape (time, lead); NaN wherever it was not measured."""
    missing = ~np.isfinite(reference.columns)
    bridged = [bridge_gaps(*lead) for lead in zip(reference.columns.T, missing.T, strict=True)]
    filtered = bandpass(np.nan_to_num(np.column_stack(bridged)), reference.rate_hz, *band_hz)
    times_s = np.arange(round(duration_s * rate_hz)) / rate_hz - reference.start_s
    values = sample_at(np.where(missing, np.nan, filtered), reference.rate_hz, times_s)
    values[(times_s < 0) | (times_s > reference.duration_s)] = np.nan
    return values
