from functools import cache

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from benchmark.dsp.beat_matching import dtw_distance, pattern_distance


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


def test_uneven_beats_rank_before_noisy_beats_noise_and_silence():
    rng = np.random.default_rng(0)
    since_s = np.arange(6000)[:, None] / 200 - np.cumsum(rng.uniform(0.6, 1.1, 40))
    beats = (np.exp(-((since_s / 0.05) ** 2)) * np.cos(2 * np.pi * 15 * since_s)).sum(axis=1)
    noise = rng.normal(size=6000)
    columns = np.column_stack([beats, beats + 0.2 * noise, noise, 0 * noise])
    distances = pattern_distance(columns, 200.0)
    assert distances[0] < 0.1
    assert np.all(np.diff(distances) > 0.1)
