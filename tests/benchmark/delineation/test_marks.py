import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter1d

from benchmark import bandpass, delineate
from benchmark.delineation import MARKS, r_peaks
from tests.benchmark.delineation.drawn_ecg import drawn_ecg
from tests.benchmark.delineation.public_marks import read_ludb, score_waves, was_tuned_on

pytestmark = pytest.mark.filterwarnings("ignore:The inplace keyword")

LUDB_TARGETS = {
    "p_on": (0.97, 13),
    "p_peak": (0.97, 5),
    "p_off": (0.97, 12),
    "qrs_on": (0.97, 11),
    "qrs_off": (0.97, 14),
    "t_peak": (0.94, 10),
    "t_off": (0.94, 20),
}
"""Least share found and most error in ms on lead ii: level with NeuroKit2's better method."""


def assert_marks_agree(found, truth, beats=slice(1, -1)):
    assert len(found) == len(truth["r_peak"])
    for mark in MARKS:
        tolerance_s = 0.006 if mark.endswith("peak") else 0.02
        np.testing.assert_allclose(
            found[mark].to_numpy()[beats], truth[mark][beats], atol=tolerance_s, err_msg=mark
        )


def test_ludb_lead_ii_meets_every_target_on_the_records_not_tuned_on(real_data):
    records = read_ludb(real_data("ludb"), "ii")
    scores = score_waves([records[n] for n in records if not was_tuned_on(n)], delineate)
    for mark, (least_share, most_error_ms) in LUDB_TARGETS.items():
        share, error_ms, _ = scores[mark]
        assert share >= least_share, mark
        assert error_ms <= most_error_ms, mark


@pytest.mark.parametrize("lead", ["i", "iii"])
def test_ludb_other_leads_have_94_percent_of_marks_within_20_ms_on_average(real_data, lead):
    scores = score_waves(read_ludb(real_data("ludb"), lead).values(), delineate)
    shares, errors_ms, _ = np.array(list(scores.values())).T
    assert shares.min() >= 0.94
    assert errors_ms.max() <= 20


@pytest.mark.parametrize("bpm", [40, 60, 100, 140, 180])
@pytest.mark.parametrize("rate_hz", [100, 360, 2000])
@pytest.mark.parametrize("t_mv", [0.3, -0.3])
def test_every_mark_at_any_rate_and_pace_with_t_either_way_up(bpm, rate_hz, t_mv):
    ecg, truth = drawn_ecg(rate_hz, bpm, t_mv=t_mv)
    assert_marks_agree(delineate(ecg, rate_hz), truth)


@pytest.mark.parametrize("gain", [1e-9, 1e6, -1, -4096])
def test_gain_sign_and_offset_change_nothing(gain):
    ecg = drawn_ecg()[0] + np.random.default_rng(0).normal(0, 0.01, 6000)
    np.testing.assert_allclose(delineate(gain * (ecg + 30), 500), delineate(ecg, 500), atol=1e-6)


def test_integer_codes_are_read_without_overflow():
    ecg, truth = drawn_ecg()
    assert_marks_agree(delineate((ecg * 32_000).astype(np.int16), 500), truth)


def test_the_table_has_the_contracts_columns_and_the_detectors_peaks():
    ecg, _ = drawn_ecg()
    found = delineate(ecg, 500)
    assert " ".join(found) == "p_on p_peak p_off qrs_on r_peak qrs_off t_peak t_off"
    np.testing.assert_array_equal(found["r_peak"], r_peaks(ecg, 500))


def test_waves_cut_off_at_either_end_are_nan_and_the_rest_stay():
    ecg, truth = drawn_ecg(first_s=0.1, duration_s=6.3)
    found = delineate(ecg, 500)
    assert found.iloc[0].isna().tolist() == [True] * 3 + [False] * 5
    assert found.iloc[-1].isna().tolist() == [False] * 6 + [True] * 2
    assert_marks_agree(found, truth)


