"""`verify` on every kind of entry, and on methods that look up their answers."""

import json
from dataclasses import replace

import numpy as np
import pytest

from benchmark.datasets.simulated import Simulated
from benchmark.runner.scoring.predictions import beside
from tests.toy import toy_recording, write_plugin, write_toy_folder

pytestmark = pytest.mark.usefixtures("only_controls")

LATE = """
class Mine(Method):
    name = "mine"
    late_s: float = 0.01
    def fit(self, recordings):
        self.drift = 0.001 * self.seed
    def beats(self, radar):
        beats = true_beats(radar)
        return beats + (self.late_s + self.drift) * (np.arange(len(beats)) % 2)
"""


@pytest.fixture
def made(tmp_path, cli):
    """`made(method, *options)` runs it and gives the path of its entry."""

    def make(method, *options, task="beats"):
        status, _, errors = cli("run", "--method", method, "--task", task, "--jobs", 1, *options)
        assert status == 0, errors
        return next((tmp_path / "runs/latest/entries").rglob("mine*.json"))

    return make


def fields(path):
    return json.loads(path.read_text(encoding="utf-8"))


def scale_errors(path, factor, **changes):
    entry = fields(path) | changes
    entry["scores"]["interval_error_ms"] = [
        factor * v for v in entry["scores"]["interval_error_ms"]
    ]
    path.write_text(json.dumps(entry))


def test_parameters_repeats_and_a_transfer_are_taken_from_the_entry(tmp_path, cli, made):
    lab, plugin = write_toy_folder(tmp_path / "lab", 1), write_plugin(tmp_path, LATE)
    other = write_toy_folder(tmp_path / "other", 2)
    rows = (other / "recordings.csv").read_text().splitlines()
    (other / "recordings.csv").write_text(f"{rows[0]}\n{rows[2]}")
    path = made(f"{plugin}[late_s=0.03]", "--data", lab, "--train-data", other, "--repeats", 2)
    given = ("verify", path, "--method", plugin, "--data", lab)
    assert "--train-data" in cli(*given)[2]
    status, output, _ = cli(*given, "--train-data", other)
    assert (status, fields(path)["verified"]) == (0, "rerun"), output
    assert "Exact: a new run" in output
    assert "Not checked on fresh subjects" in output


def test_saved_predictions_are_held_to_exactly_also_for_a_rate_from_beats(tmp_path, cli, made):
    lab = write_toy_folder(tmp_path / "lab", 2)
    path = made(write_plugin(tmp_path, LATE), "--data", lab, task="rate")
    entry = fields(path)
    imported = entry | {"scored_from": "predictions", "swapped": []}
    path.write_text(json.dumps(imported))
    status, output, _ = cli("verify", path, "--data", lab, "--method", "never-run.py")
    assert (status, fields(path)["verified"]) == (0, "rescored"), output
    assert "Not checked: that a method made" in output

    imported["scores"]["heart_rate_error_bpm"][0] += 0.001
    path.write_text(json.dumps(imported))
    assert cli("verify", path, "--data", lab)[0] == 1
    beside(path).unlink()
    assert "scored from predictions" in cli("verify", path, "--data", lab)[2]


def test_an_entry_of_the_first_format_and_task_version_verifies_if_its_scores_hold(
    tmp_path, cli, made
):
    lab = write_toy_folder(tmp_path / "lab", 2)
    path = made(write_plugin(tmp_path, LATE), "--data", lab)
    added = ("verified_fresh", "device", "seed_means", "scored_from")
    old = {name: value for name, value in fields(path).items() if name not in added}
    path.write_text(json.dumps(old | {"format_version": 1, "task": old["task"] | {"version": 1}}))
    status, output, _ = cli("verify", path, "--data", lab)
    assert (status, fields(path)["scores"]) == (0, old["scores"])
    assert "of version 1 of its task" in output


@pytest.mark.slow
def test_only_a_network_is_excused_the_spread_of_training(tmp_path, cli, made):
    lab, plugin = write_toy_folder(tmp_path / "lab", 2), write_plugin(tmp_path, LATE)
    path = made(plugin, "--data", lab)
    beside(path).unlink()
    given = ("verify", path, "--method", plugin, "--data", lab)
    scale_errors(path, 0.999)
    assert cli(*given)[0] == 1, "the same predictions cannot give other scores"
    scale_errors(path, 0.9, predictions_hash="from another processor")
    assert cli(*given)[0] == 1

    write_plugin(tmp_path, LATE + "    def network(self):\n        import torch\n")
    status, output, _ = cli(*given)
    assert (status, fields(path)["verified"]) == (0, "retrained")
    assert "within the spread of training" in output
    scale_errors(path, 0.5)
    status, output, _ = cli(*given)
    assert status == 1
    assert "Trained 4 times" in output


def test_an_unstable_network_is_judged_by_its_own_seeds(tmp_path, cli, made):
    unstable = LATE.replace("0.001", "0.04") + "    def network(self):\n        import torch\n"
    lab, plugin = write_toy_folder(tmp_path / "lab", 2), write_plugin(tmp_path, unstable)
    path = made(plugin, "--data", lab)
    beside(path).unlink()
    scale_errors(path, 3, predictions_hash="from another processor")
    status, output, _ = cli("verify", path, "--method", plugin, "--data", lab)
    assert status == 0, output
    assert "only within the spread of 2 training seeds" in output


@pytest.fixture
def toy_sim(monkeypatch):
    """`sim` with its seeds and folds, and pulses in place of the costly physics."""

    def load(self, item):
        seed = self.first_seed + item.settings["index"]
        return replace(toy_recording("", seed, item.settings["duration_s"]), subject=item.subject)

    monkeypatch.setattr("benchmark.publishing.fresh_subjects.SUBJECTS", 12)
    monkeypatch.setattr(Simulated, "load", load)
    monkeypatch.setattr(Simulated, "sizes", {"quick": (8, 8.0), "standard": (6, 42.0)})


def test_a_method_that_knows_the_published_subjects_fails_on_fresh_ones(
    tmp_path, cli, made, toy_sim
):
    known = [toy_recording("", Simulated.first_seed + n, 8.0).beats.tolist() for n in range(8)]
    body = f"""
    class Mine(Method):
        name = "mine"
        def beats(self, radar):
            seen = true_beats(radar) - 0.2
            known = [b for b in {known} if np.allclose(b[:4], seen[:4], atol=0.005)]
            return np.array(known[0]) if known else seen + 0.02 * (np.arange(len(seen)) % 2)
    """
    path = made(plugin := write_plugin(tmp_path, body))
    assert np.max(fields(path)["scores"]["interval_error_ms"]) < 1e-6
    status, output, _ = cli("verify", path, "--method", plugin)
    assert (status, fields(path)["verified"]) == (1, "no")
    assert "it collapses on fresh subjects" in output


@pytest.mark.slow
def test_an_honest_calibrated_entry_holds_on_fresh_subjects_with_no_new_fit(
    tmp_path, cli, made, toy_sim
):
    plugin = write_plugin(tmp_path, LATE.replace("self.drift =", "note('fit'); self.drift ="))
    path = made(plugin, "--track", "calibrated", "--profile", "standard")
    (tmp_path / "notes.txt").unlink()
    status, output, _ = cli("verify", path, "--method", plugin, "--jobs", 1)
    assert (status, fields(path)["verified_fresh"]) == (0, True), output
    assert (tmp_path / "notes.txt").read_text().split() == ["fit"] * 3, "once a fold"
