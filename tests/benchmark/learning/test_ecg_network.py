import numpy as np
import pytest

from benchmark import Radar, Waveform
from benchmark.dsp.filters import bandpass
from benchmark.learning.ecg_network import Decoded

RATE_HZ = 100.0
TIMES_S = np.arange(2000) / RATE_HZ
BEATS = np.arange(0.5, 20, 0.8)
RADAR = Radar.from_iq(np.ones(2000), RATE_HZ, 77e9)


def spikes(times_s):
    return np.exp(-(((TIMES_S[:, None] - times_s) / 0.02) ** 2)).sum(axis=1)


def giving(base, values):
    return type("Given", (base,), {"network_ecg": lambda *_: Waveform(values, RATE_HZ)})()


@pytest.mark.parametrize("sign", [1, -1])
def test_the_decoder_keeps_a_faint_beat_and_drops_an_invented_one(sign):
    noise = np.random.default_rng(0).normal(0, 0.02, len(TIMES_S))
    values = spikes(BEATS) - 0.8 * spikes(BEATS[7:8]) + 0.6 * spikes(BEATS[15:16] + 0.4)
    values = sign * (values + noise)
    decoded = giving(Decoded, values)
    np.testing.assert_allclose(decoded.beats(RADAR), BEATS, atol=0.04)
    assert np.corrcoef(decoded.ecg(RADAR).values, sign * spikes(BEATS))[0, 1] > 0.95


def test_the_decoder_neither_marks_nor_draws_a_beat_that_the_network_does_not_show():
    shown = np.delete(BEATS, 7)
    decoded = giving(Decoded, spikes(shown) + np.random.default_rng(0).normal(0, 0.02, 2000))
    np.testing.assert_allclose(decoded.beats(RADAR), shown, atol=0.04)
    assert np.abs(decoded.ecg(RADAR).values[np.abs(TIMES_S - BEATS[7]) < 0.1]).max() < 0.1


def test_a_flat_output_stays_flat_and_has_no_beats():
    decoded = giving(Decoded, np.zeros(2000))
    assert not len(decoded.beats(RADAR))
    np.testing.assert_array_equal(decoded.ecg(RADAR).values, np.zeros(2000))


def test_a_smooth_output_with_weak_r_waves_is_not_decoded_at_half_its_rate():
    noise = bandpass(np.random.default_rng(0).normal(size=len(TIMES_S)), RATE_HZ, 2.0, 6.0)
    bumps = np.exp(-(((TIMES_S[:, None] - BEATS) / 0.07) ** 2)).sum(axis=1)
    found = giving(Decoded, bumps + 0.36 * noise / noise.std()).beats(RADAR)
    assert np.median(np.diff(found)) == pytest.approx(0.8, abs=0.05)
