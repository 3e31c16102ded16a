from dataclasses import replace

import numpy as np
import pytest

from benchmark.dsp.filters import bandpass
from methods.ha2020.beamformer import (
    cardiac_beam,
    power_beam,
    power_ratios,
    range_buckets,
    steering_grid,
)
from methods.ha2020.fence import outliers
from methods.ha2020.front_end import cardiac_reflection, strongest_reflection
from methods.ha2020.settings import SIZES
from tests.methods.ha2020 import scenes

MATCHING = SIZES["standard"].matching
HEART, RIVAL = (0.3, 0.1), (-0.4, -0.2)


def rival_scene(breathes, rival_bucket, duration_s=24, **options):
    """A heart in bin 2, and elsewhere a reflector three times as bright."""
    rng = np.random.default_rng(1)
    _, heart_m = scenes.heartbeat(70, duration_s, rng)
    breath_m = scenes.breathing_m(len(heart_m))
    heart = (1, heart_m + 0.3 * breath_m, HEART, 2)
    rival = (3, breathes * breath_m, RIVAL, rival_bucket)
    return scenes.scene([heart, rival], rng, **options), heart_m


def likeness(reflection, heart_m):
    truth = np.gradient(np.gradient(bandpass(heart_m, scenes.RATE_HZ, 0, 50)))[::2]
    return np.corrcoef(reflection.acceleration, truth)[0, 1]


@pytest.mark.parametrize("breathes", [False, True])
@pytest.mark.parametrize("rival_bucket", [2, 3])
def test_it_finds_the_heart_beside_a_brighter_reflector_and_power_does_not(breathes, rival_bucket):
    radar, heart_m = rival_scene(breathes, rival_bucket)
    assert likeness(cardiac_reflection(radar, MATCHING), heart_m) > 0.85
    beam = power_beam(radar)
    to_heart, to_rival = np.abs(beam.weights @ radar.steering(np.array([HEART, RIVAL])).conj()) * 8
    assert beam.bucket == rival_bucket
    assert to_heart < 0.3 < 0.95 < to_rival


def test_the_strongest_beam_loses_the_heartbeat_to_a_breathing_neighbour():
    radar, heart_m = rival_scene(True, 3)
    assert likeness(strongest_reflection(radar, MATCHING), heart_m) < 0.2


def test_with_one_antenna_it_chooses_among_ranges():
    radar, heart_m = rival_scene(True, 3, antennas_m=np.zeros((1, 2)), noise=0.001)
    assert cardiac_beam(radar, 70).bucket == 2
    assert likeness(cardiac_reflection(radar, MATCHING), heart_m) > 0.85


def test_antennas_at_unknown_positions_are_tried_one_by_one():
    radar, _ = rival_scene(True, 3)
    radar.profiles[:, :5, 2] = radar.profiles[:, :5, 0]
    radar.profiles[:, 6:, 2] = radar.profiles[:, 6:, 0]
    beam = cardiac_beam(replace(radar, antennas_m=np.zeros((8, 2))), 70)
    assert (np.flatnonzero(beam.weights).tolist(), beam.bucket) == ([5], 2)


def test_the_search_space_is_40_by_40_by_four_buckets_around_the_chest():
    radar, _ = rival_scene(True, 5)
    assert steering_grid(radar).shape == (40, 40, 8)
    assert range_buckets(radar).tolist() == [2, 3, 4, 5]


def test_power_ratios_equal_the_direct_formula():
    radar, _ = rival_scene(True, 2)
    weights, echoes = steering_grid(radar)[::5, 20], radar.profiles[:, :, 2].T
    expected = [scenes.direct_ratio(beam @ echoes.astype(complex), 250, 70) for beam in weights]
    assert power_ratios(weights, echoes, 250, 70) == pytest.approx(expected, rel=1e-3)


def test_the_search_reaches_the_best_ratio_of_the_whole_grid():
    radar, _ = rival_scene(True, 2, duration_s=12)
    found = scenes.direct_ratio(cardiac_beam(radar, 70).echo(radar), 250, 70)
    assert found >= 0.99 * scenes.direct_search(radar, [2], 70)


@pytest.mark.parametrize(("power", "rejected"), [(12.9, False), (13.1, True)])
def test_the_fence_stands_one_and_a_half_quartile_ranges_above_the_third(power, rejected):
    # The quartiles are 3 and 7, so the fence is at 13.
    values = np.repeat(np.sqrt([1, 2, 3, 4, power, 5, 6, 7, 8]), 20)
    assert np.flatnonzero(outliers(values, 10)).tolist() == list(range(80, 100)) * rejected
