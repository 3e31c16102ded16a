"""The shipped weights on simulated people whose hearts do not beat regularly."""

from dataclasses import replace

import numpy as np
import pytest

from benchmark.dsp.hrv import find_pauses
from benchmark.simulation import Rig, simulate
from benchmark.simulation.sensor.rigs import antenna_rows
from methods.precordia_net import PrecordiaNet
from methods.precordia_net.inference.coupled import coupled_beats
from methods.precordia_net.inference.gaps import clear_enough, may_hide_beats
from tasks.metrics.matching import f1

RIG = Rig(77e9, 4e9, 200.0, antenna_rows(4), 4, snr_db=50.0)
STEADY_S = np.arange(0.4, 40, 0.85)
TIMES_S = np.arange(4000) / 100


def pulses(events, width_s=0.025):
    return np.exp(-0.5 * ((TIMES_S[:, None] - events) / width_s) ** 2).sum(axis=1)


@pytest.fixture(scope="module")
def paused():
    return simulate(10_101, 40.0, RIG, beats=np.r_[STEADY_S[:22], STEADY_S[27:] + 0.2])


def test_a_pause_has_no_beat_or_drawn_complex_and_is_not_unreadable(paused):
    method, (start_s, end_s) = PrecordiaNet(), paused.beats[21:23]
    beats, ecg = method.beats(paused.radar), method.ecg(paused.radar)
    found = find_pauses(beats, method.unreadable(paused.radar))
    assert found == pytest.approx(np.array([[start_s, end_s]]), abs=0.1)
    inside = (ecg.times_s > start_s + 0.8) & (ecg.times_s < end_s - 0.5)
    assert np.ptp(ecg.main_lead[inside]) < 0.05 * np.ptp(ecg.main_lead)


def test_the_same_gap_with_its_frames_lost_is_unreadable_and_no_pause(paused):
    profiles = paused.radar.profiles.copy()
    profiles[19 * 200 : 23 * 200] = 0
    method, radar = PrecordiaNet(), replace(paused.radar, profiles=profiles)
    assert not len(find_pauses(method.beats(radar), method.unreadable(radar)))


@pytest.mark.parametrize(
    "intervals_s",
    [
        np.tile([0.52, 1.1], 25),
        np.tile([0.8, 0.8, 0.8, 0.5, 1.1], 10),
        0.46 * np.random.default_rng(0).lognormal(0, 0.15, 90),
    ],
    ids=["bigeminy", "premature beats", "fast fibrillation"],
)
def test_irregular_beats_are_found_and_counted(intervals_s):
    method, heart = PrecordiaNet(), simulate(10_101, 40.0, RIG, beats=np.cumsum(intervals_s))
    assert f1(heart.beats, method.beats(heart.radar)) > 0.9
    assert method.heart_rate(heart.radar) == pytest.approx(60 / intervals_s.mean(), rel=0.06)


@pytest.mark.parametrize(("copy", "is_found"), [(0.35, True), (0.1, False)])
def test_a_faint_copy_of_each_beat_in_a_long_interval_is_a_coupled_beat(copy, is_found):
    beats = np.arange(0.5, 39, 1.6)
    match = 5 * pulses(beats) + 5 * copy * pulses(beats + 0.5)
    expected = beats[:-1] + 0.5 if is_found else np.zeros(0)
    assert coupled_beats(beats, match) == pytest.approx(expected, abs=0.01)


def test_doubtful_beats_are_dropped_in_a_long_gap_and_kept_alone():
    doubtful = np.isin(np.arange(len(STEADY_S)), [5, 20, 21, 22])
    probability = pulses(STEADY_S[~doubtful]) + 0.5 * pulses(STEADY_S[doubtful])
    kept = clear_enough(STEADY_S, probability, 4 * probability)
    assert kept == pytest.approx(np.delete(STEADY_S, [20, 21, 22]))


@pytest.mark.parametrize(("level", "is_hidden"), [(0.0, False), (0.07, True)])
def test_a_gap_hides_beats_if_the_probability_in_it_adds_up_to_some(level, is_hidden):
    beats = np.delete(STEADY_S, [20, 21, 22])
    probability = pulses(beats) + level * (np.abs(TIMES_S - STEADY_S[21]) < 1.5)
    assert np.flatnonzero(may_hide_beats(beats, probability)).tolist() == [19] * is_hidden
