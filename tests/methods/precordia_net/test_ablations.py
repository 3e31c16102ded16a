from dataclasses import replace

import numpy as np
import pytest

from benchmark.dsp.rhythm_decoder import likely_beats
from benchmark.errors import Unsupported
from benchmark.simulation import simulate
from methods.precordia_net import NoAdaptation, NoRhythm, PrecordiaNet, Scratch, Unfitted, shipped
from methods.precordia_net.training import tuning
from tasks.metrics.matching import f1

TIMES_S = np.arange(3000) / 100
BEATS = np.arange(0.5, 29.6, 0.8)


def pulses(events, width_s):
    return np.exp(-0.5 * ((TIMES_S[:, None] - events) / width_s) ** 2).sum(axis=1)


def finds(method, time_s, log_odds, channel):
    beats = likely_beats(*method.decoder.decode(log_odds, channel[:, None]))
    return np.abs(beats - time_s).min() < 0.02


def test_only_the_rhythm_model_passes_over_a_stray_peak():
    stray_s, silence = BEATS[15] + 0.4, np.zeros(3000)
    log_odds = 10 * pulses(BEATS, 0.04) + 9 * pulses([stray_s], 0.04) - 6
    assert finds(NoRhythm, stray_s, log_odds, silence)
    assert not finds(PrecordiaNet, stray_s, log_odds, silence)


def test_only_adaptation_corrects_a_beat_that_the_network_misplaces():
    guesses = BEATS + 0.06 * (np.arange(len(BEATS)) == 15)
    log_odds, vibration = 7 * pulses(guesses, 0.05) - 6, np.gradient(pulses(BEATS + 0.05, 0.015))
    assert finds(PrecordiaNet, BEATS[15], log_odds, vibration)
    assert not finds(NoAdaptation, BEATS[15], log_odds, vibration)


def test_unfitted_stays_as_shipped_whatever_it_is_fitted_on():
    person, method = simulate(10_102, 8.0), Unfitted.create("quick")
    method.fit([replace(person, beats=person.beats + 0.2)])
    assert np.array_equal(method.beats(person.radar), PrecordiaNet().beats(person.radar))


def test_scratch_learns_its_beats_without_the_shipped_network(monkeypatch):
    person, method = simulate(10_102, 8.0), Scratch.create("quick")
    with pytest.raises(Unsupported, match="fitted"):
        method.beats(person.radar)
    monkeypatch.setitem(tuning.SCRATCH_STEPS, "quick", 30)
    monkeypatch.setattr(shipped, "load", None)
    method.fit([replace(person, beats=person.beats + 0.25)])
    assert f1(person.beats + 0.25, method.beats(person.radar)) > 0.8
