import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmark.datasets.folds import Fold, subject_folds
from benchmark.profiles import PROFILES


@given(st.lists(st.text(max_size=3), min_size=1), st.sampled_from(PROFILES), st.integers(0, 99))
def test_each_subject_is_tested_once_and_never_trains_its_own_fold(subjects, profile, seed):
    folds = subject_folds(subjects, profile, seed)
    assert sorted(name for fold in folds for name in fold.test) == sorted(set(subjects))
    for fold in folds:
        assert set(fold.training) == set(subjects) - set(fold.test)
    assert folds == subject_folds(reversed(subjects), profile, seed)


def test_the_paper_profile_leaves_one_subject_out():
    assert [len(fold.test) for fold in subject_folds("abcde", "paper", 0)] == [1] * 5


def test_a_dataset_cannot_put_a_subject_on_both_sides():
    with pytest.raises(ValueError, match="both sides of a fold: b"):
        Fold(("a", "b"), ("b", "c"))
