"""Metrics of the ECG's waves, from the marks of `benchmark.delineate`. Lower is better."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.numerics.interpolation import sample_at
from tasks.metrics.matching import CAP_S, match

Marks: TypeAlias = Mapping[str, FloatArray]
"""Times by the delineator's column names, one a beat; NaN for a wave not found."""

WED_WEIGHTS = np.array([2, 1, 1, 1, 1, 1, 2, 2, 1, 1])
"""Xu 2021, eq. 13, in the order of `event_features`."""

QRS_POINTS = 64


def event_features(ecg: FloatArray, rate_hz: float, marks: Marks) -> FloatArray:
    """The ten features of Xu 2021, table 1, shape (beat, 10); NaN where a wave is absent.

    Amplitudes are measured from the level at the start of the QRS complex.
    """
    onset = marks["qrs_on"]
    baseline = _level(ecg, rate_hz, onset)
    qrs = _level(ecg, rate_hz, np.linspace(onset, marks["qrs_off"], QRS_POINTS)) - baseline
    return np.column_stack(
        [
            np.diff(marks["r_peak"], append=np.nan),
            marks["qrs_off"] - onset,
            marks["t_off"] - onset,
            marks["t_peak"] - onset,
            marks["p_off"] - marks["p_on"],
            onset - marks["p_on"],
            qrs.max(axis=0),
            qrs.min(axis=0),
            _level(ecg, rate_hz, marks["p_peak"]) - baseline,
            _level(ecg, rate_hz, marks["t_peak"]) - baseline,
        ]
    )


def of_partners(reference: Marks, predicted: Marks, values: FloatArray) -> FloatArray:
    """`values`, a row for each predicted beat, as a row for each reference beat; NaN if missed."""
    missed = np.full((1, *values.shape[1:]), np.nan)
    return np.concatenate([values, missed])[match(reference["r_peak"], predicted["r_peak"])]


def wed(reference: FloatArray, predicted: FloatArray) -> float:
    """Weighted event distortion (Xu 2021, eq. 13) of paired `event_features`, from 0 to 100.

    A feature that only one side has differs by 1, and so at most does any other, so leaving a
    wave out cannot improve the score. A missed beat, which is a row of NaN, costs 100.
    """
    size = np.maximum(np.abs(reference), np.abs(predicted))
    difference = np.fmin(np.abs(reference - predicted) / np.where(size == 0, 1, size), 1)
    difference[np.isnan(reference) & np.isnan(predicted)] = 0
    difference[np.isnan(predicted).all(axis=1)] = 1
    return 100 * float(np.mean(difference**2 @ WED_WEIGHTS)) / float(WED_WEIGHTS.sum())


def qt_error_pct(reference: Marks, predicted: Marks, period_s: float) -> float:
    """Mean error of the QT interval (Xu 2021, eq. 12), capped; a missing one costs the cap."""
    true = reference["t_off"] - reference["qrs_on"]
    ours = of_partners(reference, predicted, predicted["t_off"] - predicted["qrs_on"])
    costs_s = np.fmin(np.abs(ours - true), CAP_S)[np.isfinite(true)]
    return 100 * float(costs_s.mean()) / period_s if len(costs_s) else np.nan


def _level(ecg: FloatArray, rate_hz: float, times_s: FloatArray) -> FloatArray:
    return np.where(np.isnan(times_s), np.nan, sample_at(ecg, rate_hz, np.nan_to_num(times_s)))
