from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

from benchmark.dsp.hrv import hrv_windows
from benchmark.errors import InputError, InvalidOutput
from benchmark.recording import Recording, References
from benchmark.task import Case
from methods.mean_hrv import MeanHrv
from tasks.hrv import Hrv


def alternating(*rmssds_ms):
    """One minute for each RMSSD, at 60 bpm. The first beat comes at 0.2 s."""
    steps_s = np.repeat(rmssds_ms, 60) / 2000 * np.tile([-1, 1], 30 * len(rmssds_ms))
    return 0.2 + np.r_[0, np.cumsum(1 + steps_s)]


TRUE = alternating(40, 80)


def case(beats, unreadable=None, true=TRUE):
    (trial,) = Hrv().trials(References(121.0, beats=true), np.random.default_rng(0))
    prediction = beats if unreadable is None else Hrv().with_unreadable(beats, unreadable)
    return Case(prediction, trial.reference)


def scores(*arguments, **options):
    return Hrv().score([case(*arguments, **options)])


def test_the_error_is_the_mean_over_minutes():
    assert scores(TRUE)["rmssd_error_ms"] == scores(TRUE)["sdnn_error_ms"] == 0
    result = scores(alternating(30, 100))
    assert result["rmssd_error_ms"] == approx((10 + 20) / 2)
    assert result["sdnn_error_ms"] == approx(15 / 2 * np.sqrt(60 / 59))
    assert result["coverage_pct"] == 100


def test_a_regular_rhythm_is_charged_all_of_the_variability():
    assert scores(alternating(0, 0))["rmssd_error_ms"] == approx((40 + 80) / 2)


@pytest.mark.parametrize("answer_ms", [0, 25, 60, 150])
def test_no_answer_never_costs_less_than_any_answer(answer_ms):
    beats = alternating(answer_ms, answer_ms)
    for silent in (scores(None), scores(np.empty(0)), scores(beats, [[0, 121]])):
        assert silent["rmssd_error_ms"] == approx((50 + 80) / 2) and silent["coverage_pct"] == 0
        assert silent["rmssd_error_ms"] >= scores(beats)["rmssd_error_ms"]


def test_hiding_a_stretch_does_not_remove_it_from_the_reference():
    true = 0.2 + np.r_[0, np.cumsum([1.0] * 40 + [0.95, 1.05] * 10)]
    rmssd_ms = np.sqrt((50**2 + 19 * 100**2) / 59)
    assert scores(true, [[40.5, 61]], true)["rmssd_error_ms"] == approx(rmssd_ms)


def test_a_gap_is_a_false_pause_unless_it_is_called_unreadable():
    beats = np.delete(TRUE, range(20, 24))
    assert scores(beats)["false_pauses_per_h"] == approx(3600 / 120)
    hidden = scores(beats, [[20, 24]])
    assert hidden["false_pauses_per_h"] == 0
    assert hidden["fibrillation_specificity_pct"] == approx(100 * 115 / 120)


def test_jitter_raises_false_alarms_of_fibrillation():
    steady = 0.2 + 0.75 * np.arange(161)
    jittery = steady + np.random.default_rng(0).normal(0, 0.1, 161)
    assert scores(steady, true=steady)["false_fibrillation_pct"] == 0
    assert scores(jittery, true=steady)["false_fibrillation_pct"] > 90


@pytest.mark.parametrize("true", [TRUE[:40], np.cumsum([0.5, 1.1] * 70)], ids=["short", "bigeminy"])
def test_a_reference_without_a_minute_of_normal_intervals_has_no_trial(true):
    assert Hrv().trials(References(121.0, beats=true), np.random.default_rng(0)) == []


def test_bad_unreadable_stretches_are_an_invalid_output():
    with pytest.raises(InvalidOutput, match="ends before it starts"):
        Hrv().with_unreadable(TRUE, [[5, 2]])


def test_both_bland_altman_plots_have_a_point_a_minute():
    samples = Hrv().samples({"a": [case(alternating(30, 100))]}, {"a": 15.0}, traces=False)
    (sdnn,) = samples.further_bland_altman
    assert (samples.bland_altman.quantity, sdnn.quantity) == ("RMSSD", "SDNN")
    assert samples.bland_altman.bias_ms == approx((-10 + 20) / 2)


@pytest.mark.parametrize("origin_s", [0, 1.7e9])
def test_files_are_scored_on_any_clock(tmp_path, origin_s):
    Hrv().write(origin_s + alternating(40), path := tmp_path / "beats.csv")
    result = Hrv().score([Case(origin_s + alternating(30), Hrv().read_reference(path))])
    assert result["rmssd_error_ms"] == approx(10, abs=0.01)
    Hrv().write(origin_s + TRUE[:30], path)
    with pytest.raises(InputError, match="lacks a minute"):
        Hrv().read_reference(path)


def test_the_control_gives_the_mean_of_the_training_subjects():
    radar, rng = SimpleNamespace(duration_s=60.0), np.random.default_rng(0)
    series = [np.cumsum(0.8 + size * rng.normal(size=74)) for size in (0.01, 0.02, 0.03)]
    control = MeanHrv()
    control.fit([Recording(name, radar, beats=b) for name, b in zip("aab", series, strict=True)])
    given = hrv_windows(control.beats(SimpleNamespace(duration_s=180.0)), 180)
    for name in ("rmssd_ms", "sdnn_ms"):
        each = [getattr(hrv_windows(beats, 60), name)[0] for beats in series]
        assert getattr(given, name) == approx(np.dot(each, [0.25, 0.25, 0.5]), rel=0.01)
