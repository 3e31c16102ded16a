import numpy as np
import pytest

from benchmark.ladders.events import distances_s, interval_errors_s, rms_ms
from benchmark.ladders.summaries import summarise

BEATS = np.cumsum(np.random.default_rng(0).uniform(0.85, 0.95, 40))


@pytest.mark.parametrize("delay_s", [-0.1, 0.0, 0.3, 0.45, 0.6])
def test_a_constant_delay_of_any_size_costs_no_interval_error(delay_s):
    assert interval_errors_s(BEATS, BEATS + delay_s) == pytest.approx(np.zeros(39))


def test_a_missed_mark_costs_nothing_and_a_late_one_is_not_capped():
    marks = BEATS + 0.2 * (np.arange(40) == 10)
    errors_s = interval_errors_s(BEATS, np.delete(marks, 20))
    assert np.flatnonzero(np.isnan(errors_s)).tolist() == [19, 20]
    assert rms_ms(errors_s) == pytest.approx(200 * np.sqrt(2 / 37))


def test_no_marks_give_no_figure():
    assert np.isnan(rms_ms(interval_errors_s(BEATS, np.empty(0))))
    assert np.isinf(distances_s(BEATS, np.empty(0))).all()


@pytest.mark.parametrize(
    ("statistic", "expected"),
    [("mean", 4), ("lowest", 1), ("highest", 9), ("subjects-median", 2), ("median", 1)],
)
def test_subjects_count_alike_unless_their_beats_are_pooled(statistic, expected):
    subjects = [np.ones(10), np.array([1.0, 3.0]), np.array([9.0])]
    assert summarise(subjects, statistic) == (expected, None, None)


def test_many_beats_of_few_subjects_do_not_narrow_a_pooled_interval():
    value, low, high = summarise([np.full(200, float(level)) for level in range(7)], "median")
    assert low <= 1 < value < 5 <= high


def test_a_share_of_none_has_the_exact_binomial_interval():
    expected = (0, 0, 100 * (1 - 0.025 ** (1 / 15)))
    assert summarise([np.zeros(1)] * 15, "share") == pytest.approx(expected, abs=1e-3)
