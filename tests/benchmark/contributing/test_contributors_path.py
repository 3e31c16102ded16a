"""docs/add-a-method.md, followed."""

import json
import re
import shlex

import pytest

from benchmark.system.locations import PROJECT_ROOT
from tests.toy import precordia, write_plugin, write_toy_folder

GUIDE = (PROJECT_ROOT / "docs/add-a-method.md").read_text(encoding="utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", GUIDE, re.DOTALL)


@pytest.fixture
def small_sim(monkeypatch, only_controls):
    sizes = dict.fromkeys(["quick", "standard"], (2, 12.0))
    monkeypatch.setattr("benchmark.datasets.simulated.Simulated.sizes", sizes)


def test_from_nothing_to_a_verified_entry(tmp_path, cli, small_sim, monkeypatch):
    monkeypatch.setattr("benchmark.publishing.submit.PROJECT_ROOT", tmp_path)
    for line in "".join(blocks("sh")).splitlines():
        words = shlex.split(line, comments=True)
        program, *arguments = (
            path
            for word in words
            for path in (sorted(tmp_path.glob(word)) if "*" in word else [word])
        )
        status, output, errors = cli(*arguments)
        assert (program, status) == ("precordia", 0), output + errors
    path = arguments[1]
    entry = json.loads(path.read_text(encoding="utf-8"))
    assert entry["verified"] == "rerun"
    assert {"parameters", "fit_s", "times_real_time", "peak_memory_mb"} == set(entry["cost"])

    assert cli("verify", path)[0] == 0, "without its file, from the saved predictions"
    assert json.loads(path.read_text(encoding="utf-8"))["verified"] == "rescored"

    entry["scores"]["interval_error_ms"][0] *= 0.999
    path.write_text(json.dumps(entry))
    for way in (["verify", path, *arguments[-2:]], ["verify", path]):
        status, output, _ = cli(*way)
        assert status == 1
        assert "interval_error_ms of s01" in output


def test_the_guides_method_passes_the_check(tmp_path, cli, only_controls):
    [example] = [block for block in blocks("python") if "(Method)" in block]
    (tmp_path / "example.py").write_text(example, encoding="utf-8")
    status, output, _ = cli("check", "example.py")
    assert status == 0, output


def test_new_method_overwrites_nothing(tmp_path, cli):
    (tmp_path / "my_idea.py").write_text("keep")
    assert cli("new-method", "my-idea")[0] == 2
    assert (tmp_path / "my_idea.py").read_text() == "keep"


def test_an_installed_package_and_a_methods_py_run_beside_a_users_tasks_py(tmp_path):
    body = """
    class Mine(Method):
        name = "{}"
        def beats(self, radar):
            return true_beats(radar)
    """
    site = tmp_path / "site"
    (site / "lab-1.0.dist-info").mkdir(parents=True)
    (site / "lab-1.0.dist-info/METADATA").write_text("Name: lab\nVersion: 1.0\n")
    points = "[precordia.methods]\nmine = lab_methods:Mine\n"
    (site / "lab-1.0.dist-info/entry_points.txt").write_text(points)
    write_plugin(site, body.format("installed"), "lab_methods")
    write_plugin(tmp_path, body.format("local"), "methods")
    for name in ("tasks.py", "leaderboard.py"):
        (tmp_path / name).write_text("raise SystemExit('the wrong file was imported')")

    data = write_toy_folder(tmp_path / "lab", subjects=1)
    methods = ["--method", "installed", "--method", "methods.py"]
    done = precordia("run", "--data", data, *methods, cwd=tmp_path, PYTHONPATH=site)
    assert done.returncode == 0, done.stderr
    scores = (tmp_path / "runs/latest/scores.csv").read_text()
    assert {row.split(",")[2] for row in scores.splitlines()[1:]} == {
        "installed",
        "local",
        "mean-rate",
        "metronome",
    }
