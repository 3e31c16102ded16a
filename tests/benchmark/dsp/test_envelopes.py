import numpy as np
import pytest

from benchmark.dsp.envelopes import band_envelope, limit_bursts, vibration_envelope

TIMES_S = np.arange(2500) / 250


def test_the_envelope_is_the_rms_of_what_lies_in_the_band():
    values = 2 * np.sin(2 * np.pi * 20 * TIMES_S) + 50 * np.sin(2 * np.pi * TIMES_S)
    assert band_envelope(values, 250, 10, 40)[250:-250] == pytest.approx(np.sqrt(2), rel=0.02)


def test_a_slow_signal_gives_the_upper_half_of_its_band():
    turning = np.exp(2j * np.pi * 8 * np.arange(200) / 20)
    assert vibration_envelope(turning, 20)[40:-40] == pytest.approx(1, rel=0.02)


def test_one_huge_burst_does_not_flatten_the_beats():
    beats = 1 + np.cos(2 * np.pi * TIMES_S)
    limited = limit_bursts(beats + 1000 * (TIMES_S < 0.5))
    assert limited[250:].std() > 0.8


def test_a_flat_envelope_stays_zero():
    assert not limit_bursts(np.ones((100, 2))).any()
