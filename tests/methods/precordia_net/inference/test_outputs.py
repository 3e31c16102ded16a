import numpy as np
import pytest

from benchmark import Waveform
from methods.precordia_net.inference.clock import clock_offset_s
from methods.precordia_net.inference.confidence import unreadable_s
from methods.precordia_net.inference.drawing import draw, typical_beat
from methods.precordia_net.inference.points import point_times, points_in_order

TIMES_S = np.arange(3000) / 100


def pulses(events, width_s, times_s=TIMES_S):
    return np.exp(-0.5 * ((times_s[:, None] - events) / width_s) ** 2).sum(axis=1)


def test_a_point_stays_on_its_usual_lobe_when_one_beat_slightly_prefers_another():
    beats = np.arange(0.5, 29, 0.813)
    probability = 0.6 * pulses(beats + 0.07, 0.009) + 0.8 * pulses(beats[5:6] + 0.12, 0.009) + 1e-4
    found = point_times("AO", np.log(probability / (1 - probability)), beats)
    assert found == pytest.approx(beats + 0.07, abs=0.001)


@pytest.mark.parametrize("offset_s", [-1.937, 0.0, 0.804])
def test_the_clock_picks_the_right_beat_even_when_the_network_hears_only_a_metronome(offset_s):
    metronome = np.arange(0.5, 29.5, 0.8)
    beats = metronome + np.random.default_rng(0).normal(0, 0.012, len(metronome))
    lags_s = TIMES_S[:, None] - beats - 0.1
    vibration = (np.exp(-0.5 * (lags_s / 0.03) ** 2) * np.cos(2 * np.pi * 20 * lags_s)).sum(axis=1)
    log_odds = 6 * pulses(metronome, 0.03) - 6
    found_s = clock_offset_s(beats[3:-3] + offset_s, log_odds, vibration[:, None])
    assert found_s == pytest.approx(offset_s, abs=0.006)


def test_an_ecg_without_beats_gives_no_offset():
    assert clock_offset_s(np.zeros(0), np.zeros(3000), np.ones((3000, 1))) == 0


def test_the_drawn_t_wave_comes_earlier_at_a_faster_rate():
    beats, times_s = np.arange(0.5, 29.5, 1.0), np.arange(15000) / 500
    ecg = pulses(beats, 0.01, times_s) + 0.3 * pulses(beats + 0.3, 0.04, times_s)
    ecg[4000:4500] = np.nan
    drawn = draw(typical_beat([(Waveform(ecg, 500.0), beats)]), np.arange(0.4, 10, 0.6), 10.0)
    lags_s = drawn.times_s - 4.0
    systole = (lags_s > 0.1) & (lags_s < 0.4)
    assert lags_s[systole][drawn.values[systole].argmax()] == pytest.approx(
        0.05 + 0.25 * 0.6**0.4, abs=0.008
    )
    assert drawn.values[np.abs(lags_s) < 0.3].argmax() == np.abs(lags_s[abs(lags_s) < 0.3]).argmin()


def test_doubtful_beats_and_a_long_silence_are_unreadable():
    beats = np.r_[1:21, 30:40].astype(float)
    confidence = np.where((beats >= 8) & (beats <= 12), 0.0, 1.0)
    expected = [[6.5, 13.5], [21.1, 28.9]]
    assert unreadable_s(beats, confidence, 40.0) == pytest.approx(np.array(expected))


def test_a_recording_without_beats_is_unreadable_throughout():
    assert unreadable_s(np.zeros(0), np.zeros(0), 12.0).tolist() == [[0.0, 12.0]]


def test_valve_events_keep_their_order_when_one_prefers_a_lobe_past_the_next():
    beats = np.arange(0.5, 29, 0.813)
    lobes = {"MC": [(0.02, 0.3), (0.1, 0.4)], "IM": [(0.05, 0.8)], "AO": [(0.08, 0.8)]}
    log_odds = {
        point: np.log(sum(size * pulses(beats + at_s, 0.009) for at_s, size in own) + 1e-4)
        for point, own in lobes.items()
    }
    assert point_times("MC", log_odds["MC"], beats) == pytest.approx(beats + 0.1, abs=0.003)
    found = points_in_order(log_odds, beats)
    for point, own in lobes.items():
        assert found[point] == pytest.approx(beats + own[0][0], abs=0.003)
