import subprocess
import sys
import textwrap

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import precordia
from benchmark.api.evaluate import MethodFailed
from tests.toy import ECHO_DELAY_S, Toy, write_plugin, write_toy_folder

pytestmark = pytest.mark.usefixtures("only_controls")

SWELL = """
class Swell(Method):
    name = "swell"
    late_s: float = 0.0
    def beats(self, radar):
        return true_beats(radar) + self.late_s
"""


def local_method():
    """Like a notebook's, it cannot be imported."""

    class Local(precordia.Method):
        name = "local"
        offset_s: float = 0.0

        def beats(self, radar):
            swell = np.abs(radar.profiles[:, 0, 0]) - 1
            return precordia.peak_times(swell, radar.rate_hz, 0.4)

        def ecg(self, radar):
            return np.abs(radar.profiles[:, 0, 0])

        def offset(self, radar, ecg):
            return self.offset_s

    return Local


def test_it_gives_the_scores_and_standings_of_run(cli, tmp_path, monkeypatch):
    lab, plugin = write_toy_folder(tmp_path / "lab", 3), write_plugin(tmp_path, SWELL)
    result = precordia.evaluate(plugin, precordia.load_dataset(lab), "beats", jobs=1)
    monkeypatch.setenv("PRECORDIA_CACHE", str(tmp_path / "another"))
    assert cli("run", "--data", lab, "--method", plugin, "--task", "beats", "--jobs", 1)[0] == 0
    written = pd.read_csv("runs/latest/scores.csv")
    pd.testing.assert_frame_equal(result.scores, written, check_exact=True)
    standings = pd.read_csv("runs/latest/standings.csv")
    assert result.standings["mean"].tolist() == standings["mean"].tolist()
    assert list(result.standings) == list(standings)
    assert result.save("saved").is_file()
    assert pd.read_csv("saved/scores.csv").equals(written)


def test_classes_and_instances_are_scored_and_their_predictions_plot():
    method = local_method()
    result = precordia.evaluate([method, method(offset_s=0.25)], Toy(), jobs=1, controls=False)
    assert set(result.scores["method"]) == {"local", "local[offset_s=0.25]"}
    assert result.prediction("local[offset_s=0.25]", "sync").value == 0.25
    beats = result.prediction("local", "beats", "person-3")
    assert np.abs(beats.value - beats.reference).max() < ECHO_DELAY_S / 10
    rate = result.prediction("local", "rate", 1)
    assert (rate.recording, rate.value) == ("person-3", pytest.approx(rate.reference, abs=0.5))
    for task in ("beats", "ecg", "sync", "rate"):
        [legend] = result.prediction("local", task).plot().legends
        assert [text.get_text() for text in legend.texts] == ["reference", "prediction"]
    with pytest.raises(precordia.InputError, match="Choose from: person-2, person-3, person-4"):
        result.prediction("local", "beats", "person-0")


def test_a_failure_is_reported_as_text_and_raised_when_debugging():
    class Broken(precordia.Method):
        name = "broken"

        def beats(self, radar):
            raise KeyError("<script>alert(1)</script>")

    with pytest.warns(MethodFailed, match="broken.*KeyError"):
        result = precordia.evaluate(Broken, Toy(), "beats", jobs=1)
    assert "Traceback" in result.failures[0].log
    assert set(result.scores["method"]) == {"metronome"}
    assert "&lt;script&gt;" in result._repr_html_() and "<script>" not in result._repr_html_()
    assert "failed: broken" in repr(result)
    with pytest.raises(KeyError, match="alert"):
        precordia.evaluate(Broken, Toy(), "beats", debug=True)


def test_threads_are_limited_during_the_call_and_only_then():
    seen = []

    class Watcher(precordia.Method):
        name = "watcher"

        def beats(self, radar):
            seen.extend(p["num_threads"] for p in threadpool_info() if p["user_api"] == "blas")
            return np.arange(10.0)

    with threadpool_limits(2):
        before = threadpool_info()
        precordia.evaluate(Watcher, Toy(), "beats", debug=True, controls=False)
        assert all(pool in threadpool_info() for pool in before)
    assert set(seen) == {1}


