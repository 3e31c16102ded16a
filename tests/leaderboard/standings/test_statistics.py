import numpy as np
import pytest
from pytest import approx
from scipy import stats

from leaderboard.standings.statistics import beaten_by, holm, interval, paired_p, shared_ranks

POPULATIONS = {
    "normal": stats.norm(),
    "exponential": stats.expon(),
    "log-normal": stats.lognorm(0.7),
    "near a ceiling": stats.beta(5, 1.5),
}


@pytest.mark.parametrize("subjects", [12, 24, 38])
@pytest.mark.parametrize("shape", POPULATIONS)
def test_intervals_cover_the_true_mean_95_times_in_100(shape, subjects):
    population = POPULATIONS[shape]
    studies = population.rvs((1000, subjects), np.random.default_rng(subjects))
    low, high = np.transpose([interval(study) for study in studies])
    coverage = np.mean((low <= population.mean()) & (population.mean() <= high))
    assert 0.93 <= coverage <= 0.975


def test_an_interval_of_even_scores_is_students():
    values = np.linspace(0, 1, 30)
    expected = stats.t.interval(0.95, 29, values.mean(), stats.sem(values))
    assert interval(values) == approx(expected, abs=0.01)


def test_an_interval_stays_within_what_was_seen():
    assert interval(np.array([150.0] * 5)) == (150, 150)
    low, high = interval(np.array([150, 150, 150, 150, 20.0]))
    assert 20 <= low < high <= 150


@pytest.mark.parametrize(("subjects", "tolerance"), [(10, 1e-12), (16, 0.015)])
def test_p_values_agree_with_scipys_exact_ones(subjects, tolerance):
    differences = np.random.default_rng(1).normal(0.3, 1, (subjects, 3))
    exact = stats.permutation_test(
        (differences,), np.mean, permutation_type="samples", n_resamples=np.inf, axis=0
    )
    assert paired_p(differences) == approx(exact.pvalue, abs=tolerance)


def test_holm_by_arithmetic():
    assert holm(np.array([0.04, 0.01, 0.03, 0.6])) == approx([0.09, 0.04, 0.09, 0.6])


@pytest.mark.parametrize("subjects", [8, 12])
def test_two_equal_methods_are_told_apart_5_times_in_100_at_most(subjects):
    rng = np.random.default_rng(0)
    studies = rng.lognormal(size=(2000, subjects, 1)) * rng.lognormal(0, 0.5, (2000, subjects, 2))
    rate = np.mean(
        [shared_ranks(beaten_by(s[:, s.mean(axis=0).argsort()]))[1] - 1 for s in studies]
    )
    assert 0.03 < rate < 0.06


def test_among_eight_equals_5_boards_in_100_at_most_show_any_difference():
    studies = np.random.default_rng(0).lognormal(size=(600, 12, 8))
    rate = np.mean([beaten_by(study).any() for study in studies])
    assert rate < 0.05


def test_twelve_subjects_can_tell_fourteen_methods_apart():
    losses = np.arange(14.0) + np.random.default_rng(0).random((12, 14))
    assert shared_ranks(beaten_by(losses)) == list(range(1, 15))


def test_no_two_holders_of_a_rank_can_be_told_apart():
    beaten = np.zeros((4, 4), bool)
    beaten[2, 1] = beaten[3, 0] = True
    assert shared_ranks(beaten) == [1, 1, 3, 3]
