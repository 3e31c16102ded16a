import numpy as np
import pytest

from benchmark.radar import Radar
from methods.xu2021.cfar import cfar_threshold, suppress
from methods.xu2021.response import response_matrix, response_planes

RATE_HZ = 200.0
TIMES_S = np.arange(2000) / RATE_HZ


def noise(*shape):
    return np.random.default_rng(0).normal(size=(*shape, 2)) @ [1, 1j]


def test_the_threshold_is_equation_5():
    threshold = cfar_threshold(np.full((1, 9), 2.0), window=8, false_alarm_rate=0.001)
    assert threshold[0, 4] == pytest.approx(2 * 8 * (1000 ** (1 / 8) - 1))


def test_noise_passes_the_threshold_at_the_false_alarm_rate_in_every_bin():
    response = noise(100_000, 10)
    lowered = suppress(response, 8, 0.001) != response
    np.testing.assert_allclose(lowered.mean(axis=0), 0.001, rtol=0.35)


def test_a_peak_is_lowered_to_the_threshold_and_keeps_its_phase():
    response = np.ones((1, 9), complex)
    response[0, 4] = 100j
    expected = np.ones((1, 9), complex)
    expected[0, 4] = 1j * np.sqrt(8 * (1000 ** (1 / 8) - 1))
    np.testing.assert_allclose(suppress(response, 8, 0.001), expected)


@pytest.mark.parametrize(
    ("response", "window"), [([[5j]], 8), ([[0, 5j, 0]], 8), ([[1, 1, 100j, 1, 1]], 0)]
)
def test_nothing_is_lowered_without_neighbours_to_judge_by(response, window):
    np.testing.assert_array_equal(suppress(np.array(response), window, 0.001), response)


def test_antennas_add_up_in_phase_on_the_vibrating_bin_not_the_breathing_one():
    profiles = np.zeros((len(TIMES_S), 4, 3), complex)
    turns = np.exp(1j * np.array([0.0, 2.0, -1.0, 3.0]))
    profiles[:, :, 0] = 3 * np.exp(3j * np.sin(2 * np.pi * 0.25 * TIMES_S))[:, None]
    profiles[:, :, 2] = np.exp(0.1j * np.sin(2 * np.pi * 15 * TIMES_S))[:, None] * turns
    response, chest_bin = response_matrix(
        Radar(profiles, RATE_HZ, 77e9, np.zeros(3), np.zeros((4, 2)))
    )
    assert chest_bin == 2
    np.testing.assert_allclose(np.abs(response[:, 2]), np.sqrt(4), rtol=1e-5)


def test_motion_that_leaves_the_magnitude_alone_reaches_the_planes_despite_clutter():
    angle = 2 * np.pi * 6 * TIMES_S
    echo = np.exp(1j * (3 * np.sin(2 * np.pi * 0.25 * TIMES_S) + 0.2 * np.sin(angle)))
    planes = response_planes(echo[:, None] + 2, 0, RATE_HZ, RATE_HZ, range_bins=3)
    assert np.corrcoef(planes[:, 0, 1], np.cos(angle))[0, 1] > 0.98
    assert np.corrcoef(planes[:, 1, 1], -np.sin(angle))[0, 1] > 0.98
    assert not planes[:, :, [0, 2]].any()


@pytest.mark.parametrize("chest_bin", [0, 3, 7])
def test_every_bin_is_read_with_the_chest_in_the_middle(chest_bin):
    sizes = np.arange(1.0, 9.0)
    response = np.exp(1j * np.sin(2 * np.pi * 5 * TIMES_S))[:, None] * sizes
    read = np.sinh(response_planes(response, chest_bin, RATE_HZ, RATE_HZ, 8)[:, 0]).std(axis=0)
    np.testing.assert_allclose(8 * read / read.max(), np.roll(sizes, 4 - chest_bin), rtol=1e-3)


def test_the_planes_do_not_depend_on_the_receivers_gain_or_phase():
    response = np.exp(1j * np.cumsum(0.1 * noise(2000, 3).real, axis=0))
    one, other = (response_planes(g * response, 1, RATE_HZ, 100.0, 3) for g in (1, 300 - 400j))
    np.testing.assert_allclose(one, other, atol=1e-4)
