import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmark.dsp import rhythm_decoder as rhythm
from methods.precordia_net.layout import RATE_HZ

TIMES_S = np.arange(3000) / RATE_HZ
STEADY_S = np.arange(0.5, 29.6, 0.8)


def pulses(beats, width_s=0.02, times_s=TIMES_S):
    return np.exp(-0.5 * ((times_s[:, None] - beats) / width_s) ** 2).sum(axis=1)


def decoded(evidence):
    return rhythm.likely_beats(rhythm.beat_density(evidence), evidence)


def test_a_steady_rhythm_chooses_a_faint_beat_and_refuses_a_stray_peak():
    seen = np.r_[np.delete(STEADY_S, 10), STEADY_S[20] + 0.4]
    evidence = 4 * pulses(seen) + 0.5 * pulses(STEADY_S[10:11]) - 1
    assert decoded(evidence) == pytest.approx(STEADY_S, abs=0.02)


@given(st.integers(0, 1000))
def test_clear_beats_are_kept_to_a_millisecond_however_irregular(seed):
    beats = 0.3 + np.cumsum(np.random.default_rng(seed).uniform(0.4, 1.3, 20))
    beats, times_s = beats[beats < 7.9], TIMES_S[:800]
    assert decoded(20 * pulses(beats, 0.02, times_s) - 8) == pytest.approx(beats, abs=0.001)


def test_the_density_is_the_slope_of_the_log_likelihood():
    evidence = np.random.default_rng(0).normal(size=200)
    chain = rhythm.VARYING.transitions(40.0)
    nudged = evidence + 1e-6 * (np.arange(200) == 77)
    slope = (rhythm._forward(nudged, chain)[2] - rhythm._forward(evidence, chain)[2]) / 1e-6
    assert rhythm._posterior(evidence, chain)[77].sum() == pytest.approx(slope, rel=1e-4)


@pytest.mark.parametrize("rate_hz", [20.0, 62.5, 500.0])
def test_beats_come_from_a_probability_or_from_peaks_in_any_unit_at_any_rate(rate_hz):
    shape = pulses(STEADY_S, 0.05, np.arange(30 * rate_hz) / rate_hz)
    for evidence in (
        rhythm.probability_evidence(0.01 + 0.9 * shape),
        rhythm.peak_evidence(1e-6 * shape + 3e-5, rate_hz),
    ):
        assert rhythm.decode_beats(evidence, rate_hz) == pytest.approx(STEADY_S, abs=0.01)


@pytest.mark.parametrize("values", [np.zeros(0), np.full(500, 0.3), np.full(500, np.nan)])
def test_a_signal_that_says_nothing_gives_no_beats(values):
    assert not len(rhythm.decode_beats(rhythm.peak_evidence(values, 50.0), 50.0))
    assert not len(rhythm.decode_beats(rhythm.probability_evidence(values), 50.0))


@pytest.mark.parametrize("level", [-1e3, 1e3])
def test_overwhelming_evidence_does_not_overflow(level):
    evidence = np.where(TIMES_S % 10 < 5, level, -level)
    assert np.isfinite(rhythm.beat_density(evidence)).all()


def noisy_evidence(kind, beats):
    noise = np.random.default_rng(0).normal(size=len(TIMES_S))
    if kind == "peaks":
        return rhythm.peak_evidence(pulses(beats) + 0.02 * noise, RATE_HZ)
    return rhythm.probability_evidence(0.004 * np.exp(0.4 * noise) + 0.9 * pulses(beats))


@pytest.mark.parametrize("kind", ["peaks", "probability"])
@pytest.mark.parametrize("missing", [1, 2, 5, 12])
def test_the_rhythm_supplies_no_beat_in_a_pause(kind, missing):
    beats = np.delete(STEADY_S, np.arange(15, 15 + missing))
    beats[15:] -= 0.23 * (missing > 1)
    found = rhythm.decode_beats(noisy_evidence(kind, beats), RATE_HZ)
    assert found == pytest.approx(beats, abs=0.02)


@pytest.mark.parametrize("kind", ["peaks", "probability"])
@pytest.mark.parametrize("every", [2, 3, 30], ids=["bigeminy", "trigeminy", "one early beat"])
def test_premature_beats_stay_early_even_if_the_period_is_given(kind, every):
    beats = STEADY_S - 0.3 * (np.arange(len(STEADY_S)) % every == every - 1)
    found = rhythm.decode_beats(noisy_evidence(kind, beats), RATE_HZ, pulses(beats))
    assert found == pytest.approx(beats, abs=0.02)


@pytest.mark.parametrize("steps", [40, 300, 1000])
def test_every_series_of_beats_together_has_probability_one_with_pauses_too(steps):
    chain = rhythm.Rhythm(0.05, 0.5).transitions(40.0)
    # Only the start is not exact, so any further second must add nothing.
    totals = [rhythm._forward(np.zeros(steps + more), chain)[2] for more in (0, 50)]
    assert totals[1] == pytest.approx(totals[0], abs=1e-4)


def test_the_density_is_the_slope_of_the_log_likelihood_across_a_pause():
    evidence = np.random.default_rng(0).normal(size=700)
    evidence[200:480] = -12
    chain = rhythm.VARYING.transitions(40.0)
    for at in (180, 490):
        nudged = evidence + 1e-6 * (np.arange(700) == at)
        slope = (rhythm._forward(nudged, chain)[2] - rhythm._forward(evidence, chain)[2]) / 1e-6
        assert rhythm._posterior(evidence, chain)[at].sum() == pytest.approx(slope, rel=1e-3)
    assert rhythm._posterior(evidence, chain)[200:480].sum() < 0.1