@given(first_s=st.floats(0, 1), duration_s=st.floats(3, 5))
def test_wherever_the_ecg_is_cut_every_peak_given_is_a_true_one(first_s, duration_s):
    ecg, truth = drawn_ecg(first_s=first_s, duration_s=duration_s)
    found = delineate(ecg, 500)
    assert len(found) >= np.sum((truth["r_peak"] > 0.05) & (truth["r_peak"] < duration_s - 0.05))
    for mark in ("p_peak", "r_peak", "t_peak"):
        away_s = (found[mark].dropna() - truth[mark][0] + 0.5) % 1 - 0.5
        np.testing.assert_allclose(away_s, 0, atol=0.01, err_msg=mark)


def test_a_wave_in_a_gap_is_nan_and_the_input_is_left_alone():
    ecg, truth = drawn_ecg()
    ecg[2830:2950] = np.nan
    found = delineate(ecg, 500)
    assert np.isnan(ecg).sum() == 120
    assert found.iloc[5].isna().tolist() == [False] * 6 + [True] * 2
    assert_marks_agree(found, truth, beats=np.arange(12) != 5)


@pytest.mark.parametrize(
    "ecg",
    [
        [],
        [1.0],
        drawn_ecg(first_s=0.1, duration_s=0.2)[0],
        np.zeros(5000),
        np.full(5000, 0.1),
        np.full(5000, np.nan),
        np.arange(5000.0),
        np.sin(2 * np.pi * 1.2 * np.arange(5000) / 500),
        np.sin(2 * np.pi * 15 * np.arange(5000) / 500),
        np.random.default_rng(0).normal(size=30_000),
        gaussian_filter1d(drawn_ecg()[0], 0.08 * 500),
    ],
    ids=[
        "empty",
        "sample",
        "short",
        "silence",
        "constant",
        "gap",
        "ramp",
        "slow-sine",
        "fast-sine",
        "noise",
        "smear",
    ],
)
def test_what_holds_no_qrs_gives_no_rows(ecg):
    assert delineate(ecg, 500).shape == (0, 8)


@pytest.mark.parametrize("noise_mv", [0, 0.005, 0.03])
def test_a_reconstruction_of_bare_complexes_is_given_next_to_no_p_or_t(noise_mv):
    ecg, _ = drawn_ecg(duration_s=60, p_mv=0, t_mv=0)
    ecg += np.random.default_rng(0).normal(0, noise_mv, len(ecg))
    found = delineate(bandpass(ecg, 500, 0.5, 40), 500)
    assert len(found) == 60
    assert found[["p_peak", "t_peak"]].notna().mean().max() <= 0.1


def test_neighbours_lend_no_wave_to_a_beat_that_lacks_it():
    ecg, _ = drawn_ecg()
    ecg[2500:3000] = drawn_ecg(p_mv=0, t_mv=0)[0][2500:3000]
    found = delineate(ecg, 500)
    assert np.flatnonzero(found["p_peak"].isna()).tolist() == [5]
    assert np.flatnonzero(found["t_peak"].isna()).tolist() == [5]


def test_a_blurred_complex_is_measured_as_wide_as_it_is():
    ecg, _ = drawn_ecg()
    sharp, blurred = (delineate(each, 500) for each in (ecg, gaussian_filter1d(ecg, 0.025 * 500)))
    widening_s = (blurred["qrs_off"] - blurred["qrs_on"]) - (sharp["qrs_off"] - sharp["qrs_on"])
    assert widening_s.min() > 0.025


@given(seed=st.integers(0, 999), bpm=st.floats(40, 180), duration_s=st.floats(0.4, 8))
def test_marks_are_in_order_and_inside_the_signal_however_rough_it_is(seed, bpm, duration_s):
    random = np.random.default_rng(seed)
    ecg, _ = drawn_ecg(bpm=bpm, duration_s=duration_s, first_s=random.random())
    ecg += 0.02 * random.standard_cauchy(len(ecg))
    ecg[random.integers(len(ecg)) :][:100] = np.nan
    for row in delineate(ecg, 500).to_numpy():
        assert np.all(np.diff([0, *row[np.isfinite(row)], duration_s]) >= 0)
