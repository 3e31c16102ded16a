"""What the public metrics take and refuse. Their values are tested in tests/tasks/metrics."""

import inspect

import numpy as np
import pandas as pd
import pytest

from precordia import InputError, metrics

BEATS, WAVE = [1.0, 2.0, 3.0, 4.0], np.sin(np.arange(500) / 10)
IRREGULAR = np.cumsum([1, 1, 1, 1, 0.6, 1.4, 1, 1, 1, 2.5, 1, 1, 1])
OTHER_ARGUMENTS = {"rate_hz": 100, "window_s": 1, "period_s": 1, "r_peaks": BEATS}


def call(name, reference, predicted):
    function = getattr(metrics, name)
    wanted = inspect.signature(function).parameters
    return function(
        reference, predicted, **{k: v for k, v in OTHER_ARGUMENTS.items() if k in wanted}
    )


@pytest.mark.parametrize("name", sorted(set(metrics.__all__) - {"wed"}))
@pytest.mark.parametrize("form", [list, tuple, lambda values: pd.Series(values, index=-values)])
def test_a_list_or_a_series_scores_as_an_array_does(name, form):
    reference = WAVE if "correlation" in name else IRREGULAR
    predicted = reference + 0.01 * np.cos(np.arange(len(reference)))
    expected = call(name, reference, predicted)
    assert np.isfinite(expected).all()
    assert np.array_equal(call(name, form(reference), form(predicted)), expected)


@pytest.mark.parametrize("name", metrics.__all__)
@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (None, "does not hold real numbers"),
        (["1", "2"], "does not hold real numbers"),
        ([1j, 2j], "does not hold real numbers"),
        ([[1, 2], [3]], "does not hold real numbers"),
        ([[1, 2], [3, 4]], r"has shape \(2, 2\)"),
        ([1, np.inf], "holds an infinite value"),
    ],
)
def test_every_metric_names_the_argument_that_is_no_series_of_numbers(name, bad, cause):
    with pytest.raises(InputError, match=f"reference {cause}"):
        call(name, bad, BEATS)
    with pytest.raises(InputError, match=f"predicted {cause}"):
        call(name, BEATS, bad)


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("f1", ([], BEATS), "reference holds too few times: 0"),
        ("f1", (BEATS, [2, 1]), "predicted is not in rising order: 1 follows 2"),
        ("f1", (BEATS, [1, np.nan]), "predicted holds NaN"),
        ("recall", (BEATS, BEATS, -0.1), "tolerance_s is -0.1"),
        ("interval_error_ms", ([1], BEATS), "Give 2 or more"),
        ("interval_error_ms", ([800, 1600], [800, 1600]), "not in milliseconds or samples"),
        ("interval_error_ms", (BEATS, [1000, 2000, 3000]), "not in milliseconds or samples"),
        ("rmssd_error_ms", ([1, 2], BEATS), "Give 3 or more"),
        ("timing_error_pct", (BEATS, BEATS, 0), "period_s is 0"),
        ("rmse", (WAVE, WAVE[1:]), "reference has 500 values and predicted has 499"),
        ("snr_db", (0 * WAVE, WAVE), "reference is flat"),
        ("snr_db", (np.nan * WAVE, WAVE), "reference holds no values"),
        ("correlation", (WAVE, WAVE, None, 1), "rate_hz is None"),
        ("correlation", (WAVE, WAVE, 100, 0.001), "under two samples"),
        ("cycle_correlation", (WAVE, WAVE, 100, [4, 5, 6]), "the signals last 5 s"),
        ("wed", (np.arange(500), np.arange(500), 250), "reference has no heartbeats"),
        ("rate_error_bpm", ([0, 60], [60, 60]), "lowest rate in reference is 0"),
        ("offset_error_ms", ([np.nan, 1], [1, 1]), "reference holds NaN"),
    ],
)
def test_bad_input_is_refused_with_its_cause(name, arguments, message):
    with pytest.raises(InputError, match=message):
        getattr(metrics, name)(*arguments)


def test_no_answer_costs_the_most():
    assert metrics.interval_error_ms(BEATS, []) == 150
    assert metrics.f1(BEATS, []) == 0
    assert metrics.rate_error_bpm([60, 80], [None, 80]) == 30
    assert metrics.rate_error_bpm([60, 80], np.ma.array([60, 80], mask=[True, False])) == 30


def test_two_numbers_are_one_recording():
    assert metrics.rate_error_bpm(60, 63) == 3


def test_unsigned_integers_do_not_wrap_round():
    assert metrics.rmse(np.array([1, 3], np.uint8), np.array([2, 4], np.uint8)) == 1
