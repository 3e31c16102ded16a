import numpy as np
import pytest
from pytest import approx

from tasks.metrics import timing

TRUE = np.array([0.8, 1.6, 2.4, 3.2])


@pytest.mark.parametrize(
    ("predicted", "mean_ms"),
    [
        ([0.808, 1.592, 2.408, 3.208], 8),
        ([0.8, 1.6, 3.2], 150 / 4),
        ([0.8, 1.0, 1.6, 2.4, 3.2], 150 / 5),
        ([0.8, 1.0, 1.6, 3.2], 300 / 5),
        ([0.8, 1.6, 2.6, 3.2], 150 / 4),
        ([0.8, 1.6, 2.2, 2.6, 3.2], 300 / 5),
        ([], 150),
    ],
    ids=["jittered", "missed", "invented", "both", "wild", "twice wild", "silent"],
)
def test_timing_error(predicted, mean_ms):
    assert timing.timing_error_pct(TRUE, np.array(predicted), 0.8) == approx(100 * mean_ms / 800)


def test_percentiles_are_of_matched_events():
    predicted = np.array([0.808, 1.616, 2.44])
    assert timing.matched_error_pct(TRUE, predicted, 0.8, 50) == approx(2)
    assert timing.matched_error_pct(TRUE, predicted, 0.8, 90) == approx(2 + 0.8 * (5 - 2))


def test_ejection_time_skips_an_opening_whose_closure_is_missing():
    assert timing.ejection_time_s(TRUE, np.array([1.1, 3.52]), 0.8) == approx(0.31)
    assert timing.lvet_error_ms(0.31, 0.298) == approx(12)
    assert timing.lvet_error_ms(0.31, np.nan) == 300
