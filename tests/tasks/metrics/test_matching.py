import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tasks.metrics.matching import f1, match, mdr_pct, precision, recall

crowded = st.lists(st.integers(0, 256), max_size=30).map(lambda ticks: np.array(ticks) / 64)


def closest_pairs_first(reference, predicted):
    """The rule itself, one pair at a time."""
    pairs, used_true, used_ours = [], set(), set()
    candidates = [
        (abs(ours - true), true, ours, i, j)
        for i, true in enumerate(reference)
        for j, ours in enumerate(predicted)
    ]
    for distance, true, ours, i, j in sorted(candidates):
        if distance <= 0.15 and i not in used_true and j not in used_ours:
            used_true.add(i)
            used_ours.add(j)
            pairs.append((true, ours))
    return sorted(pairs)


def pairs_of(reference, predicted):
    partner = match(reference, predicted)
    return sorted(zip(reference[partner >= 0], predicted[partner[partner >= 0]], strict=True))


@given(crowded, crowded)
def test_matching_agrees_with_taking_the_closest_pair_first(reference, predicted):
    assert pairs_of(reference, predicted) == closest_pairs_first(reference, predicted)


@given(crowded, crowded)
def test_no_predicted_event_is_used_twice(reference, predicted):
    used = [index for index in match(reference, predicted) if index >= 0]
    assert len(used) == len(set(used))


@given(crowded, crowded)
def test_order_does_not_matter(reference, predicted):
    assert pairs_of(reference, predicted) == pairs_of(reference[::-1], np.sort(predicted))


@pytest.mark.parametrize("clock_s", [0.0, 1.0, 86_400.0])
def test_the_tolerance_is_150_ms_inclusive(clock_s):
    reference = clock_s + np.array([1.0, 2.0])
    assert list(match(reference, reference + np.array([0.150, 0.151]))) == [0, -1]


def test_counts_of_three_found_one_missed_and_two_invented():
    reference, predicted = np.array([1.0, 2, 3, 4]), np.array([1.0, 1.5, 2.1, 2.5, 4.01])
    assert recall(reference, predicted) == 3 / 4
    assert precision(reference, predicted) == 3 / 5
    assert f1(reference, predicted) == 2 * 3 / (4 + 5)
    assert mdr_pct(reference, predicted) == 25
    assert recall(reference, predicted, tolerance_s=0.02) == 2 / 4
