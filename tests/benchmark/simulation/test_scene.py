from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmark.dsp.filters import bandpass, highpass
from benchmark.numerics.phase import circle_centre, displacement_m
from benchmark.simulation import DEFAULT_RIG, EASY, NORMAL, Conditions, simulate, simulate_heart
from benchmark.simulation.body.vibration import WallMotion
from benchmark.simulation.domain_randomisation import random_conditions, random_rig
from benchmark.simulation.scene import observe, scene_reflectors
from benchmark.simulation.sensor.rigs import Rig, antenna_rows

SMALL = Rig(rate_hz=500, antennas=antenna_rows(2), range_bins=4)
CW = Rig(24e9, 0, 250, antenna_rows(1), 1)


def outward_m_s2(radar):
    return -np.gradient(np.gradient(radar.displacement())) * radar.rate_hz**2


def likeness(recording):
    pair = (outward_m_s2(recording.radar), recording.scg.values)
    return np.corrcoef([bandpass(values, 500, 5, 40)[250:-250] for values in pair])[0, 1]


def test_a_seed_repeats_and_another_differs():
    first, again, other = (simulate(seed, 2, SMALL) for seed in (1, 1, 2))
    np.testing.assert_array_equal(first.radar.profiles, again.radar.profiles)
    assert not np.allclose(first.radar.profiles, other.radar.profiles, atol=0.1)


def test_phase_falls_as_the_chest_moves_out_and_in_step_with_the_scg():
    recording = simulate(1, 6, SMALL, EASY)
    assert likeness(recording) > 0.97
    ratio = bandpass(outward_m_s2(recording.radar), 500, 5, 40).std() / recording.scg.values.std()
    assert 0.8 < ratio < 1


def test_a_heart_that_moves_nothing_leaves_no_trace_in_the_echo():
    conditions = replace(EASY, breaths_per_min=0, extra_noise_db=-200)
    heart = simulate_heart(1, 3, conditions)
    still = WallMotion(0 * heart.wall.translation_m, 0 * heart.wall.rotation_rad)
    assert np.ptp(heart.ecg.values) > 1
    profiles = observe(1, still, heart.lung_volume, SMALL, conditions).profiles
    assert np.abs(profiles - profiles[0]).max() < 1e-6


def test_the_brightest_scatterer_often_is_not_the_one_with_most_heart():
    quiet = Conditions(sway_m=0)
    misled = []
    for seed in range(30):
        heart = simulate_heart(seed, 2, quiet)
        seen = scene_reflectors(seed, heart.wall, 0 * heart.lung_volume, SMALL, quiet)
        brightest = max(seen, key=lambda reflector: reflector.amplitude)
        misled.append(brightest.range_m.std() < 0.5 * max(r.range_m.std() for r in seen))
    assert 0.25 < np.mean(misled) < 0.75


def test_phase_noise_is_what_the_snr_implies_and_grows_with_the_square_of_distance():
    def noise(distance_m):
        conditions = replace(EASY, extra_noise_db=0, distance_m=distance_m)
        clean = simulate(1, 4, SMALL, replace(conditions, extra_noise_db=-200))
        return (simulate(1, 4, SMALL, conditions).radar.profiles - clean.radar.profiles).std()

    assert 20 * np.log10(noise(None)) == pytest.approx(-SMALL.snr_db, abs=0.2)
    assert noise(1.5) / noise(0.5) == pytest.approx(9, rel=0.01)


@pytest.mark.parametrize("distance_m", [0.3, 3.0])
def test_the_chest_is_in_the_bin_of_its_distance(distance_m):
    radar = simulate(1, 2, DEFAULT_RIG, replace(EASY, distance_m=distance_m)).radar
    found_m = radar.ranges_m[np.abs(radar.profiles).mean(axis=(0, 1)).argmax()]
    assert found_m == pytest.approx(distance_m, abs=DEFAULT_RIG.bin_m / 2)


def test_lost_frames_are_zeros_and_the_rest_is_untouched():
    whole = simulate(1, 10, SMALL).radar
    holed = simulate(1, 10, SMALL, Conditions(lost_share=0.05)).radar
    assert holed.lost().mean() == pytest.approx(0.05, abs=0.01)
    np.testing.assert_array_equal(holed.profiles[~holed.lost()], whole.profiles[~holed.lost()])


def test_a_log_of_phase_keeps_the_lost_frames():
    lossy = Conditions(lost_share=0.05)
    full, log = (simulate(1, 2, replace(SMALL, phase_only=p), lossy).radar for p in (False, True))
    assert log.profiles.shape[1:] == (1, 1)
    np.testing.assert_array_equal(log.lost(), full.lost())


def test_i_and_q_clip_at_full_scale_and_are_left_alone_below_it():
    whole, clipped = (
        simulate(1, 2, replace(SMALL, full_scale=scale)).radar.profiles for scale in (None, 0.5)
    )
    limit = 0.5 * np.median(np.abs(whole).max(axis=(1, 2)))
    assert np.abs(whole.real).max() > 1.5 * limit
    np.testing.assert_allclose(clipped.real, whole.real.clip(-limit, limit), rtol=1e-5)
    np.testing.assert_allclose(clipped.imag, whole.imag.clip(-limit, limit), rtol=1e-5)


