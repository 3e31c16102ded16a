"""Metrics of clock offsets. NaN is an offset that was not given."""

import numpy as np

from benchmark.arrays import FloatArray
from tasks.metrics.matching import ROUNDING_S

LARGEST_OFFSET_S = 2.0
WORST_ERROR_S = 2 * LARGEST_OFFSET_S


def offset_costs_ms(reference_s: FloatArray, predicted_s: FloatArray) -> FloatArray:
    """Each absolute error, capped at the width of the range; no answer costs the cap."""
    return 1000 * np.fmin(np.abs(predicted_s - reference_s), WORST_ERROR_S)


def offset_error_ms(reference_s: FloatArray, predicted_s: FloatArray) -> float:
    """Mean of `offset_costs_ms`; lower is better."""
    return float(offset_costs_ms(reference_s, predicted_s).mean())


def within_50ms_pct(reference_s: FloatArray, predicted_s: FloatArray) -> float:
    """Share of offsets found to 50 ms; higher is better."""
    return 100 * float(np.mean(np.abs(predicted_s - reference_s) <= 0.050 + ROUNDING_S))
