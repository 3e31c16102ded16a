import numpy as np
import pytest

from benchmark.ladders.waves import LeadPair, correlations, rescaled_rmse

RATE_HZ = 500.0
BEATS = 0.6 + 0.9 * np.arange(20)
WAVES = {"p": (-0.16, 0.12, 0.02), "q": (-0.03, -0.2, 0.007), "r": (0, 1, 0.008)}
WAVES |= {"s": (0.03, -0.3, 0.007), "t": (0.26, 0.3, 0.04)}


def ecg(beats=BEATS, heights=1.0, **moved_s):
    lags_s = np.arange(19 * RATE_HZ)[:, None] / RATE_HZ - beats
    return sum(
        (
            heights * size * np.exp(-0.5 * ((lags_s - at_s - moved_s.get(name, 0)) / width_s) ** 2)
        ).sum(1)
        for name, (at_s, size, width_s) in WAVES.items()
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_q_and_s_are_timed_apart_from_r(sign):
    pair = LeadPair(sign * ecg(), sign * ecg(q=-0.006, s=0.01), RATE_HZ)
    errors_ms = [1000 * np.median(pair.errors_s(f"{wave}_peak")) for wave in "qrst"]
    assert errors_ms == pytest.approx([6, 0, 10, 0], abs=2.1)


def test_each_of_the_three_rules_fails_its_beat_and_the_scale_fails_none():
    heights = np.full(20, 0.1)
    heights[[3, 8, 15]] = 0, 0.06, 0.08
    pair = LeadPair(ecg(), ecg(heights=heights), RATE_HZ)
    doubled = np.sort(np.append(pair.our_marks["r_peak"], BEATS[12] + 0.28))
    vars(pair)["our_marks"] = {"r_peak": doubled}
    assert np.flatnonzero(pair.failed).tolist() == [3, 8, 12]


def test_a_flat_line_fails_every_beat_and_correlates_with_none():
    pair = LeadPair(ecg(), 0 * ecg(), RATE_HZ)
    assert pair.failed.tolist() == [True] * 20
    assert np.isnan(pair.errors_s("q_peak")).all()
    assert correlations(*pair.cycles).tolist() == [0] * 18


def test_rescaling_forgives_gain_and_level_but_not_shape():
    true = np.array([[0.0, 2.0, 0.0, 0.0]])
    assert rescaled_rmse(true, 5 + 0.1 * true) == pytest.approx([0])
    assert rescaled_rmse(true, np.roll(true, 1)) == pytest.approx([np.sqrt(2)])
