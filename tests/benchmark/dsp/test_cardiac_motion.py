import numpy as np
import pytest

from benchmark import Radar
from benchmark.dsp.cardiac_motion import Voxels, cardiac_motion, focus, spatial_filter
from benchmark.dsp.filters import bandpass
from benchmark.simulation import simulate
from benchmark.simulation.sensor import rigs

CARRIER_HZ, WAVELENGTH_M = 77e9, 299_792_458 / 77e9
ANTENNAS_M = np.column_stack([np.arange(8) * WAVELENGTH_M / 2, np.zeros(8)])


def heart_m(rate_hz):
    since_s = np.arange(round(15 * rate_hz))[:, None] / rate_hz - np.arange(0.4, 15, 0.83)
    return 2e-5 * (np.exp(-((since_s / 0.06) ** 2)) * np.cos(2 * np.pi * 9 * since_s)).sum(axis=1)


def likeness_to_heart(channel):
    acceleration = np.gradient(np.gradient(heart_m(200.0)))
    return np.corrcoef(channel[20:-20], acceleration[20:-20])[0, 1]


def scene(rate_hz=200.0):
    """A faint heart to one side in bin 5, and a bright breathing belly to the other in bin 2."""
    heart = heart_m(rate_hz)
    breath_m = 2e-3 * np.sin(2 * np.pi * 0.25 * np.arange(len(heart)) / rate_hz)
    noise = np.random.default_rng(0).normal(size=(len(heart), 8, 16)).view(complex)
    profiles = 2 + 0.002 * noise
    for motion_m, gain, sine, index in [(heart + breath_m, 1, 0.4, 5), (breath_m, 5, -0.4, 2)]:
        path_m = 2 * motion_m[:, None] - sine * ANTENNAS_M[:, 0]
        profiles[:, :, index] += gain * np.exp(2j * np.pi * path_m / WAVELENGTH_M)
    return Radar(profiles.astype("F"), rate_hz, CARRIER_HZ, 0.3 + 0.04 * np.arange(8), ANTENNAS_M)


@pytest.mark.parametrize("rate_hz", [50.0, 200.0, 625.0])
def test_the_first_channel_is_the_hearts_acceleration_beside_a_brighter_belly(rate_hz):
    assert likeness_to_heart(cardiac_motion(scene(rate_hz)).values[:, 0]) > 0.95


def test_the_strongest_periodic_voxel_lies_where_the_heart_is():
    motions, points_m, powers, _ = focus(scene())
    with_heart = np.array([likeness_to_heart(motion) > 0.9 for motion in motions.T])
    assert np.allclose(points_m[(powers * with_heart).argmax()], [0.2, 0, 0.458], atol=0.03)


def test_clusters_are_power_weighted_means_of_like_voxels():
    sources = np.random.default_rng(0).normal(size=(2000, 50))
    motions = np.repeat(sources, 2, axis=1) * np.tile([1.0, 1.2], 50)
    points_m = np.tile([[0.0, 0, 0], [0.04, 0, 0]], (50, 1))
    merged = spatial_filter(Voxels(motions, points_m, np.tile([3.0, 1.0], 50), np.ones(100)))
    assert np.allclose(merged.motions, 1.05 * sources)
    assert np.allclose(merged.points_m, [0.01, 0, 0])


def test_the_spikes_of_fading_voxels_do_not_outrank_a_simulated_heart():
    recording = simulate(10_026, 30.0, rigs.CHEN2022)
    scg = bandpass(recording.scg.values, recording.scg.rate_hz, 5, 40)
    first = bandpass(cardiac_motion(recording.radar).values[:, :4].astype(float), 200.0, 5, 40)
    assert np.abs(np.corrcoef(scg[::5], first[::2].T)[0, 1:]).min() > 0.6


def test_channels_that_come_with_points_are_only_ordered_and_scaled():
    heart = heart_m(200.0)
    given = np.column_stack([np.random.default_rng(0).normal(size=len(heart)), heart])
    points_m = np.array([[0.0, 0, 0.4], [0.2, 0, 0.4]])
    motion = cardiac_motion(Radar.from_motion(given, 200.0, CARRIER_HZ, points_m))
    assert np.corrcoef(motion.values[:, 0], heart)[0, 1] > 0.99
    assert np.allclose(motion.points_m, [[0.1, 0, 0], [-0.1, 0, 0]])


def test_one_bare_displacement_is_differentiated_and_repeated_on_request():
    values, _ = cardiac_motion(Radar.from_motion(heart_m(500.0), 500.0, CARRIER_HZ)).best(3, 200.0)
    assert values.shape == (3000, 3)
    assert likeness_to_heart(values[:, 2]) > 0.95
