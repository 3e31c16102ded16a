from dataclasses import replace

import numpy as np
import pytest

from benchmark import Radar
from benchmark.dsp.filters import bandpass
from methods.precordia_net.frontend import front_end
from methods.precordia_net.inference.combining import ECHO_RATE_HZ, heart_echo
from methods.precordia_net.layout import RATE_HZ

RATE = 250.0
TIMES_S = np.arange(5000) / RATE
BREATH_M = 0.002 * np.sin(2 * np.pi * 0.25 * TIMES_S)
TONE_HZ, TONE_M = 12.0, 5e-6
AWAY_M = BREATH_M + TONE_M * np.sin(2 * np.pi * TONE_HZ * TIMES_S)


def echo(motion_m, carrier_hz=77e9):
    return np.exp(4j * np.pi * motion_m * carrier_hz / 299_792_458)


def noise(shape, size):
    return size * np.random.default_rng(0).normal(size=(*shape, 2)) @ [1, 1j]


def error(radar):
    """RMS error of the outward acceleration, against the tone's own."""
    turn = 2 * np.pi * TONE_HZ
    true = TONE_M * turn**2 * np.sin(turn * np.arange(2000) / RATE_HZ)
    found = bandpass(front_end(radar).acceleration_m_s2, RATE_HZ, 6, 24)
    return (found - true)[100:-100].std() / true.std()


def array(cells):
    return Radar(cells[..., None], RATE, 77e9, antennas_m=np.zeros((cells.shape[1], 2)))


@pytest.mark.parametrize("carrier_hz", [5.8e9, 77e9])
def test_acceleration_has_its_sign_and_size_under_clutter_on_a_short_or_a_whole_arc(carrier_hz):
    assert error(Radar.from_iq(echo(AWAY_M, carrier_hz) + 3 - 2j, RATE, carrier_hz)) < 0.1


def test_motion_channels_give_the_same_acceleration_even_if_one_is_stuck():
    assert error(Radar.from_motion(0.5 + np.outer(AWAY_M, [1, 1, 0]), RATE, 77e9)) < 0.1


def test_the_vibrating_reflector_is_chosen_over_a_brighter_one():
    chest, belly = np.outer(echo(AWAY_M), [1, 1j]), np.outer(echo(0.6 * BREATH_M), [1, -1j])
    assert error(array(chest + 2 * belly)) < 0.15


def test_nine_antennas_of_unknown_phase_have_a_third_of_the_noise_of_one():
    cells = np.outer(echo(AWAY_M), np.exp(1j * np.arange(9) ** 2)) + noise((5000, 9), 0.03)
    assert error(array(cells)) / error(array(cells[:, :1])) == pytest.approx(1 / 3, rel=0.2)


def test_lost_frames_leave_no_clicks():
    kept = np.random.default_rng(0).random(5000) > 0.02
    assert error(Radar.from_iq(echo(AWAY_M) * kept, RATE, 77e9)) < 0.15


@pytest.mark.parametrize("gain", [1e-9, 3e4j])
def test_the_receivers_gain_changes_nothing(gain):
    radar = array(echo(AWAY_M)[:, None] + noise((5000, 2), 0.01))
    scaled = front_end(replace(radar, profiles=radar.profiles * gain))
    assert scaled.channels == pytest.approx(front_end(radar).channels, abs=0.02)


def test_a_slow_radars_cells_are_pooled_so_that_one_which_fades_leaves_no_spike():
    times_s = np.arange(600) / 20
    away_m = 0.002 * np.sin(2 * np.pi * 0.25 * times_s)
    # Each cell also holds a weaker echo that moves a little less, and fades against it.
    cells = np.outer(echo(away_m), [1, 1]) + 0.9 * np.outer(echo(0.8 * away_m), [1, -1])

    def roughness(kept):
        radar = Radar(kept[:, None], 20.0, 77e9, np.zeros(kept.shape[1]))
        turns = np.diff(np.unwrap(np.angle(heart_echo(radar))))
        return bandpass(turns, ECHO_RATE_HZ, 2, 10)[400:-400].std()

    assert roughness(cells) < 0.3 * roughness(cells[:, 1:])
