"""Metrics of heart rate variability and of irregular rhythms."""

import numpy as np
from numpy.typing import ArrayLike

from benchmark.api.shadowing import project_package
from benchmark.arrays import FloatArray
from benchmark.dsp.hrv import checked_stretches
from benchmark.errors import InputError
from precordia.metrics import _checks as check

with project_package("tasks"):
    from tasks.metrics import irregularity, variability


def hrv_error_ms(reference: ArrayLike, predicted: ArrayLike) -> float:
    """Mean absolute error of RMSSD or SDNN over windows. For RMSSD it ranks the `hrv` task.

    Each error is capped at the true value or 50 ms, whichever is larger. A window with no answer
    costs the cap. `precordia.dsp.hrv_windows` computes the values from beats.

    Parameters
    ----------
    reference, predicted : array of shape (n_windows,)
        The value of each window in milliseconds. A prediction of NaN is no answer. A window whose
        reference is NaN is left out.

    Returns
    -------
    float
        In milliseconds. Lower is better.

    Examples
    --------
    >>> hrv_error_ms([20.0, 30.0], [24.0, float("nan")])
    27.0
    """
    true_ms, ours_ms = check.vector("reference", reference), check.vector("predicted", predicted)
    if len(true_ms) != len(ours_ms):
        raise InputError(
            f"reference has {len(true_ms)} windows and predicted has {len(ours_ms)}.\n"
            "  Give one prediction for each window, with NaN for no answer."
        )
    return _mean(variability.window_costs_ms(true_ms, ours_ms)[np.isfinite(true_ms)])


def irregular_interval_error_ms(reference: ArrayLike, predicted: ArrayLike) -> float:
    """`interval_error_ms` over only the irregular intervals. It ranks the `rhythm` task.

    A reference interval is irregular if it differs by more than 20 % from the median of the five
    intervals on either side.

    Parameters
    ----------
    reference, predicted : array of shape (n_beats,)
        Beat times in seconds, in rising order. `reference` must hold every beat.

    Returns
    -------
    float
        In milliseconds, from 0 to 150, or NaN if no interval is irregular. Lower is better.

    Examples
    --------
    An even grid through a premature beat gets the worst score.

    >>> irregular_interval_error_ms([0, 1, 2, 2.6, 4, 5, 6], [0, 1, 2, 3, 4, 5, 6])
    150.0
    """
    costs_ms = irregularity.irregular_costs_ms(*check.beats(reference, predicted))
    return _mean(costs_ms[np.isfinite(costs_ms)])


def premature_found_pct(reference: ArrayLike, predicted: ArrayLike) -> float:
    """Share of the premature beats that have a predicted beat within 100 ms. Higher is better.

    A beat counts as premature if its interval is over 20 % shorter than its neighbours' median.

    Parameters
    ----------
    reference, predicted : array of shape (n_beats,)
        Beat times in seconds, in rising order.

    Returns
    -------
    float
        From 0 to 100, or NaN if no beat is premature.

    Examples
    --------
    >>> premature_found_pct([0, 1, 2, 2.6, 4, 5, 6], [0, 1, 2, 2.65, 4, 5, 6])
    100.0
    """
    true, ours = check.beats(reference, predicted)
    return 100 * _mean(irregularity.premature_found(true, ours, irregularity.is_early(true)))


def pauses_kept_pct(
    reference: ArrayLike, predicted: ArrayLike, unreadable_s: ArrayLike = ()
) -> float:
    """Share of the pauses of 2 s or more that the prediction keeps empty. Higher is better.

    Both end beats must be found within 150 ms, with no beat and nothing unreadable between them.

    Parameters
    ----------
    reference, predicted : array of shape (n_beats,)
        Beat times in seconds, in rising order. `reference` must hold every beat.
    unreadable_s : array of shape (n_stretches, 2)
        The start and end of each stretch that the method could not read.

    Returns
    -------
    float
        From 0 to 100, or NaN if the reference has no pause.

    Examples
    --------
    >>> pauses_kept_pct([0, 1, 4, 5, 8, 9], [0, 1, 4, 5, 6, 7, 8, 9])
    50.0
    """
    true, ours = check.beats(reference, predicted)
    return 100 * _mean(irregularity.pauses_kept(true, ours, _gaps_s(unreadable_s)))


def false_pauses(reference: ArrayLike, predicted: ArrayLike, unreadable_s: ArrayLike = ()) -> int:
    """The number of predicted pauses of 2 s or more where the reference has none. Lower is better.

    Parameters
    ----------
    reference, predicted : array of shape (n_beats,)
        Beat times in seconds, in rising order, over the same stretch of time.
    unreadable_s : array of shape (n_stretches, 2)
        The start and end of each stretch that the method could not read. A gap between its beats
        that overlaps such a stretch is not a pause.

    Returns
    -------
    int

    Examples
    --------
    >>> false_pauses([0, 1, 2, 3, 4], [0, 1, 4])
    1
    >>> false_pauses([0, 1, 2, 3, 4], [0, 1, 4], unreadable_s=[[1.5, 3.5]])
    0
    """
    true, ours = check.beats(reference, predicted)
    return irregularity.count_false_pauses(true, ours, _gaps_s(unreadable_s))


def _gaps_s(unreadable_s: ArrayLike) -> FloatArray:
    try:
        return checked_stretches(unreadable_s)
    except ValueError as error:
        raise InputError(f"{error}.\n  Give one row of start and end for each stretch.") from error


def _mean(values: np.ndarray) -> float:
    return float(values.mean()) if len(values) else np.nan
