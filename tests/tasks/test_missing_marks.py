"""A mark that the reference lacks is no method's error; a beat that the heart left out is real."""

import json
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from benchmark.dsp.beat_series import missing_marks
from benchmark.recording import References, Waveform
from benchmark.simulation import Conditions, simulate_heart
from tasks.beats import Beats
from tasks.fiducials import Fiducials

BREATHING = np.cumsum(0.85 + 0.06 * np.sin(np.arange(60) * 1.3))


def ecg_of(beats):
    """Narrow complexes, each with a T wave as tall."""
    lags_s = np.arange(0, 55, 1 / 250)[:, None] - beats
    waves = np.exp(-((lags_s / 0.015) ** 2)) + np.exp(-(((lags_s - 0.3) / 0.07) ** 2))
    return Waveform(waves.sum(axis=1), 250)


@pytest.mark.parametrize("with_ecg", [False, True])
@pytest.mark.parametrize("lost", [[1], [30], [58], [30, 31], [30, 32], [10, 25, 40]])
def test_a_perfect_prediction_stays_perfect(scores, lost, with_ecg):
    ecg = ecg_of(BREATHING) if with_ecg else None
    result = scores(Beats(), BREATHING, References(55.0, ecg, beats=np.delete(BREATHING, lost)))
    assert result == approx(dict.fromkeys(result, 0) | {"f1": 1})


def test_a_pause_that_the_ecg_shows_is_scored(scores):
    paused = np.delete(BREATHING, 30)
    result = scores(Beats(), BREATHING, References(55.0, ecg_of(paused), beats=paused))
    assert result["f1"] == approx(2 * 59 / (59 + 60))


@pytest.mark.parametrize(
    "intervals_s",
    [
        [1] * 9 + [0.45, 1.55] + [1] * 9,
        [0.55, 1.45] * 10,
        [0.8] * 9 + [2.0] + [0.8] * 9,
        [0.5] * 12 + [1.0] * 12,
    ],
    ids=["compensatory pause", "bigeminy", "sinus arrest", "change of rhythm"],
)
def test_other_long_intervals_stay_even_with_no_ecg(intervals_s):
    assert not missing_marks(np.cumsum(intervals_s)).any()


@pytest.mark.parametrize("rhythm", [{"atrial_fibrillation": True}, {"premature_share": 0.2}])
def test_simulated_arrhythmias_are_scored_whole(rhythm):
    for seed in range(10_000, 10_003):
        heart = simulate_heart(seed, 40.0, Conditions(**rhythm))
        truth = References(40.0, heart.ecg, heart.scg, heart.beats, heart.fiducials)
        assert not missing_marks(heart.beats, heart.ecg).any()
        (trial,) = Fiducials().trials(truth, None)
        assert {len(runs) for runs in trial.reference.stretches.values()} == {1}


def test_a_valve_mark_is_missing_only_where_an_ordinary_beat_lacks_one(scores):
    openings, premature = BREATHING + 0.08, BREATHING.copy()
    premature[30] -= 0.35
    marks = {"AO": np.delete(openings, 30)}
    ordinary, early = (
        scores(Fiducials(), {"AO": openings}, References(55.0, beats=beats, fiducials=marks))
        for beats in (BREATHING, premature)
    )
    assert (ordinary["ao_precision"], early["ao_precision"]) == approx((1, 59 / 60))


def test_score_warns_with_the_file_and_the_times(tmp_path, cli):
    true, ours = tmp_path / "true.csv", tmp_path / "ours.csv"
    Beats().write(np.delete(BREATHING, 30), true)
    Beats().write(BREATHING, ours)
    status, output, errors = cli(
        "score", "--task", "beats", "--reference", true, "--prediction", ours, "--json"
    )
    assert (status, json.loads(output)["rmssd_error_ms"]) == (0, 0)
    assert "true.csv" in errors
    assert f"{BREATHING[29]:.3f}-{BREATHING[31]:.3f} s" in errors


PAUSED = np.delete(BREATHING, range(30, 35))


@pytest.mark.parametrize(
    ("evidence", "is_pause"),
    [
        ({"ecg": ecg_of(PAUSED)}, True),
        ({"beat_labels": {"pause": PAUSED[30:31]}}, True),
        ({"ecg": ecg_of(BREATHING)}, False),
        ({"ecg": replace(ecg_of(PAUSED), values=ecg_of(PAUSED).values[: 250 * 27])}, False),
        ({}, False),
    ],
    ids=["quiet ECG", "label", "unmarked beats", "ECG ends", "no evidence"],
)
def test_beats_invented_in_a_pause_count_if_the_pause_is_known(scores, evidence, is_pause):
    result = scores(Beats(), BREATHING, References(55.0, beats=PAUSED, **evidence))
    assert result["f1"] == approx(110 / 115 if is_pause else 1)
