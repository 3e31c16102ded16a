from dataclasses import replace

import numpy as np
import pytest

from benchmark.dsp.beams import direction_grid, heart_motion_m, strongest_beams
from benchmark.radar import Radar

WAVELENGTH_M = 299_792_458 / 77e9
ROW_M = np.column_stack([np.arange(8) * WAVELENGTH_M / 2, np.zeros(8)])
TIMES_S = np.arange(2000) / 200
BREATH_M = 1e-3 * np.sin(2 * np.pi * 0.25 * TIMES_S)
HEART_M = 5e-6 * np.sin(2 * np.pi * 25 * TIMES_S) * (TIMES_S % 0.8 < 0.12)


def scene(*reflectors):
    """Each reflector is (amplitude, sine of its direction, range bin, motion)."""
    profiles = 1e-3 * np.random.default_rng(0).normal(size=(len(TIMES_S), 8, 2, 2)) @ [1, 1j]
    for amplitude, sine, range_bin, motion_m in reflectors:
        path_m = 2 * motion_m[:, None] - sine * ROW_M[:, 0]
        profiles[:, :, range_bin] += amplitude * np.exp(2j * np.pi * path_m / WAVELENGTH_M)
    return Radar(profiles, 200.0, 77e9, np.array([0.5, 0.54]), ROW_M)


def test_a_row_of_antennas_steers_only_sideways():
    grid = direction_grid(ROW_M, WAVELENGTH_M)
    assert not grid[:, 1].any()
    assert np.diff(grid[:, 0]).max() <= 1 / 7
    assert direction_grid(np.zeros((1, 2)), WAVELENGTH_M).tolist() == [[0, 0]]


def test_the_strongest_beam_points_at_what_moves_and_not_at_a_brighter_wall():
    radar = scene((1, 0.4, 1, BREATH_M), (30, -0.5, 0, 0 * BREATH_M))
    expected = np.exp(4j * np.pi * BREATH_M / WAVELENGTH_M)
    assert strongest_beams(radar, 1)[:, 0] == pytest.approx(expected, abs=0.01)


def test_antennas_of_unknown_position_are_not_summed_blindly():
    radar = replace(scene((1, 0.5, 1, BREATH_M)), antennas_m=np.zeros((8, 2)))
    assert np.abs(strongest_beams(radar, 3)) == pytest.approx(1, abs=0.01)


def test_the_heart_is_chosen_over_a_brighter_belly():
    radar = scene((1, 0.4, 1, BREATH_M + HEART_M), (1.5, -0.4, 0, 2 * BREATH_M))
    assert heart_motion_m(radar) == pytest.approx(BREATH_M + HEART_M, abs=2e-6)
