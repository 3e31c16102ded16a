"""A forked process must not differ from a new interpreter in anything that a method sees."""

import pytest

from benchmark.runner.processes import launch
from tests.toy import by_name, notes, run_toy, write_plugin

pytestmark = pytest.mark.usefixtures("only_controls")

UNTIDY = """
class Untidy(Method):
    name = "untidy"
    def fit(self, recordings):
        note((hasattr(np, "left_behind"), os.environ["LAB"], Path.cwd().name))
        np.left_behind = True
        self.jitter_s = np.random.normal(0, 0.02, 40) + hash("text") % 10 / 1000
    def beats(self, radar):
        times = true_beats(radar)
        return times + self.jitter_s[: len(times)]
"""


def test_each_job_starts_clean_in_the_runs_folder_however_it_is_started(tmp_path, monkeypatch):
    plugin, scores = [write_plugin(tmp_path, UNTIDY)], []
    for name, forks in [("first", launch.CAN_FORK), ("second", launch.CAN_FORK), ("new", False)]:
        (tmp_path / name).mkdir()
        monkeypatch.chdir(tmp_path / name)
        monkeypatch.setenv("LAB", name)
        monkeypatch.setattr(launch, "CAN_FORK", forks)
        scores.append(by_name(run_toy(tmp_path / name, plugin))["untidy"].scores)
        assert notes(tmp_path) == [str((False, name, name))]
    assert scores[0] == scores[1] == scores[2]


def test_a_run_survives_the_loss_of_a_fork_server(tmp_path):
    run_toy(tmp_path / "before", ["metronome"])
    for server, _ in launch._servers.values():
        server.kill()
    assert by_name(run_toy(tmp_path / "after", ["metronome"]))["metronome"].status == "scored"
