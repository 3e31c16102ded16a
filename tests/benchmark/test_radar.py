import numpy as np
import pytest

from benchmark import Radar

RATE_HZ, CARRIER_HZ = 200.0, 77e9
WAVELENGTH_M = 299_792_458 / CARRIER_HZ
TIMES_S = np.arange(2000) / RATE_HZ
MOTION_M = 3e-3 * np.sin(2 * np.pi * 0.25 * TIMES_S)
ECHO = np.exp(4j * np.pi * MOTION_M / WAVELENGTH_M)


def test_displacement_is_recovered_under_clutter_five_times_as_bright():
    radar = Radar.from_iq(ECHO + 3 + 4j, RATE_HZ, CARRIER_HZ)
    assert radar.displacement() == pytest.approx(MOTION_M, abs=1e-7)


def test_the_moving_bin_is_chosen_over_a_brighter_still_one():
    profiles = np.stack([np.full_like(ECHO, 50), ECHO], axis=1)[:, None]
    radar = Radar(profiles, RATE_HZ, CARRIER_HZ, np.array([0.3, 0.6]))
    assert radar.displacement() == pytest.approx(MOTION_M, abs=1e-7)


def test_lost_frames_leave_no_step():
    echo = ECHO + 2
    echo[[500, 501, 1200]] = 0
    radar = Radar.from_iq(echo, RATE_HZ, CARRIER_HZ)
    assert np.flatnonzero(radar.lost()).tolist() == [500, 501, 1200]
    assert radar.displacement() == pytest.approx(MOTION_M, abs=1e-6)


def test_extracted_motion_is_returned_even_if_its_phase_would_wrap():
    jumpy = np.array([0.0, 0.01, -0.02, 0.03])
    assert Radar.from_motion(jumpy, RATE_HZ, CARRIER_HZ).displacement() == pytest.approx(jumpy)


def test_profiles_must_fit_the_antennas_and_ranges():
    with pytest.raises(ValueError, match=r"\(time, 1, 1\)"):
        Radar(np.ones((10, 4, 2), complex), RATE_HZ, CARRIER_HZ)
