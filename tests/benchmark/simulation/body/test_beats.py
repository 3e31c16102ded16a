import numpy as np
import pytest

from benchmark.dsp.beat_series import true_pauses
from benchmark.simulation import BeatSeries, Conditions, simulate, simulate_heart

CLEAN = Conditions(variability=0)
WITH_PAUSE = np.r_[0.5 + 0.8 * np.arange(6), 14.5 + 0.8 * np.arange(6)]


def during(heart, start_s, end_s):
    return heart.wall.translation_m[round(500 * start_s) : round(500 * end_s), 2]


def test_the_heart_beats_at_the_given_times_that_lie_in_the_recording():
    recording = simulate(1, 3, beats=[-40.0, -0.3, 0.5, 1.1, 2.4, 3.2, 90.0])
    assert recording.beats.tolist() == [0.5, 1.1, 2.4]
    assert recording.fiducials["AO"] - recording.beats == pytest.approx(0.07, abs=0.06)


@pytest.mark.parametrize("seed", range(3))
def test_the_chest_is_still_in_a_pause_and_the_next_beat_is_plausible(seed):
    heart = simulate_heart(seed, 19, CLEAN, WITH_PAUSE)
    usual_m = np.ptp(during(heart, 3.5, 4.3))
    assert np.ptp(during(heart, 5.5, 14.0)) < 1e-3 * usual_m
    assert 1 < np.ptp(during(heart, 14.3, 15.1)) / usual_m < 1.5
    systoles_s = heart.fiducials["AC"] - heart.beats
    assert 1 < systoles_s[6] / systoles_s[4] < 1.25


def test_systole_shortens_to_fit_a_fast_run():
    beats = np.cumsum([0.9] * 12 + [0.33] * 14)
    heart = simulate_heart(1, 16, CLEAN, beats)
    qt_s = heart.waves["t_off"] - heart.waves["qrs_on"]
    assert qt_s[-1] / qt_s[11] == pytest.approx(np.cbrt(0.33 / 0.9))  # Fridericia's law


def test_a_ventricular_beat_is_wide_and_only_an_atrial_kick_has_a_p_wave():
    times_s = [0.5, 1.3, 1.8, 2.9]
    waves = simulate_heart(1, 4, beats=BeatSeries(times_s, [0, 0, 1, 0])).waves
    assert np.isnan(waves["p_peak"]).tolist() == [False, False, True, False]
    assert np.argmax(waves["qrs_off"] - waves["qrs_on"]) == 2
    waves = simulate_heart(1, 4, beats=BeatSeries(times_s, atrial_kick=[0, 1, 1, 1])).waves
    assert np.isnan(waves["p_peak"]).tolist() == [True, False, False, False]
    waves = simulate_heart(1, 4, Conditions(atrial_fibrillation=True), times_s).waves
    assert np.isnan(waves["p_peak"]).all()


@pytest.mark.parametrize(
    ("beats", "message"),
    [
        ([], "two or more"),
        ([[1, 2], [3, 4]], r"shape \(2, 2\)"),
        (["a", "b"], "must be numbers"),
        ([1, np.nan, 3], r"beats\[1\] is NaN"),
        ([0.8, 0.82, 0.79], "cumulative sum"),
        ([1, 3, 2], r"beats\[1\] is 3 and the next is 2"),
        ([0, 800, 1600], "milliseconds"),
        ([100, 101], "none lies in the recording"),
    ],
)
def test_a_bad_series_is_refused_with_its_cause(beats, message):
    with pytest.raises(ValueError, match=message):
        simulate_heart(1, 4, beats=beats)


@pytest.mark.parametrize("flags", [[True], [0, 2], ["N", "V"]])
def test_flags_must_be_one_boolean_a_beat(flags):
    with pytest.raises(ValueError, match="ventricular must hold True or False for each of the 2"):
        BeatSeries([1, 2], ventricular=flags)


@pytest.mark.parametrize("pause_s", [2, 8])
def test_a_pause_as_a_condition_lies_in_the_middle_and_its_ecg_confirms_it(pause_s):
    heart = simulate_heart(1, 12, Conditions(individuality=0.5, pause_s=pause_s))
    (at,) = np.flatnonzero(true_pauses(heart.beats, heart.ecg))
    assert np.diff(heart.beats)[at] == pytest.approx(pause_s)
    assert heart.beats[at : at + 2].mean() == pytest.approx(6, abs=0.6)
