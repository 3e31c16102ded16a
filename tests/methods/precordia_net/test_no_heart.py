import numpy as np
import pytest

from benchmark import Radar
from benchmark.datasets.real.iwr1443 import Iwr1443
from benchmark.simulation import Conditions, simulate, simulate_heart
from benchmark.simulation.body.vibration import WallMotion
from benchmark.simulation.scene import observe
from benchmark.simulation.sensor.rigs import DEFAULT_RIG
from methods.precordia_net import PrecordiaNet
from tasks.metrics.matching import f1

TIMES_S = np.arange(4000) / 100


def tone_m(size_m, at_hz):
    return size_m * np.sin(2 * np.pi * at_hz * TIMES_S)


def seen(motion_m):
    noise = 0.01 * np.random.default_rng(0).normal(size=(len(TIMES_S), 2)) @ [1, 1j]
    return Radar.from_iq(0.4 + np.exp(4j * np.pi * motion_m / 5e-3) + noise, 100.0, 60e9)


def assert_silent(radar):
    method = PrecordiaNet()
    assert not len(method.beats(radar))
    assert np.isnan(method.heart_rate(radar))
    assert not method.ecg(radar).values.any()
    assert method.unreadable(radar).tolist() == [[0.0, radar.duration_s]]


@pytest.mark.parametrize(
    "motion_m",
    [0 * TIMES_S, tone_m(2e-3, 0.27), tone_m(5e-5, 17.0) + tone_m(4e-5, 18.1)],
    ids=["a wall", "bellows", "two fans that beat 66 times a minute"],
)
def test_what_has_no_heart_has_no_beats_rate_or_ecg(motion_m):
    assert_silent(seen(motion_m))


def test_a_chest_that_only_breathes_has_none():
    heart = simulate_heart(10_101, 20.0)
    still = WallMotion(0 * heart.wall.translation_m, 0 * heart.wall.rotation_rad)
    assert_silent(observe(10_101, still, heart.lung_volume, DEFAULT_RIG, Conditions()))


def test_a_real_empty_room_has_none(real_data):
    real_data("iwr1443")
    dataset = Iwr1443("quick")
    (room,) = (item for item in dataset.stress_cases() if item.name == "empty-room")
    assert_silent(dataset.load(room).radar)


def test_a_slow_heart_is_not_taken_for_none():
    slow, method = simulate(10_102, 20.0, conditions=Conditions(heart_rate_bpm=40)), PrecordiaNet()
    assert f1(slow.beats, method.beats(slow.radar)) > 0.9
    assert method.heart_rate(slow.radar) == pytest.approx(60 / np.diff(slow.beats).mean(), abs=1)
