from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from benchmark.errors import InputError, InvalidOutput
from benchmark.recording import References, Waveform
from tasks.scg import Scg


def tones(rate_hz=250.0, start_s=0.0, duration_s=10.0):
    times_s = start_s + np.arange(round(duration_s * rate_hz)) / rate_hz
    values = np.sin(2 * np.pi * 13.3 * times_s) + np.sin(2 * np.pi * 21.7 * times_s)
    return Waveform(values, rate_hz, start_s)


TRUE = tones()
TRUTH = References(10.0, scg=TRUE)


@pytest.mark.parametrize("ours", [tones(100), tones(333.3), tones(2000), tones(250, -0.5013, 11)])
def test_rate_and_start_do_not_matter(scores, ours):
    result = scores(Scg(), ours, TRUTH)
    assert result["correlation"] > 0.999
    assert result["snr_db"] > 25


def test_a_coarse_reference_between_the_samples_of_a_perfect_prediction(scores):
    truth = References(10.0, scg=tones(100))
    assert scores(Scg(), tones(500, start_s=-0.005), truth)["snr_db"] > 35


@pytest.mark.parametrize("gain", [1e-162, 1e-160, 1e-30, 1e20])
def test_no_gain_flatters_the_correlation(scores, gain):
    noisy = TRUE.values + 4 * np.random.default_rng(0).normal(size=2500)
    plain, scaled = (scores(Scg(), Waveform(size * noisy, 250), TRUTH) for size in (1, gain))
    assert scaled["correlation"] == approx(plain["correlation"])


@pytest.mark.parametrize("rate_hz", [100, 333.3, 1000])
def test_a_flat_stretch_has_no_correlation_at_any_rate(scores, rate_hz):
    ours = tones(rate_hz)
    ours.values[ours.times_s > 2.9] = 0.7
    assert scores(Scg(), ours, TRUTH)["correlation"] == 0


def test_a_reference_whose_sensor_stopped_is_scored_where_it_ran(scores):
    stopped = replace(TRUE, values=np.where(abs(TRUE.times_s - 5) < 3, 0.0, TRUE.values))
    assert scores(Scg(), TRUE, References(10.0, scg=stopped))["correlation"] == approx(1)


@pytest.mark.parametrize("values", [[], [1.0], [1.0] * 2500, [np.nan] * 2500])
def test_a_reference_with_nothing_in_it_sets_no_trial(values):
    assert not Scg().trials(References(10.0, scg=Waveform(np.array(values), 250)), None)


def test_what_lies_outside_the_band_is_ignored(scores):
    breathing = 30 + 5 * np.sin(2 * np.pi * 0.25 * TRUE.times_s)
    result = scores(Scg(), replace(TRUE, values=0.9 * TRUE.values + breathing), TRUTH)
    assert result == approx({"correlation": 1, "snr_db": 20}, abs=0.05)


@pytest.mark.parametrize("rest", [[], [np.nan] * 1750, [0.7] * 1750], ids=["short", "NaN", "flat"])
def test_three_good_seconds_of_ten_do_not_carry_the_score(scores, rest):
    result = scores(Scg(), Waveform(np.append(TRUE.values[:750], rest), 250), TRUTH)
    assert result == approx({"correlation": 0, "snr_db": -10 * np.log10(0.7)}, abs=0.05)
    assert result["correlation"] == 0


def test_a_gap_in_the_reference_is_left_out(scores):
    gappy = replace(TRUE, values=np.where(abs(TRUE.times_s - 5) < 4, np.nan, TRUE.values))
    ours = replace(TRUE, values=np.nan_to_num(gappy.values, nan=99))
    assert scores(Scg(), ours, References(10.0, scg=gappy))["correlation"] == approx(1)


def test_each_step_of_noise_costs_more(scores):
    noise = np.random.default_rng(0).normal(size=2500)
    noisy = [replace(TRUE, values=TRUE.values + size * noise) for size in (0, 0.1, 1, 10)]
    assert (np.diff([scores(Scg(), ours, TRUTH)["correlation"] for ours in noisy]) < 0).all()


def test_shifting_both_changes_nothing(scores):
    ours = replace(TRUE, values=TRUE.values + np.random.default_rng(0).normal(size=2500))
    later = References(100.0, scg=replace(TRUE, start_s=37.123))
    assert scores(Scg(), replace(ours, start_s=37.123), later) == approx(scores(Scg(), ours, TRUTH))


@pytest.mark.parametrize(
    ("ours", "mistake"),
    [
        (replace(TRUE, values=1000 * TRUE.values), "m/s²"),
        (replace(TRUE, values=0 * TRUE.values), "flat"),
        (replace(TRUE, values=np.append(np.nan, TRUE.values)), "NaN"),
        (tones(duration_s=4), "length"),
    ],
)
def test_mistakes_are_named(ours, mistake):
    (problem,) = Scg().problems(ours, Scg().trials(TRUTH, None)[0])
    assert mistake in problem


def test_three_axes_are_refused():
    with pytest.raises(InvalidOutput, match=r"shape \(time,\)"):
        Scg().accept(np.zeros((100, 3)), 100.0)


def test_a_reference_too_coarse_for_the_band_is_refused(tmp_path):
    Scg().write(tones(8), path := tmp_path / "scg.csv")
    with pytest.raises(InputError, match=r"scg\.csv"):
        Scg().read_reference(path)
