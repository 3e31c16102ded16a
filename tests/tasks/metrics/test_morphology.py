import numpy as np
import pytest
from pytest import approx

from tasks.metrics import morphology

BEAT_S = {
    "p_on": 0.10,
    "p_peak": 0.15,
    "p_off": 0.20,
    "qrs_on": 0.26,
    "r_peak": 0.30,
    "qrs_off": 0.35,
    "t_peak": 0.55,
    "t_off": 0.66,
}
MARKS = {name: time_s + np.array([0.0, 0.9]) for name, time_s in BEAT_S.items()}
FEATURES = np.array([[0.9, 0.09, 0.40, 0.29, 0.10, 0.16, 1.0, -0.3, 0.15, -0.2]])


def test_the_ten_features_of_a_drawn_beat():
    corners_s = [0.10, 0.15, 0.20, 0.26, 0.30, 0.33, 0.35, 0.45, 0.55, 0.66]
    levels_mv = [0, 0.15, 0, 0, 1, -0.3, 0, 0, -0.2, 0]
    ecg = 0.5 + np.interp(np.arange(1800) / 1000 % 0.9, corners_s, levels_mv)
    assert morphology.event_features(ecg, 1000, MARKS)[:1] == approx(FEATURES, abs=0.002)


@pytest.mark.parametrize(("feature", "weight"), list(enumerate([2, 1, 1, 1, 1, 1, 2, 2, 1, 1])))
def test_wed_of_one_halved_feature(feature, weight):
    ours = FEATURES.copy()
    ours[0, feature] /= 2
    assert morphology.wed(FEATURES, ours) == approx(100 * 0.5**2 * weight / 13)


def test_an_absent_wave_costs_as_much_as_an_inverted_one_unless_it_is_truly_absent():
    absent, inverted = FEATURES.copy(), FEATURES.copy()
    absent[0, 9], inverted[0, 9] = np.nan, 0.2
    assert morphology.wed(FEATURES, absent) == approx(100 / 13)
    assert morphology.wed(FEATURES, inverted) == approx(100 / 13)
    assert morphology.wed(absent, absent) == 0
    assert morphology.wed(absent, np.nan * absent) == 100


def test_qt_error_of_one_long_and_one_missed_beat():
    ours = {name: times[:1] + 0.03 * (name == "t_off") for name, times in MARKS.items()}
    assert morphology.qt_error_pct(MARKS, ours, 0.9) == approx(100 * (30 + 150) / 2 / 900)
