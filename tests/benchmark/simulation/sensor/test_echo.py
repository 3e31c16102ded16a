import numpy as np
import pytest

from benchmark.radar import Radar
from benchmark.simulation import DEFAULT_RIG, Conditions, simulate_heart
from benchmark.simulation.scene import scene_reflectors
from benchmark.simulation.sensor import rigs
from benchmark.simulation.sensor.adc import adc_samples, range_fft
from benchmark.simulation.sensor.echo import Reflector, range_profiles
from benchmark.simulation.sensor.receiver import receive


@pytest.mark.parametrize("rig", [DEFAULT_RIG, rigs.XU2021, rigs.CHEN2022])
def test_direct_profiles_are_the_range_fft_of_the_chirps(rig):
    conditions = Conditions(movements_per_min=60, passers_per_min=60)
    heart = simulate_heart(7, 1, conditions)
    reflectors = scene_reflectors(7, heart.wall, heart.lung_volume, rig, conditions)
    ranges_m = rig.ranges_m(rig.distance_m)
    slow = range_fft(adc_samples(reflectors, rig))[..., np.round(ranges_m / rig.bin_m).astype(int)]
    fast = range_profiles(reflectors, rig, ranges_m, len(slow))
    # The direct model leaves out the sweep's effect across the array, some 4 % at the edges.
    assert np.linalg.norm(fast - slow) / np.linalg.norm(slow) < 0.06


def test_both_models_see_the_same_micrometres():
    rig = DEFAULT_RIG
    motion_m = 1e-6 * np.sin(np.arange(100) / 3)
    point = [Reflector(1.0, np.array([0.1, -0.1]), 0.5 + motion_m)]
    slow = range_fft(adc_samples(point, rig))[:, 0, 13]
    fast = range_profiles(point, rig, np.array([13 * rig.bin_m]), 100)[:, 0, 0]
    for echo in (slow, fast):
        seen_m = np.angle(echo / echo[0]) * rig.wavelength_m / (4 * np.pi)
        np.testing.assert_allclose(seen_m, motion_m, atol=2e-9)


@pytest.mark.parametrize("direction", [(0.3, 0.0), (-0.2, 0.4)])
def test_steering_at_a_reflector_gathers_all_of_its_echo(direction):
    rig, ranges_m = DEFAULT_RIG, np.array([1.0])
    profiles = range_profiles([Reflector(2.0, np.array(direction), ranges_m)], rig, ranges_m, 2)
    radar = Radar(profiles, rig.rate_hz, rig.carrier_hz, ranges_m, rig.antennas_m)
    towards, mirrored = profiles[0, :, 0] @ radar.steering(np.outer([1, -1], direction))
    assert towards == pytest.approx(2 * np.exp(4j * np.pi / rig.wavelength_m), abs=0.05)
    assert abs(mirrored) < 1


def test_noise_is_shared_between_bins_as_after_a_real_range_fft():
    rng = np.random.default_rng(0)
    through_fft = range_fft(rng.normal(size=(20_000, 16, 2)) @ [1, 1j])[:, :4]
    direct = receive(0, np.zeros((20_000, 1, 4), np.complex64), DEFAULT_RIG, Conditions())[:, 0]
    np.testing.assert_allclose(np.corrcoef(direct.T), np.corrcoef(through_fft.T), atol=0.03)
