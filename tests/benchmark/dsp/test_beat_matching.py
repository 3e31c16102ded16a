from functools import cache

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from benchmark.dsp.beat_matching import dtw_distance, heart_likeness
from benchmark.dsp.filters import bandpass


@given(st.integers(0, 1000), st.integers(1, 12), st.integers(0, 12))
def test_dtw_equals_its_recursive_definition(seed, length, radius):
    first, second = np.random.default_rng(seed).normal(size=(2, length))

    @cache
    def cost(i, j):
        if min(i, j) < 0 or abs(i - j) > radius:
            return 0.0 if i == j == -1 else np.inf
        before = min(cost(i - 1, j), cost(i, j - 1), cost(i - 1, j - 1))
        return (first[i] - second[j]) ** 2 + before

    assert np.isclose(dtw_distance(first, second, radius), cost(length - 1, length - 1))


def uneven_beats(rng):
    since_s = np.arange(6000)[:, None] / 200 - np.cumsum(rng.uniform(0.6, 1.1, 40))
    return (np.exp(-((since_s / 0.05) ** 2)) * np.cos(2 * np.pi * 15 * since_s)).sum(axis=1)


def test_uneven_beats_rank_before_noisy_beats_noise_and_silence():
    rng = np.random.default_rng(0)
    beats, noise = uneven_beats(rng), rng.normal(size=6000)
    columns = np.column_stack([beats, beats + 0.2 * noise, noise, 0 * noise])
    likeness = heart_likeness(columns, 200.0)
    assert likeness[0] > 0.9
    assert np.all(np.diff(likeness) < -0.1)


def test_beats_under_tremor_rank_before_spikes_that_match_each_other_perfectly():
    rng = np.random.default_rng(0)
    heart = uneven_beats(rng) + 0.5 * bandpass(rng.normal(size=6000), 200.0, 5, 25)
    spikes = np.arange(6000) % 170 == 50
    of_heart, of_spikes = heart_likeness(np.column_stack([heart, spikes]), 200.0)
    assert of_heart > 1.5 * of_spikes
