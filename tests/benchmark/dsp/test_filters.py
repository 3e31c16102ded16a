import numpy as np
import pytest

from benchmark.dsp.filters import bandpass, resample, smooth_second_derivative
from benchmark.dsp.peaks import peak_times


def tone(frequency_hz, rate_hz, duration_s=20):
    return np.sin(2 * np.pi * frequency_hz * np.arange(round(duration_s * rate_hz)) / rate_hz)


def test_bandpass_keeps_its_band_in_phase_and_removes_the_rest():
    mixed = tone(0.3, 250) + tone(15, 250) + tone(100, 250)
    assert bandpass(mixed, 250, 5, 40)[250:-250] == pytest.approx(tone(15, 250)[250:-250], abs=2e-3)


def test_a_band_that_reaches_past_nyquist_becomes_a_high_pass():
    kept = bandpass(tone(0.3, 36) + tone(16, 36), np.float64(36), 10, 40)
    assert kept[72:-72] == pytest.approx(tone(16, 36)[72:-72], abs=2e-3)


@pytest.mark.parametrize(("rate_hz", "new_rate_hz"), [(256, 100), (36, 125), (12.9418, 200)])
def test_resampling_neither_delays_nor_drifts(rate_hz, new_rate_hz):
    resampled = resample(100 + tone(1, rate_hz, 600), rate_hz, new_rate_hz)
    inner = slice(2 * new_rate_hz, 598 * new_rate_hz)
    assert resampled[inner] == pytest.approx(100 + tone(1, new_rate_hz, 600)[inner], abs=2e-3)


def test_second_derivative_of_a_parabola_is_its_constant():
    times_s = np.arange(50) / 100
    assert smooth_second_derivative(3 * times_s**2, 100)[3:-3] == pytest.approx(6)


def test_peaks_are_placed_between_samples():
    expected = (0.25 + np.arange(22)) / 1.1
    assert peak_times(tone(1.1, 20), 20, 0.3) == pytest.approx(expected, abs=1e-3)
