"""What no method can gain by, in the tasks that rank on event times."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from benchmark.recording import References
from benchmark.task import Case
from tasks.beats import Beats
from tasks.fiducials import Fiducials

pytestmark = pytest.mark.parametrize("task", [Beats(), Fiducials()], ids=lambda task: task.name)

rhythms = st.lists(
    st.tuples(st.floats(0.65, 1.3), st.floats(-0.3, 0.3), st.booleans()), min_size=4, max_size=30
)


def unpacked(rhythm):
    intervals, errors, chosen = map(np.array, zip(*rhythm, strict=True))
    true = np.cumsum(intervals)
    return true, true + errors, chosen


def error(task, true, ours):
    (trial,) = task.trials(References(true[-1] + 1, beats=true, fiducials={"AO": true}), None)
    prediction = ours if task.name == "beats" else {"AO": ours}
    return task.score([Case(prediction, trial.reference)])[task.metrics[0].name]


@given(rhythms)
def test_dropping_beats_never_pays_however_wrong_they_were(task, rhythm):
    true, ours, kept = unpacked(rhythm)
    assert error(task, true, ours[kept]) >= error(task, true, ours) - 1e-9


@given(rhythms)
def test_doubling_beats_never_pays(task, rhythm):
    true, ours, doubled = unpacked(rhythm)
    assert error(task, true, np.append(ours, ours[doubled])) >= error(task, true, ours) - 1e-9


def test_each_step_of_jitter_costs_more(task):
    rng = np.random.default_rng(0)
    true, noise = np.cumsum(rng.uniform(0.7, 1.1, 200)), rng.normal(size=200)
    errors = [error(task, true, true + size_s * noise) for size_s in (0, 0.003, 0.03, 0.1, 0.3)]
    assert (np.diff(errors) > 0).all()


def test_a_hail_of_guesses_is_no_better_than_one_a_beat(task):
    true = np.cumsum(np.random.default_rng(0).uniform(0.7, 1.1, 3000))
    errors = [error(task, true, np.arange(0, true[-1], gap_s)) for gap_s in (0.9, 0.45, 0.3, 0.05)]
    assert min(errors) > 0.97 * errors[0]


@given(rhythms, st.integers(0, 86_400))
def test_shifting_both_changes_nothing(task, rhythm, shift_s):
    true, ours, _ = (np.round(part * 1024) / 1024 for part in unpacked(rhythm))
    assert error(task, true + shift_s, ours + shift_s) == approx(error(task, true, ours))


@given(rhythms)
def test_order_changes_nothing(task, rhythm):
    true, ours, _ = unpacked(rhythm)
    assert error(task, true, ours[::-1]) == error(task, true, ours)
