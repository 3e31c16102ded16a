import numpy as np
import pytest

from methods.precordia_net.inference.periodicity import counted_bpm, usual_rate_bpm
from methods.precordia_net.layout import R_WIDTH_S

TIMES_S = np.arange(4000) / 100


@pytest.mark.parametrize("rate_bpm", [55.0, 72.0, 105.0])
def test_the_rate_is_found_from_repetition_when_the_network_sees_nothing(rate_bpm):
    rng = np.random.default_rng(0)
    channels, shape = rng.normal(size=(4100, 4)), 1.5 * rng.normal(size=(20, 4))
    for start in np.arange(0, 4000, 6000 / rate_bpm).round().astype(int):
        channels[start : start + 20] += shape + np.roll(shape, 1, axis=0) + 3
    assert usual_rate_bpm(np.full(4100, 0.08), channels) == pytest.approx(rate_bpm, rel=0.05)


def test_two_peaks_a_beat_between_which_the_network_wavers_do_not_double_the_rate():
    peaks = np.arange(0.25, 40, 0.5)
    halves = 0.5 * np.exp(-0.5 * ((TIMES_S[:, None] - peaks) / R_WIDTH_S) ** 2).sum(axis=1)
    assert counted_bpm(halves.mean()) == pytest.approx(60, rel=0.01)
    assert usual_rate_bpm(halves, np.zeros((4000, 1))) == pytest.approx(60, abs=2)
