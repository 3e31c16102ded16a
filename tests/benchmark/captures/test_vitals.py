from dataclasses import replace

import numpy as np
import pytest

from benchmark.captures.inspection import capture_warnings
from benchmark.captures.vitals import vitals
from benchmark.datasets.folder import Folder
from benchmark.formats.radars.capture import Capture
from benchmark.radar import Radar
from benchmark.simulation import DEFAULT_RIG, EASY, simulate


def warnings_about(radar, **facts):
    return " ".join(capture_warnings(Capture(radar, "test", **facts), vitals(radar)))


@pytest.mark.parametrize(("heart", "breaths"), [(55, 10), (95, 20)])
def test_rates_and_range_of_a_simulated_person(heart, breaths):
    conditions = replace(EASY, heart_rate_bpm=heart, breaths_per_min=breaths, distance_m=0.9)
    radar = simulate(1, 20, DEFAULT_RIG, conditions).radar
    found = vitals(radar)
    assert found.range_m == pytest.approx(0.9, abs=0.05)
    assert found.breathing_per_min == pytest.approx(breaths, abs=1)
    assert found.heart_rate_bpm == pytest.approx(heart, abs=4)
    assert warnings_about(radar) == ""


@pytest.mark.parametrize("noise", [0.0, 0.1])
def test_an_empty_room_has_no_rates(noise):
    echo = 5 + noise * np.random.default_rng(0).normal(size=(2000, 2)) @ [1, 1j]
    radar = Radar.from_iq(echo, 100, 60e9)
    assert vitals(radar).breathing_per_min is None
    assert "no one seems to be in view" in warnings_about(radar)


def test_clipping_slowness_and_shortness_are_named():
    said = warnings_about(Radar.from_iq(np.exp(0.2j * np.arange(100)), 20, 60e9), clipped_pct=3)
    assert all(words in said for words in ("3 % of the samples", "too slow for SCG", "too short"))


def test_a_slow_radar_shows_the_pulse_and_breathing_alone_leaves_the_rate_unsure():
    times_s = np.arange(1200) / 20
    breath_m = 2e-3 * np.sin(2 * np.pi * 0.25 * times_s)
    breath_m += np.random.default_rng(0).normal(0, 2e-6, len(times_s))
    pulse_m = 1e-4 * np.sin(np.pi * 1.4 * times_s) ** 4
    found = vitals(Radar.from_motion(breath_m + pulse_m, 20, 60e9))
    assert found.heart_rate_sure and found.heart_rate_bpm == pytest.approx(84, abs=2)
    assert "may well be wrong" in warnings_about(Radar.from_motion(breath_m, 20, 60e9))


def test_on_real_radar_a_heart_rate_that_is_called_sure_is_right(real_data):
    folder, errors_bpm = Folder(real_data("bgt60")), []
    for recording in map(folder.load, folder.items()):
        if (found := vitals(recording.radar)).heart_rate_sure:
            errors_bpm.append(found.heart_rate_bpm - 60 / np.median(np.diff(recording.beats)))
    assert len(errors_bpm) >= 15 and np.abs(errors_bpm).max() <= 5


def test_the_narrow_breathing_peak_of_a_night_is_not_missed():
    times_s = np.arange(100_000) / 5
    motion_m = 2e-3 * np.sin(2 * np.pi * 0.25 * times_s) + 1e-4 * np.sin(2 * np.pi * 0.1 * times_s)
    assert vitals(Radar.from_motion(motion_m, 5, 60e9)).breathing_per_min == pytest.approx(
        15, abs=0.1
    )
