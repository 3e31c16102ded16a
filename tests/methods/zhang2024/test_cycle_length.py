import numpy as np
import pytest
from scipy.stats import gaussian_kde

from methods.zhang2024.cycle_length import cycle_lengths_s, kde_mode_s, place_cycles

FRAMES_S = np.arange(1200) / 30


def bumps(times_s):
    return np.exp(-(((FRAMES_S[:, None] - times_s) / 0.07) ** 2)).sum(axis=1)


def test_the_mode_is_that_of_scipys_density_and_not_the_mean():
    rng = np.random.default_rng(0)
    intervals_s = np.append(rng.normal(0.7, 0.02, 120), rng.uniform(0.8, 1.5, 80))
    grid_s = np.linspace(0.4, 1.5, 1101)
    mode_s = grid_s[gaussian_kde(intervals_s)(grid_s).argmax()]
    assert kde_mode_s(intervals_s) == pytest.approx(mode_s, abs=0.005)
    assert intervals_s.mean() - mode_s > 0.15


def test_the_length_follows_a_change_of_rate_though_half_the_channels_are_noise():
    beats = np.append(np.arange(0.5, 20, 1.0), np.arange(20.1, 40, 0.6))
    energies = 0.1 * np.random.default_rng(0).random((1200, 20))
    energies[:, :10] += (bumps(beats) + 0.5 * bumps(beats + 0.3))[:, None]
    lengths_s = cycle_lengths_s(energies)
    assert lengths_s[[300, 900]] == pytest.approx([1.0, 0.6], abs=0.02)


def test_cycles_stay_on_the_beats_when_lengths_are_off_and_a_beat_is_silent():
    beats = np.arange(0.5, 39.8, 0.8)
    found = place_cycles(bumps(np.delete(beats, 20)), np.full(1200, 0.86))
    assert np.abs(found - beats).max() < 0.04
    assert np.abs(np.delete(found - beats, 20)).max() < 0.003
