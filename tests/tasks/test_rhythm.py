import json

import numpy as np
import pytest
from pytest import approx

from benchmark.recording import References
from benchmark.task import Case
from tasks.rhythm import Rhythm

GRID = np.arange(1.0, 40.0)
TRUE = np.delete(np.where(np.isin(GRID, [8, 16]), GRID - 0.4, GRID), range(25, 29))
"""Two premature beats and a pause from 25 to 30 s, which make five irregular intervals."""
LABELS = {"premature": np.array([7.6, 15.6]), "pause": np.array([30.0])}


def case(beats, unreadable=None, true=TRUE, labels=LABELS, clock="shared"):
    truth = References(true[-1] + 1, beats=true, beat_labels=labels, clock=clock)
    (trial,) = Rhythm().trials(truth, np.random.default_rng(0))
    prediction = beats if unreadable is None else Rhythm().with_unreadable(beats, unreadable)
    return Case(prediction, trial.reference)


def scores(*arguments, **options):
    return Rhythm().score([case(*arguments, **options)])


def test_the_truth_is_perfect_also_with_a_delay_on_a_fitted_clock():
    for result in (scores(TRUE), scores(TRUE + 0.2, [[0, 0.5]], clock="fitted")):
        assert result["irregular_interval_error_ms"] == approx(0, abs=1e-6)
        assert result["premature_found_pct"] == result["pauses_kept_pct"] == 100
        assert result["false_pauses_per_h"] == result["false_fibrillation_pct"] == 0


@pytest.mark.parametrize("beats", [GRID, np.empty(0), None], ids=["grid", "silent", "failed"])
def test_assuming_a_regular_rhythm_is_as_bad_as_silence(beats):
    result = scores(beats)
    assert result["irregular_interval_error_ms"] == 150
    assert result["premature_found_pct"] == result["pauses_kept_pct"] == 0


def test_only_irregular_intervals_count():
    late = TRUE + np.select([TRUE == 7.6, TRUE == 20], [0.12, 0.14])
    result = scores(late)
    assert result["irregular_interval_error_ms"] == approx(2 * 120 / 5)
    assert result["premature_found_pct"] == 50


def test_a_pause_is_lost_to_one_beat_in_it_or_to_being_unreadable():
    invented = scores(np.sort(np.append(TRUE, 27.5)))
    assert (invented["irregular_interval_error_ms"], invented["pauses_kept_pct"]) == (30, 0)
    assert scores(TRUE, [[26, 29]])["pauses_kept_pct"] == 0
    assert scores(TRUE, [[20, 25], [30, 31]])["pauses_kept_pct"] == 100


def test_unreadable_stretches_do_not_change_the_ranking_metric():
    assert scores(GRID, [[0, 40]])["irregular_interval_error_ms"] == 150


def test_without_labels_an_early_beat_is_premature_and_a_long_gap_is_not_scored():
    result = scores(np.where(TRUE == 7.6, 8.0, TRUE), labels=None)
    assert result["premature_found_pct"] == 50 and np.isnan(result["pauses_kept_pct"])
    assert result["false_pauses_per_h"] == 0


def test_fibrillation_is_judged_by_the_labels_or_else_by_the_detector_on_the_reference():
    true = np.cumsum(np.random.default_rng(0).uniform(0.4, 1.0, 101))
    assert scores(true, true=true, labels=None)["fibrillation_sensitivity_pct"] == 100
    assert scores(GRID, true=true, labels=None)["fibrillation_sensitivity_pct"] == 0
    hidden = scores(true, [[true[60], 99]], true, {"fibrillation": true})
    assert hidden["fibrillation_sensitivity_pct"] == approx(60)
    sinus = scores(true, true=true, labels={"sinus": true})
    assert (sinus["false_fibrillation_pct"], sinus["fibrillation_specificity_pct"]) == (100, 0)


def test_a_dataset_needs_five_subjects_with_ten_irregular_intervals():
    five = case(None).reference
    assert Rhythm().why_unsuited([[five, five]] * 5) == ""
    assert "this data has 4" in Rhythm().why_unsuited([[five, five]] * 4 + [[five]] * 9)


def test_samples_show_the_pause():
    samples = Rhythm().samples({"a": [case(GRID)]}, {"a": 150.0}, traces=True)
    assert "pause" in [excerpt.role for excerpt in samples.excerpts]


def test_score_takes_a_reference_file_as_complete_and_reads_unreadable_stretches(tmp_path, capsys):
    from benchmark.cli.benchmarking.score import command

    Rhythm().write(TRUE, beats := tmp_path / "beats.csv")
    (gaps := tmp_path / "unreadable.csv").write_text("start_s,end_s\n26,29\n")
    for unreadable, kept_pct in ((None, 100), (gaps, 0)):
        command("rhythm", beats, beats, as_json=True, unreadable=unreadable)
        assert json.loads(capsys.readouterr().out)["pauses_kept_pct"] == kept_pct
