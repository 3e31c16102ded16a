from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from benchmark.errors import InputError, InvalidOutput
from benchmark.numerics.interpolation import sample_at
from benchmark.task import Case
from tasks.sync import Sync
from tests.toy import Toy, notes, run_toy, write_plugin


@pytest.fixture
def trials(truth):
    rng = np.random.default_rng(0)
    return [trial for _ in range(5) for trial in Sync().trials(truth, rng)]


def test_the_ecg_clock_is_the_radar_clock_plus_the_offset(trials, truth):
    for trial in trials:
        (given,) = trial.inputs
        radar_times_s = given.times_s - trial.reference
        assert np.allclose(given.values, sample_at(truth.ecg.values, given.rate_hz, radar_times_s))
        assert np.allclose(trial.truth.ecg.times_s, radar_times_s)


def test_only_the_content_of_the_ecg_tells_the_offset(trials):
    given = [trial.inputs[0] for trial in trials]
    assert len({(ecg.start_s, ecg.values.shape) for ecg in given}) == 1
    assert all(ecg.values.base is None for ecg in given)
    assert len({trial.reference for trial in trials}) == 5


def test_offsets_fill_the_range(truth):
    rng = np.random.default_rng(0)
    offsets = [trial.reference for _ in range(300) for trial in Sync().trials(truth, rng)]
    assert np.quantile(offsets, [0, 0.5, 1]) == approx([-2, 0, 2], abs=0.2)


def test_a_recording_too_short_for_the_range_has_no_trial(truth):
    assert Sync().trials(replace(truth, duration_s=6.0), np.random.default_rng(0)) == []


def test_rows_pair_in_order_and_a_missing_one_costs_the_cap():
    case = Case(np.array([0.55, -0.9]), np.array([0.5, -1.0, 1.5]))
    expected = {"offset_error_ms": (50 + 100 + 4000) / 3, "within_50ms_pct": 100 / 3}
    assert Sync().score([case]) == approx(expected)


def test_surplus_rows_are_refused():
    with pytest.raises(InputError, match="2 offsets"):
        Sync().score([Case(np.zeros(2), np.zeros(1))])


@pytest.mark.parametrize("output", [np.nan, [1, 2], None])
def test_an_offset_is_one_finite_number(output):
    with pytest.raises(InvalidOutput):
        Sync().accept(output, 100.0)


def test_milliseconds_are_named(trials):
    assert "milliseconds" in Sync().problems(740.0, trials[0])[0]


REMEMBERS = """
class Remembers(Method):
    name = "remembers"
    def offset(self, radar, ecg):
        note(ecg.values.tobytes().hex())
        return 0.0
"""


def test_a_memory_on_disk_never_sees_two_crops_of_one_ecg(tmp_path, only_controls):
    plugin, toy = write_plugin(tmp_path, REMEMBERS), Toy()
    for seed in (0, 1):
        run_toy(tmp_path, [plugin], toy, tasks=["sync"], seed=seed)
    crops, tested = notes(tmp_path), len(toy.seeds) - 2
    assert len(crops) == 2 * 2 * tested, "each seed asks with the own radar and with another's"
    assert len(set(crops)) == tested
