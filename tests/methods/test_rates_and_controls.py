"""The baselines that read one rate, and the controls once they are calibrated."""

import numpy as np
import pytest
from pytest import approx

from benchmark.radar import Radar
from benchmark.recording import Recording
from benchmark.simulation import simulate_heart
from benchmark.task import Case
from methods.harmonic_sum import HarmonicSum
from methods.mean_beat import MeanBeat, OracleMeanBeat
from methods.mean_rate import MeanRate
from methods.metronome import Metronome
from methods.rate_metronome import RateMetronome
from tasks.ecg import Ecg

BLANK = Radar.from_iq(np.zeros(600), 20.0, 60e9)


def chest(rate_bpm, frame_rate_hz):
    """Pulses of 0.1 mm from 0.3 s on, under 4 mm of breathing and 3 µm of noise."""
    times_s = np.arange(0, 30, 1 / frame_rate_hz)
    lags_s = times_s[:, None] - np.arange(0.3, 30, 60 / rate_bpm)
    pulses_m = 1e-4 * np.exp(-((lags_s / 0.04) ** 2)).sum(axis=1)
    noise_m = np.random.default_rng(0).normal(0, 3e-6, len(times_s))
    breathing_m = 4e-3 * np.sin(np.pi * 0.27 * times_s) ** 4
    return Radar.from_motion(breathing_m + pulses_m + noise_m, frame_rate_hz, 24e9)


@pytest.mark.parametrize("frame_rate_hz", [20, 100])
@pytest.mark.parametrize("rate_bpm", [45, 60, 83, 120, 150])
def test_the_harmonic_sum_takes_no_harmonic_or_breath_for_the_rate(rate_bpm, frame_rate_hz):
    assert HarmonicSum().heart_rate(chest(rate_bpm, frame_rate_hz)) == approx(rate_bpm, abs=1)


@pytest.mark.parametrize("rate_bpm", [70, 84, 100])
def test_a_smooth_pulse_with_two_harmonics_is_not_taken_for_half_its_rate(rate_bpm):
    times_s = np.arange(0, 60, 1 / 20)
    pulse_m = 1e-4 * np.sin(np.pi * rate_bpm / 60 * times_s) ** 4
    noise_m = np.random.default_rng(0).normal(0, 2e-6, len(times_s))
    radar = Radar.from_motion(2e-3 * np.sin(np.pi / 2 * times_s) + pulse_m + noise_m, 20.0, 24e9)
    assert HarmonicSum().heart_rate(radar) == approx(rate_bpm, abs=1)


def test_the_rate_metronome_ticks_evenly_at_the_pulses():
    beats = RateMetronome().beats(chest(75, 100))
    assert beats == approx(np.arange(0.3, 30, 0.8), abs=0.04)
    assert np.ptp(np.diff(beats)) < 1e-9


def test_both_read_an_ac_coupled_radar_whose_phase_means_nothing():
    times_s = np.arange(0, 30, 1 / 200)
    bursts = np.exp(-(((times_s[:, None] - np.arange(0.3, 30, 0.7)) / 0.04) ** 2)).sum(axis=1)
    noise = np.random.default_rng(0).normal(0, 0.2, (len(times_s), 2)) @ [1, 1j]
    radar = Radar.from_iq(bursts * np.sin(2 * np.pi * 25 * times_s) + noise, 200.0, 61e9)
    assert HarmonicSum().heart_rate(radar) == approx(60 / 0.7, abs=1)
    assert RateMetronome().beats(radar) == approx(np.arange(0.3, 30, 0.7), abs=0.04)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("radar", [BLANK, Radar.from_iq(np.exp(1j * np.arange(32)), 8.0, 60e9)])
def test_a_blank_or_brief_recording_gives_finite_answers(radar):
    assert np.isfinite([HarmonicSum().heart_rate(radar), *RateMetronome().beats(radar)]).all()


def test_the_mean_rate_counts_each_subject_once_and_then_takes_the_persons():
    method = MeanRate()
    typed = [Recording("a", BLANK, heart_rate_bpm=rate) for rate in (50, 60, 70)]
    method.fit([*typed, Recording("b", BLANK, beats=np.arange(0, 9, 0.5)), Recording("c", BLANK)])
    assert method.heart_rate(BLANK) == approx((60 + 120) / 2)
    method.calibrate(Recording("d", BLANK, beats=np.arange(0, 30, 0.75)))
    assert method.heart_rate(BLANK) == approx(80)


def test_the_calibrated_metronome_has_the_persons_rate_and_valve_delays():
    beats, method = np.arange(0.1, 30, 0.6), Metronome()
    method.calibrate(Recording("a", BLANK, beats=beats, fiducials={"AO": beats + 0.11}))
    method.calibrate(Recording("a", BLANK))
    assert np.diff(ticks := method.beats(BLANK)) == approx(0.6)
    assert method.fiducials(BLANK)["AO"] == approx(ticks + 0.11)


def test_the_persons_own_beat_is_worth_much_at_the_true_times_and_little_without():
    stranger, person = (simulate_heart(seed, 30.0) for seed in (10_000, 10_001))
    recording = Recording("b", BLANK, person.ecg, beats=person.beats)
    (trial,) = Ecg().trials(recording.references, None)
    control, oracle = MeanBeat(), OracleMeanBeat()
    for method in (control, oracle):
        method.fit([Recording("a", BLANK, stranger.ecg, beats=stranger.beats)])
        method.calibrate(recording)
    assert control.period_s == approx(np.median(np.diff(person.beats)))
    blind, timed = (
        Ecg().score([Case(ecg, trial.reference)])["correlation"]
        for ecg in (control.ecg(BLANK), oracle.ecg(BLANK, trial.truth))
    )
    assert blind < 0.2 < 0.9 < timed