def test_a_fast_clock_makes_the_radar_lag_its_references_more_and_more():
    recording = simulate(1, 10, SMALL, replace(EASY, clock_drift_ppm=4000))
    radar, scg = bandpass(outward_m_s2(recording.radar), 500, 5, 40), recording.scg.values

    def lag_s(start):
        stretch = slice(start, start + 1000)
        return (np.correlate(radar[stretch], scg[stretch], "full").argmax() - 999) / 500

    assert lag_s(0) == pytest.approx(0.004, abs=0.004)
    assert lag_s(4000) == pytest.approx(0.036, abs=0.004)


def test_turning_away_hides_the_sternum():
    turned = [
        np.median(
            [likeness(simulate(s, 4, SMALL, Conditions(orientation_deg=d))) for s in range(6)]
        )
        for d in (0, 60)
    ]
    assert turned[1] < turned[0] - 0.25


def test_movements_shift_the_trunk_by_millimetres_and_leave_the_references_alone():
    held = replace(EASY, breaths_per_min=0)
    still, moving = (simulate(1, 10, SMALL, replace(held, movements_per_min=n)) for n in (0, 18))
    assert np.ptp(still.radar.displacement()) < 0.0005 < 0.004 < np.ptp(moving.radar.displacement())
    np.testing.assert_array_equal(still.scg.values, moving.scg.values)


@pytest.mark.parametrize("rig", [SMALL, CW])
def test_a_passer_by_disturbs_some_seconds_only(rig):
    alone, passed = (simulate(1, 20, rig, replace(EASY, passers_per_min=n)) for n in (0, 3))
    disturbance = np.abs(passed.radar.profiles - alone.radar.profiles).max(axis=(1, 2))
    assert disturbance.max() > 0.4
    assert np.median(disturbance) < 0.05


def test_multipath_repeats_the_chests_motion_at_a_longer_range():
    conditions = replace(EASY, multipath=0.3)
    heart = simulate_heart(1, 4, conditions)
    sternum, *others = scene_reflectors(1, heart.wall, heart.lung_volume, SMALL, conditions)
    ghost = max(others, key=lambda reflector: reflector.amplitude)
    assert ghost.amplitude == pytest.approx(0.3 * sternum.amplitude)
    assert ghost.range_m.min() > sternum.range_m.max()
    assert np.corrcoef(ghost.range_m, sternum.range_m)[0, 1] > 0.999


def test_antenna_errors_are_one_constant_gain_for_each_antenna():
    exact = replace(EASY, extra_noise_db=-200)
    ideal, erring = (simulate(1, 1, conditions=replace(exact, antenna_error=e)) for e in (0, 0.2))
    log_gains = np.log(erring.radar.profiles[:, :, 3] / ideal.radar.profiles[:, :, 3])
    assert log_gains.std(axis=0).max() < 1e-4
    assert log_gains[0].real.std() == pytest.approx(0.2, abs=0.1)
    assert log_gains[0].imag.std() == pytest.approx(0.2, abs=0.1)


def test_imbalance_bends_a_cw_circle_and_ac_coupling_destroys_it():
    rig = replace(CW, carrier_hz=61e9)

    def out_of_round(radar):
        radii = np.abs(radar.echo() - circle_centre(radar.echo()))
        return radii.std() / radii.mean()

    conditions = replace(EASY, other_echoes=0)
    balanced = simulate(1, 10, rig, conditions).radar
    coupled = simulate(1, 10, replace(rig, ac_coupling_hz=2), conditions).radar
    assert out_of_round(balanced) < 0.01
    assert out_of_round(simulate(1, 10, rig, replace(conditions, iq_imbalance=0.3)).radar) > 0.03
    assert out_of_round(coupled) > 0.2
    fast = [highpass(radar.echo(), 250, 15).std() for radar in (balanced, coupled)]
    assert fast[1] == pytest.approx(fast[0], rel=0.05)


def test_a_beam_can_tell_the_sternum_from_the_abdomen():
    conditions = replace(NORMAL, individuality=0, clutter=0, multipath=0, antenna_error=0)
    tall = Rig(antennas=tuple((0, k) for k in range(16)))
    radar = simulate(1, 6, tall, conditions).radar

    def breath_m(vertical, range_m):
        cells = radar.profiles[:, :, np.abs(radar.ranges_m - range_m).argmin()]
        beam = cells @ radar.steering(np.array([[0, vertical]]))
        return np.ptp(displacement_m(beam, radar.wavelength_m))

    assert breath_m(-0.33, 0.57) > 1.4 * breath_m(0, 0.5)


@settings(max_examples=15)
@given(st.integers(0, 2**32), st.floats(1, 3))
def test_any_rig_and_conditions_give_finite_signals_of_one_length(seed, duration_s):
    rng = np.random.default_rng(seed)
    recording = simulate(seed, duration_s, random_rig(rng), random_conditions(rng))
    assert recording.radar.profiles.dtype == np.complex64
    for values in (recording.radar.profiles, recording.ecg.values, recording.scg.values):
        assert np.isfinite(values).all()
    assert recording.radar.duration_s == pytest.approx(recording.scg.duration_s, abs=0.011)
