import numpy as np
from pytest import approx
from scipy import stats

from tasks.metrics import fidelity

RATE_HZ = 100.0
TIMES_S = np.arange(500) / RATE_HZ
SINE = np.sin(2 * np.pi * 10 * TIMES_S)


def test_window_correlations_agree_with_scipy():
    true, ours = np.random.default_rng(0).normal(size=(2, 360))
    expected = [stats.pearsonr(true[k : k + 100], ours[k : k + 100])[0] for k in range(0, 360, 100)]
    assert fidelity.window_correlations(true, ours, RATE_HZ, 1) == approx(expected)


def test_no_lag_or_sign_is_searched():
    late = np.sin(2 * np.pi * 10 * TIMES_S - np.pi / 3)
    assert fidelity.correlation(SINE, late, RATE_HZ, 1) == approx(0.5)
    assert fidelity.correlation(SINE, -SINE, RATE_HZ, 1) == approx(-1)


def test_flat_and_missing_windows_are_zero_and_a_lost_frame_is_forgiven():
    ours = SINE.copy()
    ours[:100], ours[100:110], ours[200] = 3, np.nan, np.nan
    assert fidelity.window_correlations(SINE, ours, RATE_HZ, 1) == approx([0, 0, 1, 1, 1])


def test_snr_and_rmse_of_nine_tenths_of_the_signal():
    assert fidelity.snr_db(SINE, 0.9 * SINE) == approx(20)
    assert fidelity.rmse(SINE, 0.9 * SINE) == approx(0.1 / np.sqrt(2))
    assert fidelity.snr_db(SINE, 0 * SINE) == approx(0)


def test_a_gap_costs_a_flat_line_or_the_error_elsewhere():
    half = np.where(TIMES_S < 2.5, 1, np.nan)
    assert fidelity.snr_db(SINE, half * SINE) == approx(10 * np.log10(2))
    assert fidelity.snr_db(SINE, half * 11 * SINE) == approx(-20)


def test_cycle_correlation_forgives_a_gain_for_each_cycle():
    gains = 1 + 9 * (np.floor(TIMES_S - 2 / 3) % 2)
    true, r_peaks = np.sin(2 * np.pi * 3 * TIMES_S), np.arange(5.0)
    assert fidelity.cycle_correlation(true, gains * true, RATE_HZ, r_peaks) > 0.99
    assert fidelity.correlation(true, gains * true, RATE_HZ, 10) < 0.8
