import numpy as np
import pytest
from pytest import approx

from tasks.metrics.delay import constant_delay_s


def recording(rng, period_s, delay_s):
    true = np.cumsum(rng.normal(period_s, 0.03, 60))
    found = (true + rng.normal(delay_s, 0.01, 60))[rng.random(60) > 0.2]
    return true, np.sort(np.append(found, rng.uniform(0, true[-1], 10)))


@pytest.mark.parametrize("delay_s", [-0.2, 0.0, 0.09, 0.45, 0.7, 0.95])
@pytest.mark.parametrize("periods_s", [[0.9], [0.6, 0.8, 1.1]])
def test_any_point_of_the_cycle_is_found_among_misses_and_inventions(delay_s, periods_s):
    rng = np.random.default_rng(0)
    pairs = [recording(rng, period_s, delay_s) for period_s in periods_s]
    assert constant_delay_s(pairs) == approx(delay_s, abs=0.005)


def test_a_few_recordings_with_offsets_of_their_own_do_not_move_it():
    rng = np.random.default_rng(0)
    pairs = [recording(rng, 0.8, delay_s) for delay_s in [0.18, 0.2, 0.2, 0.22, 0.6, -0.3, 1.3]]
    assert constant_delay_s(pairs) == approx(0.2, abs=0.01)


def test_a_perfectly_steady_rhythm_takes_the_shortest_delay():
    true = np.arange(1.0, 30.0)
    assert constant_delay_s([(true, np.arange(40) + 0.3)]) == approx(0.3)


def test_silence_has_no_delay():
    assert constant_delay_s([(np.arange(9.0), np.empty(0))]) == 0
