"""Metrics of mean heart rates, one a recording. NaN is a rate that was not given."""

import numpy as np

from benchmark.arrays import FloatArray

CLOSE_BPM = 5.0
ROUNDING_BPM = 1e-9


def rate_costs_bpm(reference_bpm: FloatArray, predicted_bpm: FloatArray) -> FloatArray:
    """Each absolute error, capped at the true rate; no answer costs the cap."""
    return np.fmin(np.abs(predicted_bpm - reference_bpm), reference_bpm)


def heart_rate_error_bpm(reference_bpm: FloatArray, predicted_bpm: FloatArray) -> float:
    """Mean of `rate_costs_bpm`; lower is better."""
    return float(rate_costs_bpm(reference_bpm, predicted_bpm).mean())


def within_5bpm_pct(reference_bpm: FloatArray, predicted_bpm: FloatArray) -> float:
    """Share of rates found to 5 bpm; higher is better."""
    return 100 * float(np.mean(np.abs(predicted_bpm - reference_bpm) <= CLOSE_BPM + ROUNDING_BPM))
