import numpy as np
from pytest import approx

from benchmark.recording import References
from benchmark.task import Case
from tasks.fiducials import Fiducials

R_PEAKS = 0.8 * np.arange(1, 11)
AO, AC = R_PEAKS + 0.08, R_PEAKS + 0.38
TRUTH = References(10.0, beats=R_PEAKS, fiducials={"AO": AO, "AC": AC})


def test_errors_of_two_late_points(scores):
    result = scores(Fiducials(), {"AO": AO + 0.008, "AC": AC + 0.024}, TRUTH)
    assert (result["ao_error_pct"], result["ac_error_pct"]) == approx((1, 3))
    assert result["timing_error_pct"] == approx(2)
    assert (result["ao_recall"], result["ac_recall"], result["ac_precision"]) == (1, 0, 0)
    assert result["lvet_error_ms"] == approx(16)


def test_a_method_of_one_point_is_scored_on_that_point_alone(scores):
    result = scores(Fiducials(), {"AO": AO}, TRUTH)
    assert {name[:3] for name, value in result.items() if np.isfinite(value)} == {"ao_"}


def test_a_point_that_is_not_labelled_is_left_out(scores):
    result = scores(Fiducials(), {"AO": AO, "AC": AC, "MO": AC}, TRUTH)
    assert result["timing_error_pct"] == 0
    assert np.isnan(result["mo_error_pct"])


def test_giving_no_point_costs_the_cap(scores):
    assert scores(Fiducials(), {}, TRUTH)["timing_error_pct"] == approx(100 * 150 / 800)


def test_a_point_left_out_of_one_recording_is_missed_there():
    (trial,) = Fiducials().trials(TRUTH, None)
    cases = [Case({"AO": AO, "AC": AC}, trial.reference), Case({"AO": AO}, trial.reference)]
    assert Fiducials().score(cases)["ac_error_pct"] == approx(100 * 75 / 800)


def test_without_beats_the_period_comes_from_the_marks(scores):
    truth = References(10.0, fiducials={"AO": AO})
    assert scores(Fiducials(), {"AO": AO + 0.016}, truth)["timing_error_pct"] == approx(2)
