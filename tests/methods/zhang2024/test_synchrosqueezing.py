import numpy as np
import pytest

from methods.zhang2024.synchrosqueezing import synchrosqueeze

FREQUENCIES_HZ = np.geomspace(1, 25, 47)
TIMES_S = np.arange(2000) / 200


@pytest.mark.parametrize("row", [10, 25, 38])
def test_a_tone_is_squeezed_into_its_own_row_at_its_own_height(row):
    tone = 3 * np.cos(2 * np.pi * FREQUENCIES_HZ[row] * TIMES_S)
    middle = synchrosqueeze(tone[:, None], 200.0, FREQUENCIES_HZ, 30.0)[150, 0]
    assert middle[row] == pytest.approx(3, rel=0.05)
    assert middle[row] > 0.99 * middle.sum()


def test_a_burst_appears_at_its_time_in_its_channel():
    burst = np.exp(-(((TIMES_S - 6.2) / 0.05) ** 2)) * np.cos(2 * np.pi * 18 * TIMES_S)
    sst = synchrosqueeze(np.column_stack([0 * burst, burst]), 200.0, FREQUENCIES_HZ, 30.0)
    assert sst.shape == (300, 2, 47)
    assert sst[:, 1].sum(axis=1).argmax() == 186
    assert not sst[:, 0].any()


def test_folding_gives_the_frames_of_the_transform_at_the_full_rate():
    noise = np.random.default_rng(0).normal(size=(1000, 1))
    full = synchrosqueeze(noise, 200.0, FREQUENCIES_HZ, 200.0)[::20]
    folded = synchrosqueeze(noise, 200.0, FREQUENCIES_HZ, 30.0)[::3]
    assert np.corrcoef(full.ravel(), folded.ravel())[0, 1] > 0.995
