import numpy as np
import pytest
from pytest import approx
from scipy import stats

from leaderboard.standings.coverage import SHAPES, simulate
from leaderboard.standings.paired import (
    behind,
    contrast,
    difference_interval,
    rank_ranges,
    subjects_needed,
)

CONTROL = np.array([96.0, 150, 118, 131, 109, 140, 125, 102])


@pytest.mark.parametrize(
    ("subjects", "verdict", "needed"),
    [(1, "unclear", 5), (2, "unclear", 5), (4, "unclear", 5), (5, "better", None)],
)
def test_a_large_win_on_everyone_takes_five_people(subjects, verdict, needed):
    found = contrast(np.full(subjects, 1.5), CONTROL[:subjects], sign=1)
    assert (found.verdict, found.wins, found.subjects_needed) == (verdict, subjects, needed)
    assert found.difference == approx(1.5 - CONTROL[:subjects].mean())


def test_the_direction_of_the_metric_decides_between_better_and_worse():
    verdicts = [contrast(CONTROL / 2, CONTROL, sign).verdict for sign in (1, -1)]
    assert verdicts == ["better", "worse"]


def test_one_failure_in_eight_does_not_hide_a_large_lead():
    assert contrast(np.array([20, 30, 25, 40, 150, 35, 60, 45.0]), CONTROL, 1).verdict == "better"


def test_ties_at_the_cap_are_no_evidence():
    capped = np.full(8, 150.0)
    assert contrast(capped, capped, 1).subjects_needed is None
    found = contrast(np.array([150, 150, 150, 150, 9, 9, 9, 9.0]), capped, 1)
    assert (found.verdict, found.wins) == ("unclear", 4)


@pytest.mark.parametrize("subjects", [6, 8, 11])
def test_the_interval_ends_where_scipys_exact_test_starts_to_reject(subjects):
    differences = np.random.default_rng(subjects).lognormal(size=subjects)
    low, high = difference_interval(differences)
    p_values = [
        stats.permutation_test(
            (differences - mean,), np.mean, permutation_type="samples", n_resamples=np.inf
        ).pvalue
        for mean in (low - 1e-6, low + 1e-6, high - 1e-6, high + 1e-6)
    ]
    assert [p <= 0.05 for p in p_values] == [True, False, False, True]


def test_the_people_needed_are_those_of_cohens_table():
    """A paired t-test needs 34 pairs for 80 % power at half a standard deviation."""
    assert subjects_needed(0.5 + stats.zscore(np.arange(8.0), ddof=1)) == 34


def test_eight_subjects_single_out_a_leader_and_a_leading_group_among_twenty_methods():
    levels = np.array([20, 60, 62, 64, *[130] * 16])
    losses = levels + np.random.default_rng(0).normal(0, 10, (8, 20))
    best, worst = rank_ranges(behind(losses))
    assert list(zip(best[:4], worst[:4], strict=True)) == [(1, 1), (2, 4), (2, 4), (2, 4)]
    assert best[4:].min() == 5


@pytest.mark.parametrize(("subjects", "studies"), [(5, 200), (8, 200), (24, 10), (100, 10)])
@pytest.mark.parametrize("shape", SHAPES)
def test_ranges_and_verdicts_keep_their_error_rates(shape, subjects, studies):
    """The limits allow for the few studies of this test; docs/statistics.md has more."""
    rates, few = simulate(shape, subjects, studies), studies < 100
    assert min(rates.equal_covered, rates.unequal_covered) >= (0.85 if few else 0.93)
    assert max(rates.false_better, rates.false_worse) <= (0.09 if few else 0.04)
    assert rates.width < {5: 16, 8: 13, 24: 7, 100: 3}[subjects]


def test_no_rival_may_be_first_when_the_leader_surely_is():
    """Only the leader's own tests succeed, as happens with few subjects and many rivals."""
    standing = np.zeros((4, 4), int)
    standing[0, 1:] = -1
    assert np.transpose(rank_ranges(standing)).tolist() == [[1, 1], [2, 4], [2, 4], [2, 4]]
    assert np.transpose(rank_ranges(-standing)).tolist() == [[4, 4], [1, 3], [1, 3], [1, 3]]
