"""Errors of event times in percent of the beat period (Ha 2020, eq. 5; Xu 2021, eq. 12).

Times are rising, and lower is better throughout.
"""

import numpy as np

from benchmark.arrays import FloatArray, Times
from tasks.metrics.matching import CAP_S, match, nearest

WORST_LVET_ERROR_MS = 2000 * CAP_S


def event_costs_s(reference: Times, predicted: Times) -> FloatArray:
    """The absolute error of each reference event, followed by the cap for each invented event.

    A miss gets the cap. A misplaced event gets the cap only once. If it counted as both a miss and
    an invention, leaving it out would improve the score.
    """
    partner = match(reference, predicted)
    errors = np.abs(np.append(predicted, np.nan)[partner] - reference)
    unmatched = np.delete(predicted, partner[partner >= 0])
    wild = np.count_nonzero(partner[np.unique(nearest(unmatched, reference))] < 0)
    return np.append(np.fmin(errors, CAP_S), np.full(len(unmatched) - wild, CAP_S))


def timing_error_pct(reference: Times, predicted: Times, period_s: float) -> float:
    """Mean of `event_costs_s`."""
    return 100 * float(event_costs_s(reference, predicted).mean()) / period_s


def matched_error_pct(
    reference: Times, predicted: Times, period_s: float, percentile: float
) -> float:
    """A percentile of the matched events' absolute errors; the cap if none match."""
    partner = match(reference, predicted)
    errors = np.abs(predicted[partner[partner >= 0]] - reference[partner >= 0])
    return 100 * float(np.percentile(errors, percentile) if len(errors) else CAP_S) / period_s


def ejection_time_s(openings: Times, closures: Times, period_s: float) -> float:
    """Median time from an aortic opening to the closure in the same beat; NaN if there is none."""
    following = np.append(closures, np.inf)[np.searchsorted(closures, openings, side="right")]
    times = (following - openings)[following - openings < period_s]
    return float(np.median(times)) if len(times) else np.nan


def lvet_error_ms(reference_s: float, predicted_s: float) -> float:
    """Error of a recording's `ejection_time_s` (Xia 2020), capped; the cap if there is none."""
    if np.isnan(reference_s):
        return np.nan
    return float(np.fmin(1000 * abs(predicted_s - reference_s), WORST_LVET_ERROR_MS))
