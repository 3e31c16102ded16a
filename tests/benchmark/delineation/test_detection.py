import subprocess
import sys

import numpy as np
import pytest

from benchmark.delineation import r_peaks
from benchmark.errors import InputError
from tests.benchmark.delineation.drawn_ecg import drawn_ecg
from tests.benchmark.delineation.public_marks import read_mitdb, score_beats


@pytest.mark.filterwarnings("ignore:The inplace keyword")
def test_mitdb_beats_are_found_with_98_percent_sensitivity_and_precision(real_data):
    assert min(score_beats(read_mitdb(real_data("mitdb")).values(), r_peaks)) >= 0.98


def test_electrode_spikes_in_ltr11_do_not_break_the_resting_rhythm(real_data):
    files = sorted(real_data("ltr11").glob("*_ecg.csv"))
    assert files
    for file in files:
        intervals_s = np.diff(r_peaks(np.loadtxt(file, delimiter=",", skiprows=1)[:, 1], 500))
        assert intervals_s.sum() > 31
        np.testing.assert_allclose(intervals_s, np.median(intervals_s), rtol=0.25)


@pytest.mark.parametrize("rate_hz", [100, 128, 250, 256, 360, 1000, 2000])
def test_peaks_are_placed_between_samples(rate_hz):
    ecg, truth = drawn_ecg(rate_hz, bpm=71)
    found = r_peaks(ecg, rate_hz)
    np.testing.assert_allclose(found, truth["r_peak"], atol=0.002)
    np.testing.assert_allclose(np.diff(found), 60 / 71, atol=0.0015)


def test_hum_wander_and_noise_cost_no_beat():
    ecg, truth = drawn_ecg(duration_s=30)
    times_s = np.arange(len(ecg)) / 500
    ecg += 0.3 * np.sin(2 * np.pi * 50 * times_s) + 2 * np.sin(2 * np.pi * 0.3 * times_s)
    ecg += np.random.default_rng(0).normal(0, 0.1, len(ecg))
    np.testing.assert_allclose(r_peaks(ecg, 500), truth["r_peak"], atol=0.015)


def test_a_t_wave_taller_than_r_is_no_beat():
    ecg, truth = drawn_ecg(t_mv=1.3)
    np.testing.assert_allclose(r_peaks(ecg, 500), truth["r_peak"], atol=0.002)


def bumps(at_s, width_s, rate_hz=250, duration_s=30):
    times_s = np.arange(duration_s * rate_hz)[:, None] / rate_hz
    return np.exp(-0.5 * ((times_s - at_s) / width_s) ** 2).sum(axis=1)


@pytest.mark.parametrize(("interval_s", "delay_s"), [(0.55, 0.22), (0.8, 0.27), (1.3, 0.38)])
@pytest.mark.parametrize(("height", "width_s"), [(1, 0.025), (1.5, 0.03), (-2, 0.03), (2.5, 0.04)])
def test_a_tall_peaked_t_wave_is_no_beat(interval_s, delay_s, height, width_s):
    beats = np.arange(0.5, 29.3, interval_s)
    ecg = bumps(beats, 0.01) + height * bumps(beats + delay_s, width_s)
    ecg += np.random.default_rng(0).normal(0, 0.03, len(ecg))
    np.testing.assert_allclose(r_peaks(ecg, 250), beats, atol=0.004)


@pytest.mark.parametrize(("every", "coupling_s"), [(1, 0.46), (4, 0.38)])
def test_wide_ectopic_beats_are_no_t_waves(every, coupling_s):
    normal = np.arange(0.5, 29, 1.4)
    ectopic = normal[::every] + coupling_s
    ecg = bumps(normal, 0.01) + 1.8 * bumps(ectopic, 0.028)
    np.testing.assert_allclose(r_peaks(ecg, 250), np.union1d(normal, ectopic), atol=0.004)


def test_a_wide_complex_after_an_atrial_pacing_spike_is_no_t_wave():
    beats = np.arange(0.5, 29.3)
    found = r_peaks(2 * bumps(beats - 0.26, 0.002, 500) - bumps(beats, 0.025, 500), 500)
    assert np.abs(found[:, None] - beats).min(axis=0).max() < 0.004


def test_the_threshold_follows_a_tenfold_fall_in_gain():
    ecg, truth = drawn_ecg(duration_s=60)
    ecg *= np.geomspace(1, 0.1, len(ecg))
    np.testing.assert_allclose(r_peaks(ecg, 500), truth["r_peak"], atol=0.002)


def test_one_faint_beat_is_found_by_the_rhythm():
    ecg, truth = drawn_ecg()
    ecg[2500:3000] *= 0.15
    np.testing.assert_allclose(r_peaks(ecg, 500), truth["r_peak"], atol=0.002)


def test_a_tall_spike_neither_counts_nor_hides_the_beat_beside_it():
    ecg, truth = drawn_ecg()
    ecg[2620:2630] -= 8
    np.testing.assert_allclose(r_peaks(ecg, 500), truth["r_peak"], atol=0.002)


@pytest.mark.parametrize("filling", ["nan", "zero", "noise"])
def test_a_long_stretch_without_ecg_has_no_beats_and_spoils_no_others(filling):
    ecg, truth = drawn_ecg(duration_s=60)
    noise = np.random.default_rng(0).normal(0, 0.01, 20_000)
    ecg[5000:25_000] = {"nan": np.nan, "zero": 0, "noise": noise}[filling]
    beats = truth["r_peak"]
    np.testing.assert_allclose(r_peaks(ecg, 500), beats[(beats < 10) | (beats > 50)], atol=0.002)


def test_scattered_lost_samples_cost_no_beat():
    ecg, truth = drawn_ecg()
    ecg[np.random.default_rng(0).random(len(ecg)) < 0.1] = np.nan
    np.testing.assert_allclose(r_peaks(ecg, 500), truth["r_peak"], atol=0.003)


@pytest.mark.parametrize(
    ("ecg", "rate_hz", "remedy"),
    [(np.ones((900, 3)), 250, "one lead"), (np.ones(900), 0, "samples per second")],
)
def test_bad_input_says_what_to_pass(ecg, rate_hz, remedy):
    with pytest.raises(InputError, match=remedy):
        r_peaks(ecg, rate_hz)


def test_the_detector_loads_no_pandas():
    code = "import sys, benchmark.delineation; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