def test_the_transfer_track_and_repeats_reach_the_runner():
    class Seeded(precordia.Method):
        name = "seeded"

        def fit(self, recordings):
            self.bpm = 10.0 * len(recordings) + self.seed

        def heart_rate(self, radar):
            return self.bpm

    source = Toy((1, 2))
    source.name = "other"
    options = {"train_on": source, "repeats": 2, "debug": True, "controls": False}
    [entry] = precordia.evaluate(Seeded, Toy(), "rate", **options).entries
    assert entry.dataset.name == "toy+from-other"
    assert entry.seed_means[0] - entry.seed_means[1] == pytest.approx(1, abs=1e-3)


def test_the_calibrated_track_shows_the_stretch_that_it_scored():
    options = {"track": "calibrated", "debug": True, "controls": False}
    result = precordia.evaluate(local_method(), Toy((1, 2, 3), 45.0), "beats", **options)
    assert set(result.scores["dataset"]) == {"toy+calibrated"}
    assert result.prediction("local", "beats").duration_s == pytest.approx(45 - 30 - 5)
    with pytest.warns(UserWarning, match="no published entry"):
        assert result.with_published().scores.equals(result.scores)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"methods": []}, "empty"),
        ({"methods": len}, "no method"),
        ({"data": [np.zeros(3)]}, "not a dataset"),
        ({"data": [Toy(), Toy()]}, "different names"),
        ({"profile": "standard"}, "loaded at the profile quick"),
        ({"seed": -1}, "0 or more"),
        ({"repeats": 1.5}, "whole number"),
        ({"jobs": 0}, "1 or more"),
        ({"device": "gpu"}, "cuda"),
        ({"data": type("Cell", (Toy,), {"__module__": "a notebook"})()}, "defined in no file"),
        ({"track": "calibrate"}, "Did you mean 'calibrated'"),
    ],
)
def test_bad_arguments_are_explained(options, message):
    with pytest.raises(precordia.InputError, match=message):
        precordia.evaluate(**{"methods": "metronome", "data": Toy()} | options)


SCRIPT = """
    {before}
    import precordia
    import tasks, methods.other
    from methods.mine import Mine

    class Late(Mine):
        name = "late"
        def beats(self, radar):
            return super().beats(radar) + tasks.LATE_S * methods.other.THEIRS

    print("started")
    for debug in (False, True):
        result = precordia.evaluate([Mine, Late, "metronome"], "lab", "beats", jobs=1, debug=debug)
        assert not result.failures, result.failures[0].log
        f1 = result.scores.query("metric == 'f1'").groupby("method")["value"].min()
        assert f1["mine"] == f1["late"] == 1, f1
    assert len(result.prediction("late", "beats").value) > 5

    import tasks as again, methods.other
    assert again is tasks and methods.other.THEIRS
"""


@pytest.mark.parametrize("is_package", [True, False], ids=["package", "bare folder"])
def test_a_script_with_no_guard_works_beside_the_users_own_modules(tmp_path, is_package):
    write_toy_folder(tmp_path / "lab")
    (tmp_path / "tasks.py").write_text("LATE_S = 0.05")
    (tmp_path / "leaderboard.py").write_text("raise SystemExit('the wrong leaderboard')")
    (tmp_path / "methods").mkdir()
    (tmp_path / "methods/other.py").write_text("THEIRS = True")
    (tmp_path / "methods/mine.py").write_text(
        "import precordia\n"
        "class Mine(precordia.Method):\n"
        "    name = 'mine'\n"
        "    def beats(self, radar):\n"
        "        return precordia.peak_times(abs(radar.profiles[:, 0, 0]), radar.rate_hz, 0.55)\n"
    )
    if is_package:
        (tmp_path / "methods/__init__.py").touch()
    script = textwrap.dedent(SCRIPT).format(before="import tasks, methods" * is_package)
    (tmp_path / "benchmark.py").write_text(script)
    command = [sys.executable, "benchmark.py"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, "started\n"), done.stderr
