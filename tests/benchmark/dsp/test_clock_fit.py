import numpy as np
import pytest

from benchmark.dsp import clock_fit
from benchmark.dsp.clock_fit import fit_clock, obstacle_to_fit
from benchmark.radar import Radar
from benchmark.simulation import NORMAL, Rig, simulate
from benchmark.simulation.sensor.rigs import antenna_rows
from tests.benchmark.dsp.chests import chest, rhythm


@pytest.mark.parametrize(
    ("radar_s", "reference_s", "origin_s", "drift_ppm"),
    [
        ((0, 120), (0, 120), 0.0, 0),
        ((30, 150), (0, 130), -7.3, 800),
        ((200, 290), (0, 400), 1.7e9, -5500),
        ((0, 400), (250, 340), 12.0, 300),
    ],
)
def test_it_finds_a_known_clock_whichever_ran_longer(radar_s, reference_s, origin_s, drift_ppm):
    beats = rhythm(400)
    radar = chest(beats - radar_s[0], radar_s[1] - radar_s[0])
    seen = beats[(beats > reference_s[0]) & (beats < reference_s[1])] - radar_s[0]
    fit = fit_clock(radar, (1 + drift_ppm / 1e6) * seen + origin_s)
    assert not fit.doubt and fit.drift_ppm == pytest.approx(drift_ppm, abs=120)
    assert fit.origin_s == pytest.approx(origin_s, abs=0.06)


def test_a_recording_longer_than_the_first_search_is_fitted_whole(monkeypatch):
    monkeypatch.setattr(clock_fit, "FIRST_SPAN_S", 60.0)
    beats = rhythm(900)
    fit = fit_clock(chest(beats, 900), 1.00234 * beats + 5)
    assert not fit.doubt and fit.drift_ppm == pytest.approx(2340, abs=15)
    assert fit.origin_s == pytest.approx(5, abs=0.04)


def test_a_simulated_person_is_aligned_to_within_the_convention():
    person = simulate(1, 60, Rig(rate_hz=100.0, antennas=antenna_rows(2), range_bins=4), NORMAL)
    fit = fit_clock(person.radar, 1.001 * person.beats + 2.5)
    assert not fit.doubt and fit.origin_s == pytest.approx(2.5, abs=0.15)
    assert fit.drift_ppm == pytest.approx(1000, abs=300)


def test_a_given_drift_is_kept():
    beats = rhythm(60)
    fit = fit_clock(chest(beats, 60), 1.03 * beats + 1, drift_ppm=30_000)
    assert fit.drift_ppm == 30_000 and fit.origin_s == pytest.approx(1, abs=0.04)


@pytest.mark.parametrize("duration_s", [15, 60])
def test_it_is_not_sure_of_another_heart_at_the_same_rate(duration_s):
    radar = chest(rhythm(duration_s), duration_s)
    assert all(fit_clock(radar, rhythm(duration_s, seed)).doubt for seed in range(1, 11))


def test_it_is_not_sure_of_a_pacemaker_or_of_a_radar_that_sees_nothing():
    paced = np.arange(0.3, 60, 0.8)
    assert fit_clock(chest(paced, 60), paced).doubt
    assert fit_clock(Radar.from_iq(np.ones(3000), 50, 60e9), rhythm(60)).doubt


def test_it_is_not_sure_of_a_clock_that_jumps():
    beats = rhythm(200)
    fit = fit_clock(chest(beats, 200), beats + 2.0 * (beats > 140))
    assert "2.0 s away" in fit.doubt


def test_too_little_to_fit_is_named():
    beats = rhythm(60)
    assert "lasts 5.0 s" in obstacle_to_fit(chest(beats, 5), beats)
    assert "has 4 beats" in obstacle_to_fit(chest(beats, 60), beats[:4])
    assert "5 frames/s" in obstacle_to_fit(Radar.from_iq(np.ones(300), 5, 60e9), beats)
