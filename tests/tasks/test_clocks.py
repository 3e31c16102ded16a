"""Fitted clocks, and the delay that the calibrated track finds for every task."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from benchmark.plugins.discovery import find_tasks
from benchmark.recording import References
from benchmark.task import Case
from tasks.beats import Beats
from tasks.ecg import Ecg
from tasks.fiducials import Fiducials
from tasks.scg import Scg
from tasks.sync import Sync

BEATS = np.cumsum(np.random.default_rng(0).uniform(0.8, 1.1, 40))


def beats_case(predicted, clock):
    (trial,) = Beats().trials(References(45.0, beats=BEATS, clock=clock), None)
    return Case(predicted, trial.reference)


def test_only_intervals_and_rates_run_on_a_fitted_clock():
    tasks = find_tasks().items()
    free = {name for name, task in tasks if not task.needs_shared_clock}
    assert free == {"beats", "hrv", "rate", "rhythm"}


def test_on_a_fitted_clock_each_recording_has_a_delay_of_its_own():
    fitted, shared = (
        Beats().score([beats_case(BEATS + 0.29, clock), beats_case(BEATS - 0.2, clock)])
        for clock in ("fitted", "shared")
    )
    assert (fitted["f1"], fitted["interval_error_ms"]) == approx((1, 0), abs=1e-6)
    assert shared["f1"] == 0


def test_that_delay_stops_at_300_ms():
    steady = np.arange(1.0, 40.0)
    (trial,) = Beats().trials(References(45.0, beats=steady, clock="fitted"), None)
    assert Beats().score([Case(steady + 0.48, trial.reference)])["f1"] == 0


def test_it_is_one_delay_and_mends_no_interval():
    jittered = BEATS + 0.2 + 0.02 * (np.arange(len(BEATS)) % 2)
    assert Beats().score([beats_case(jittered, "fitted")])["interval_error_ms"] == approx(20)
    assert Beats().score([beats_case(None, "fitted")])["interval_error_ms"] == 150


def late(task, trial, delay_s):
    """A perfect answer from a radar whose events are `delay_s` late."""
    if task.name == "sync":
        return trial.reference - delay_s
    true = getattr(trial.truth, task.output)
    if task.name == "fiducials":
        return {point: times + delay_s for point, times in true.items()}
    return replace(true, start_s=delay_s)


@pytest.mark.parametrize("delay_s", [-0.29, 0.0, 0.0413, 0.29])
@pytest.mark.parametrize("task", [Ecg(), Scg(), Fiducials(), Sync()], ids=lambda task: task.name)
def test_calibration_finds_the_delay_and_takes_it_off(task, delay_s, truth):
    (trial,) = task.trials(truth, np.random.default_rng(0))
    prediction = late(task, trial, delay_s)
    found_s = task.estimate_delay_s([Case(prediction, trial.reference)])
    assert found_s == approx(delay_s, abs=5e-4)
    first = task.metrics[0]
    score = task.score([Case(task.advance(prediction, found_s), trial.reference)])[first.name]
    assert score == approx(int(first.better == "higher"), abs=0.01)
    assert not task.subtracts_delay


def test_advancing_a_waveform_opens_no_gap_that_would_void_a_window(truth):
    (trial,) = Ecg().trials(truth, None)
    values = np.roll(truth.ecg.values, round(0.2 * truth.ecg.rate_hz), axis=0)
    moved = Ecg().advance(replace(truth.ecg, values=values), 0.2)
    assert Ecg().score([Case(moved, trial.reference)])["correlation"] > 0.95


@pytest.mark.parametrize("task", [Ecg(), Scg(), Fiducials(), Sync()], ids=lambda task: task.name)
def test_no_answer_gives_no_delay(task, truth):
    (trial,) = task.trials(truth, np.random.default_rng(0))
    assert task.estimate_delay_s([]) == task.estimate_delay_s([Case(None, trial.reference)]) == 0


def test_an_offset_that_is_a_beat_wrong_is_no_delay():
    assert Sync().estimate_delay_s([Case(1.3, 0.5)]) == 0
