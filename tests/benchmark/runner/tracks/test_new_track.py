"""A track is one file: the runner, the command line, `verify` and the page need no edit."""

import ast
import json
import re
import shutil

import pytest

from benchmark import InputError
from benchmark.runner.planning.plan import Plan
from benchmark.system.locations import PROJECT_ROOT
from leaderboard.entries.tracks import find_tracks
from tests.toy import Toy, notes, precordia, write_plugin, write_toy_folder

CHUNKED = """
from benchmark.runner.planning.track import Track

class Chunked(Track):
    name = "chunked"
    order = 20
    meaning = "given the radar piece by piece"
    latency_s: float = 2.0
    option_help = {"latency_s": "Seconds within which a beat must be given."}

    def has_task(self, task):
        return task.output == "beats"

    def caller(self, method, output, load):
        from dataclasses import replace
        import numpy as np

        def in_chunks():
            [radar], given = load(), []
            for now_s in range(4, round(radar.duration_s) + 1, 4):
                seen = replace(radar, profiles=radar.profiles[: round(now_s * radar.rate_hz)])
                beats = getattr(method, output)(seen)
                given += list(beats[beats > now_s - self.latency_s])
            return np.unique(given)

        return in_chunks
"""

METHOD = """
class Steady(Method):
    name = "steady"
    def beats(self, radar):
        note(round(radar.duration_s))
        return np.arange(0.5, radar.duration_s)
"""


@pytest.fixture
def project(tmp_path):
    """A copy of the project with that one more file, and with no built-in method."""
    ignored = shutil.ignore_patterns("results")
    for package in ("benchmark", "leaderboard", "precordia", "tasks"):
        shutil.copytree(PROJECT_ROOT / package, tmp_path / package, ignore=ignored)
    (tmp_path / "methods").mkdir()
    (tmp_path / "benchmark/runner/tracks/chunked.py").write_text(CHUNKED)
    return tmp_path


def test_a_track_with_chunked_calls_and_an_option_is_one_new_file(project):
    from benchmark.runner.scoring.predictions import read_saved

    def command(*arguments):
        done = precordia(*arguments, cwd=project, PYTHONPATH=project, PRECORDIA_CACHE=project / "c")
        assert done.returncode == 0, done.stderr
        return done.stdout

    shown = " ".join(command("run", "--help").split())
    assert "chunked: given the radar piece by piece" in shown
    assert "--latency-s VALUE Chunked track: Seconds within which" in shown

    data, method = write_toy_folder(project / "lab"), write_plugin(project, METHOD)
    given = ("--data", data, "--method", method)
    command("run", *given, "--jobs", 1, "--track", "chunked", "--latency-s", 1)
    assert set(notes(project)) == {"4", "8", "12"}
    [entry] = (project / "runs/latest/entries").rglob("*.json")
    assert json.loads(entry.read_text())["dataset"]["name"] == "lab+chunked[latency_s=1.0]"
    outcomes, _ = read_saved(entry.with_suffix(".predictions.npz"))
    assert {tuple(each.output) for each in outcomes.values()} == {(3.5, 7.5, 11.5)}

    pages = {p.name: p.read_text() for p in (project / "runs/latest/leaderboard").rglob("*.html")}
    heading = "<h2>Chunked track</h2><p>Methods are given the radar piece by piece"
    assert heading in pages["boards.html"]
    text = re.sub("</?span>", "", pages["steady.html"])
    assert "--data PATH/lab --track &#39;chunked[latency_s=1.0]" in text
    assert "Exact: a new run gives every score" in command("verify", entry, *given, "--jobs", 1)


def test_no_other_file_names_a_track():
    quoted = re.compile(rf"""["'#+]({"|".join(find_tracks())})["']""")
    named = [
        path.name
        for path in (PROJECT_ROOT / "leaderboard/site/templates").rglob("*.html")
        if quoted.search(path.read_text())
    ]
    for package in ("benchmark", "leaderboard", "tasks"):
        for path in (PROJECT_ROOT / package).rglob("*.py"):
            if path.parent.name != "tracks" and quoted.search(text := path.read_text()):
                texts = (n.value for n in ast.walk(ast.parse(text)) if isinstance(n, ast.Constant))
                named += [path.name] * any(str(t).lstrip("+") in find_tracks() for t in texts)
    # A ladder's step says whom it trains on, and one of its released words is also a track's name.
    assert named == ["declaration.py"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"track": "calibratd"}, "Did you mean 'calibrated'"),
        ({"track": "transfer"}, "needs a training set"),
        ({"track": "calibrated", "train_on": Toy()}, "a run has one track"),
        ({"track": "unseen[latency_s=1]"}, "the unseen track has no parameter 'latency_s'"),
    ],
)
def test_a_wrong_choice_of_track_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        Plan([], **options)
