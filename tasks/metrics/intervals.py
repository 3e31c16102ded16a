"""Metrics of beat-to-beat intervals. Times are rising, and lower is better throughout."""

from collections.abc import Callable

import numpy as np

from benchmark.arrays import FloatArray, Times
from tasks.metrics.matching import CAP_S, match

WORST_VARIABILITY_ERROR_MS = 1000.0


def interval_differences_s(reference: Times, predicted: Times) -> FloatArray:
    """Predicted minus true length of each reference interval.

    NaN where an end was missed or an invented beat lies inside.
    """
    partner = match(reference, predicted)
    whole = (partner[:-1] >= 0) & (np.diff(partner) == 1)
    ends = np.append(predicted, np.nan)[partner]
    return np.where(whole, np.diff(ends) - np.diff(reference), np.nan)


def interval_costs_ms(reference: Times, predicted: Times) -> FloatArray:
    """The absolute error of each reference interval, capped; an unmatched one costs the cap."""
    return 1000 * np.fmin(np.abs(interval_differences_s(reference, predicted)), CAP_S)


def interval_error_ms(reference: Times, predicted: Times) -> float:
    """Mean of `interval_costs_ms`."""
    return float(interval_costs_ms(reference, predicted).mean())


def rmsd_ms(reference: Times, predicted: Times) -> float:
    """RMS error of the matched intervals (Xia 2020), or 300 ms if none match."""
    differences = interval_differences_s(reference, predicted)
    matched = differences[np.isfinite(differences)]
    return 1000 * float(np.sqrt(np.mean(matched**2)) if len(matched) else 2 * CAP_S)


def heart_rate_error_bpm(reference: Times, predicted: Times) -> float:
    """Error of the mean rate, capped at the true rate. A missing answer gets the cap."""
    true_bpm = _rate_bpm(reference)
    return min(abs(_rate_bpm(predicted) - true_bpm), true_bpm)


def rmssd_error_ms(reference: Times, predicted: Times) -> float:
    """Error of the RMS difference between successive intervals."""
    return _variability_error_ms(reference, predicted, lambda s: np.sqrt(np.mean(np.diff(s) ** 2)))


def sdnn_error_ms(reference: Times, predicted: Times) -> float:
    """Error of the intervals' sample standard deviation."""
    return _variability_error_ms(reference, predicted, lambda s: np.std(s, ddof=1))


def _rate_bpm(beats: Times) -> float:
    span_s = float(beats[-1] - beats[0]) if len(beats) else 0.0
    return 60 * (len(beats) - 1) / span_s if span_s else 0.0


def _variability_error_ms(
    reference: Times, predicted: Times, measure_s: Callable[[FloatArray], np.floating]
) -> float:
    if len(reference) < 3:
        return np.nan
    if len(predicted) < 3:
        return WORST_VARIABILITY_ERROR_MS
    error_s = abs(measure_s(np.diff(predicted)) - measure_s(np.diff(reference)))
    return min(1000 * float(error_s), WORST_VARIABILITY_ERROR_MS)
