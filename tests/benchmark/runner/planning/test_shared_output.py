"""Tasks that are entered through another task's output, with an optional `unreadable`."""

import numpy as np
import pytest

from benchmark.exchange.export import export
from benchmark.exchange.scoring import import_predictions
from benchmark.formats.reference_signals.plain_tables import write_times
from benchmark.plugins.discovery import Source
from benchmark.recording import Recording
from benchmark.runner.execution.display import Display
from benchmark.runner.planning.plan import Plan
from benchmark.runner.run import prepare_evaluations
from benchmark.runner.scoring.predictions import read_saved
from benchmark.runner.scoring.scores import score_saved
from tasks.hrv import Hrv
from tests.toy import ECHO_DELAY_S, RATE_HZ, Radar, Toy, by_name, notes, run_toy, write_plugin

METHODS = """
class Seeing(Method):
    name = "seeing"
    def beats(self, radar):
        note("beats")
        return true_beats(radar)

class Blind(Method):
    name = "blind"
    def beats(self, radar):
        return true_beats(radar)
    def unreadable(self, radar):
        return [[10.0, 50.0]]
"""


class Sinus(Toy):
    """Two test subjects, with a minute of sinus rhythm each."""

    def __init__(self):
        super().__init__(seeds=(1, 2, 3, 4), duration_s=60.0)

    def load(self, item):
        beats = np.cumsum(np.random.default_rng(item.settings["seed"]).normal(0.8, 0.02, 73))
        lags_s = np.arange(60 * RATE_HZ)[:, None] / RATE_HZ - beats - ECHO_DELAY_S
        echo = 1 + np.exp(-0.5 * (lags_s / 0.04) ** 2).sum(axis=1)
        return Recording(item.subject, Radar.from_iq(echo, RATE_HZ, 60e9), beats=beats)


@pytest.fixture(autouse=True)
def two_controls(monkeypatch):
    sources = [Source("methods.metronome"), Source("methods.mean_hrv")]
    monkeypatch.setattr("benchmark.runner.planning.catalogue.method_sources", lambda: sources)


def test_hrv_reuses_the_beats_and_reads_unreadable_also_from_saved_predictions(tmp_path):
    methods, tasks = [write_plugin(tmp_path, METHODS)], ["beats", "hrv", "rhythm"]
    done = run_toy(tmp_path, methods, Sinus(), tasks=tasks, with_controls=True)
    assert notes(tmp_path) == ["beats"] * 4
    beats, hrv = by_name(done), by_name(done, "hrv")
    assert set(beats) ^ set(hrv) == {"metronome", "mean-hrv"} and "mean-hrv" in hrv
    assert beats["blind"].scores == beats["seeing"].scores
    assert max(hrv["seeing"].scores["rmssd_error_ms"]) < 1
    assert hrv["blind"].scores["rmssd_error_ms"] == (50, 50)
    assert [(each.tasks, "this data has 0" in each.reason) for each in done.skipped] == [
        (("rhythm",), True)
    ]

    result = next(each for each in done.results if each.entry is hrv["blind"])
    with Display() as display:
        plan = Plan([Sinus()], cache=tmp_path / "cache", jobs=1)
        [evaluation] = prepare_evaluations(Sinus(), [Hrv()], plan, display)
    saved = read_saved(result.predictions)[0]
    rescored = score_saved(evaluation, evaluation.requests("baseline", False), saved)
    assert rescored["scores"]["rmssd_error_ms"] == [50, 50]


@pytest.mark.parametrize(
    ("code", "reason"), [("1 / 0", "ZeroDivisionError"), ("[[5, 2]]", "ends before it starts")]
)
def test_a_faulty_unreadable_fails_only_the_tasks_that_read_it(tmp_path, code, reason):
    plugin = write_plugin(tmp_path, METHODS.replace("[[10.0, 50.0]]", code))
    done = run_toy(tmp_path, [plugin], Sinus(), tasks=["beats", "hrv"])
    assert by_name(done)["blind"].status == "scored"
    entry = by_name(done, "hrv")["blind"]
    assert entry.status == "failed" and "`unreadable`" in entry.reason and reason in entry.reason


def test_imported_beats_enter_hrv_with_their_unreadable_file(tmp_path, monkeypatch):
    known = {"toy": lambda profile: Sinus()}
    monkeypatch.setattr("benchmark.runner.planning.plan.find_datasets", lambda: known)
    export(Sinus(), folder := tmp_path / "exported")
    for item in Sinus().items():
        (own := folder / "predictions" / item.name).mkdir(parents=True)
        write_times(Sinus().load(item).beats + 0.2, own / "beats.csv")
    (own / "unreadable.csv").write_text("start_s,end_s\n10,50\n")
    imported = import_predictions(folder, "theirs", jobs=1)
    assert imported.faults == imported.notes == []
    errors_ms = by_name(imported.run, "hrv")["theirs"].scores["rmssd_error_ms"]
    assert errors_ms == pytest.approx((0, 50), abs=1e-6)
