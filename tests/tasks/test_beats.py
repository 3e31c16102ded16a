import numpy as np
import pytest
from pytest import approx

from benchmark.errors import InputError
from benchmark.recording import References, Waveform
from benchmark.task import Case
from leaderboard.entries.samples import unpack
from tasks.beats import Beats

EVERY_SECOND = np.arange(1.0, 30.0)
(TRIAL,) = Beats().trials(References(30.0, beats=EVERY_SECOND), None)


def test_beats_outside_the_marked_stretches_are_not_inventions(scores):
    marked = np.array([5.0, 6, 7, 20, 21, 22])
    result = scores(Beats(), EVERY_SECOND, References(30.0, beats=marked))
    assert (result["interval_error_ms"], result["f1"], result["sdnn_error_ms"]) == (0, 1, 0)


def test_a_beat_hidden_by_a_gap_in_the_ecg_is_not_an_invention(scores):
    ecg = np.ones(3000)
    ecg[950:1050] = np.nan
    marked = EVERY_SECOND[EVERY_SECOND != 10]
    assert (
        scores(Beats(), EVERY_SECOND, References(30.0, Waveform(ecg, 100), beats=marked))["f1"] == 1
    )


def test_scoring_subtracts_no_delay_until_it_is_asked_to():
    task, late = Beats(), EVERY_SECOND + 0.3
    assert task.score([Case(late, TRIAL.reference)])["f1"] == 0
    delay_s = task.estimate_delay_s([Case(late, TRIAL.reference), Case(None, TRIAL.reference)])
    assert task.score([Case(task.advance(late, delay_s), TRIAL.reference)])["f1"] == 1


@pytest.mark.parametrize(
    ("output", "mistake"),
    [
        (1000 * EVERY_SECOND, "milliseconds"),
        (EVERY_SECOND / 60, "in seconds"),
        (EVERY_SECOND[::-1], "out of order"),
        ([1, np.nan], "NaN"),
        ([1, 1], "twice"),
        ([1, 2, 40], "out of range"),
        ([], "no beats"),
    ],
)
def test_mistakes_are_named(output, mistake):
    (problem,) = Beats().problems(Beats().accept(output, 100.0), TRIAL)
    assert mistake in problem


def test_a_reference_of_one_beat_is_refused(tmp_path):
    (path := tmp_path / "beats.csv").write_text("time_s\n1.0\n")
    with pytest.raises(InputError, match=r"beats\.csv has no two beats"):
        Beats().read_reference(path)


def test_bland_altman_of_alternating_errors():
    ours = EVERY_SECOND + 0.02 * (EVERY_SECOND % 2)
    plot = Beats().samples({"a": [Case(ours, TRIAL.reference)]}, {"a": 20}, False).bland_altman
    assert (plot.bias_ms, plot.matched_pct) == (0, 100)
    assert plot.deviation_ms == approx(20 * np.sqrt(28 / 27), abs=0.01)
    assert set(unpack(plot.points.x)) == {990, 1010}
