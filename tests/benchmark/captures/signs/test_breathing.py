from dataclasses import replace

import numpy as np
import pytest

from benchmark.captures.signs.breathing import breathing_rates
from benchmark.formats.radars.reader import read_capture
from benchmark.radar import Radar
from benchmark.simulation import NORMAL, Rig, simulate

TIMES_S = np.arange(2400) / 20
BREATH_M = 2e-3 * np.sin(2 * np.pi * np.cumsum(np.where(TIMES_S < 60, 6, 24) / 60) / 20)


def test_it_follows_a_change_of_rate_despite_a_change_of_posture():
    shift_m = 0.02 * np.clip(TIMES_S - 90, 0, 1)
    times_s, rates = breathing_rates(Radar.from_motion(BREATH_M + shift_m, 20, 60e9))
    assert rates[times_s <= 45] == pytest.approx(6, abs=0.5)
    assert rates[times_s >= 75] == pytest.approx(24, abs=0.5)


@pytest.mark.parametrize(("seed", "per_min"), [(21, 9), (22, 16), (23, 25)])
def test_it_finds_the_rate_of_a_simulated_person(seed, per_min):
    person = replace(NORMAL, breaths_per_min=per_min, breathing_irregularity=0.3)
    radar = simulate(seed, 40, Rig(rate_hz=20, range_bins=4, antennas=((0, 0),)), person).radar
    assert np.nanmedian(breathing_rates(radar)[1]) == pytest.approx(per_min, rel=0.06)


def test_it_gives_no_rate_for_noise_a_bare_heartbeat_or_lost_frames():
    noise = Radar.from_iq(np.random.default_rng(0).normal(size=(2400, 2)) @ [1, 1j], 20, 60e9)
    heart = Radar.from_motion(1e-4 * np.sin(2 * np.pi * 1.2 * TIMES_S), 20, 60e9)
    gappy = Radar.from_iq(np.exp(1e3j * BREATH_M) * (TIMES_S % 3 < 2), 20, 60e9)
    for radar in (noise, heart, gappy):
        assert np.isnan(breathing_rates(radar)[1]).all()


def test_it_agrees_with_acconeers_own_processor(real_data):
    radar = read_capture(real_data("captures") / "acconeer/a121-breathing-sitting.h5").radar
    assert np.nanmedian(breathing_rates(radar)[1]) == pytest.approx(18.7, abs=0.5)
