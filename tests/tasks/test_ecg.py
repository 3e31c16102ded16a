from dataclasses import replace

import numpy as np
from pytest import approx
from scipy.ndimage import gaussian_filter1d

from benchmark.recording import Waveform
from tasks.ecg import Ecg


def test_a_late_ecg_has_late_waves_and_true_intervals(scores, truth):
    result = scores(Ecg(), replace(truth.ecg, start_s=0.02), truth)
    late_pct = 100 * 0.02 / np.median(np.diff(truth.beats))
    waves = [result[f"{wave}_error_pct"] for wave in ("p", "qrs", "t")]
    assert waves == approx([late_pct] * 3, abs=0.1)
    assert (result["rr_error_pct"], result["qt_error_pct"]) == approx((0, 0), abs=0.1)


def test_half_the_gain_changes_the_four_amplitudes_only(scores, truth):
    result = scores(Ecg(), replace(truth.ecg, values=truth.ecg.values / 2), truth)
    assert result["wed"] == approx(100 * 0.5**2 * (2 + 2 + 1 + 1) / 13, rel=0.1)
    assert result["snr_db"] == approx(20 * np.log10(2), abs=0.01)
    assert (result["correlation"], result["cycle_correlation"]) == approx((1, 1))


def test_blurring_a_mistimed_ecg_lifts_its_correlation_and_costs_it_the_ranking_by_wed(
    scores, truth
):
    sharp = replace(truth.ecg, start_s=0.025)
    blurred = replace(sharp, values=gaussian_filter1d(sharp.values, 0.02 * sharp.rate_hz, axis=0))
    before, after = (scores(Ecg(), ecg, truth) for ecg in (sharp, blurred))
    assert after["correlation"] > before["correlation"] + 0.05
    assert after["wed"] > before["wed"] + 5
    assert [metric.name for metric in Ecg.metrics if metric.ranks] == ["correlation", "wed"]


def test_a_missing_lead_counts_as_zero(scores, truth):
    two = replace(truth.ecg, values=truth.ecg.values[:, [2, 1]], leads=("lead_iii", "lead_ii"))
    assert scores(Ecg(), two, truth)["correlation"] == approx(2 / 3)


def test_one_unnamed_lead_is_lead_ii_on_either_side(scores, truth):
    single = Waveform(truth.ecg.main_lead, truth.ecg.rate_hz)
    assert scores(Ecg(), single, truth)["correlation"] == approx(1 / 3)
    assert scores(Ecg(), single, truth)["mdr_pct"] == 0
    assert scores(Ecg(), truth.ecg, replace(truth, ecg=single))["correlation"] == approx(1)


def test_a_dead_reference_lead_is_left_out(scores, truth):
    dead = replace(truth.ecg, values=truth.ecg.values * [np.nan, 1, 0])
    assert scores(Ecg(), truth.ecg, replace(truth, ecg=dead))["correlation"] == approx(1)


def test_a_gap_in_the_reference_costs_nothing_and_one_in_the_prediction_does(scores, truth):
    gap = np.where(abs(truth.ecg.times_s - 10) < 1.2, np.nan, 1)[:, None]
    gappy = replace(truth.ecg, values=truth.ecg.values * gap)
    free = scores(Ecg(), truth.ecg, replace(truth, ecg=gappy))
    assert (free["correlation"], free["rr_error_pct"], free["wed"]) == approx((1, 0, 0), abs=1e-6)
    costly = scores(Ecg(), gappy, truth)
    assert costly["correlation"] == 0
    assert costly["mdr_pct"] == approx(100 * np.mean(abs(truth.beats - 10) < 1.2), abs=5)
