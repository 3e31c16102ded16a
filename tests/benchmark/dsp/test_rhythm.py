import numpy as np
import pytest

from benchmark.dsp.rhythm import autocorrelation, periodicity, spectral_rate_hz, typical_period_s

TIMES_S = np.arange(3000) / 100


def test_autocorrelation_agrees_with_the_direct_sum():
    values = np.random.default_rng(0).normal(size=200)
    direct = np.correlate(values - values.mean(), values - values.mean(), "full")[199:249]
    assert autocorrelation(values, 50) == pytest.approx(direct / direct[0])


@pytest.mark.parametrize("period_s", [0.4, 0.7, 1.0, 1.4])
def test_the_period_is_one_beat_despite_a_second_heart_sound(period_s):
    phase = TIMES_S / period_s % 1
    beats = np.exp(-(((phase - 0.2) / 0.05) ** 2)) + 0.6 * np.exp(-(((phase - 0.6) / 0.05) ** 2))
    noise = np.random.default_rng(0).normal(size=len(beats))
    periods_s, regularity = periodicity(np.column_stack([beats, noise]), 100)
    assert periods_s[0] == pytest.approx(period_s, abs=0.01)
    assert regularity[0] > 0.9
    assert regularity[1] < 0.1


def test_the_spectral_rate_ignores_stronger_breathing():
    chest = 30 * np.sin(2 * np.pi * 0.25 * TIMES_S) + np.sin(2 * np.pi * 1.23 * TIMES_S)
    assert spectral_rate_hz(chest, 100) == pytest.approx(1.23, abs=0.005)


def test_the_typical_period_skips_recordings_without_intervals():
    assert typical_period_s([None, np.array([3.0]), np.arange(0, 9, 0.6)]) == pytest.approx(0.6)
    assert typical_period_s([None]) == pytest.approx(60 / 72)
