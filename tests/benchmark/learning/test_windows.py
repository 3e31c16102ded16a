import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from benchmark.learning.windows import draw_starts, through_windows, windows_at


def test_a_window_past_either_end_is_filled_with_zeros():
    windows = windows_at(np.arange(1.0, 6.0)[:, None], np.array([-2, 3]), 4)
    assert windows[:, 0].tolist() == [[0, 0, 1, 2], [4, 5, 0, 0]]


@given(st.integers(1, 400), st.integers(2, 64))
def test_windows_passed_on_unchanged_join_to_the_signal(samples, length):
    values = np.random.default_rng(0).normal(size=(samples, 2))
    assert np.allclose(through_windows(lambda w: w, values, length, batch=3), values)


def test_windows_that_disagree_are_joined_without_a_step():
    def alternate(windows):
        return np.ones_like(windows) * (np.arange(len(windows)) % 2)[:, None, None]

    joined = through_windows(alternate, np.zeros((500, 1)), 100)
    assert np.ptp(joined) > 0.99
    assert np.abs(np.diff(joined, axis=0)).max() < 0.07


def test_signals_are_drawn_by_their_length_and_windows_stay_inside():
    drawn = draw_starts([100, 300], 50, 2000, np.random.default_rng(0))
    assert abs(np.mean([signal for signal, _ in drawn]) - 0.75) < 0.03
    assert max(start[0] for signal, start in drawn if signal == 0) == 50
