import numpy as np
import pytest
from pytest import approx

from tasks.metrics import intervals

TRUE = np.array([1.0, 2, 3, 4, 5])


@pytest.mark.parametrize(
    ("predicted", "costs_ms"),
    [
        ([1.1, 2.1, 3.1, 4.1, 5.1], [0, 0, 0, 0]),
        ([1, 2.03, 3, 4, 4.99], [30, 30, 0, 10]),
        ([1, 2, 4, 5], [0, 150, 150, 0]),
        ([1, 2, 2.5, 3, 4, 5], [0, 150, 0, 0]),
        ([0.9, 2.1, 3.1, 4.1, 5.1], [150, 0, 0, 0]),
        ([], [150] * 4),
    ],
    ids=["delayed", "jittered", "missed", "invented", "capped", "silent"],
)
def test_interval_costs(predicted, costs_ms):
    predicted = np.array(predicted, float)
    assert intervals.interval_costs_ms(TRUE, predicted) == approx(costs_ms, abs=1e-9)
    assert intervals.interval_error_ms(TRUE, predicted) == approx(np.mean(costs_ms), abs=1e-9)


def test_rmsd_counts_matched_intervals_only():
    predicted = np.array([1, 2.03, 4, 5.04])
    assert intervals.rmsd_ms(TRUE, predicted) == approx(np.sqrt((30**2 + 40**2) / 2))


def test_heart_rate_error_is_between_mean_rates():
    assert intervals.heart_rate_error_bpm(TRUE, np.arange(1, 5, 0.8)) == approx(75 - 60)
    assert intervals.heart_rate_error_bpm(TRUE, np.arange(1, 5, 0.1)) == 60


def test_variability_errors_of_alternating_intervals():
    predicted = np.cumsum([1, 0.9, 1.1, 0.9, 1.1])
    assert intervals.rmssd_error_ms(TRUE, predicted) == approx(200)
    assert intervals.sdnn_error_ms(TRUE, predicted) == approx(np.sqrt(4 * 100**2 / 3))
