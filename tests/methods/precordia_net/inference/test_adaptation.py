import numpy as np
import pytest

from benchmark.dsp import rhythm_decoder as rhythm
from methods.precordia_net.inference.adaptation import OwnBeatDetector
from methods.precordia_net.inference.reading import Decoder
from methods.precordia_net.layout import RATE_HZ

TIMES_S = np.arange(3000) / RATE_HZ
STEADY_S = np.arange(0.5, 29.6, 0.8)


def pulses(beats, width_s=0.02, times_s=TIMES_S):
    return np.exp(-0.5 * ((times_s[:, None] - beats) / width_s) ** 2).sum(axis=1)


def test_a_recordings_own_filter_finds_the_beats_that_the_first_guess_lacks():
    rng = np.random.default_rng(0)
    shape = rng.normal(size=(30, 3))
    channels = rng.normal(size=(3000, 3))
    for start in np.round(STEADY_S * RATE_HZ).astype(int):
        channels[start : start + 30] += shape
    evidence = OwnBeatDetector(channels).evidence(pulses(STEADY_S[::2], 0.003))
    assert TIMES_S[evidence > 5] == pytest.approx(STEADY_S)


def test_a_guess_at_beats_in_noise_does_not_confirm_itself():
    guess = pulses(STEADY_S, 0.003)
    evidence = OwnBeatDetector(np.random.default_rng(0).normal(size=(3000, 10))).evidence(guess)
    assert evidence[guess > 0.5].mean() < 0.5


def test_a_long_recording_loses_no_beat_at_a_seam_or_to_a_change_of_rate():
    beats = np.cumsum(np.linspace(1.1, 0.5, 170))
    times_s = np.arange(round((beats[-1] + 0.3) * RATE_HZ)) / RATE_HZ
    shape = pulses(beats, 0.02, times_s)
    found = rhythm.likely_beats(*Decoder().decode(8 * shape - 6, shape[:, None]))
    assert found == pytest.approx(beats, abs=0.005)
