"""Ctrl-C, kill -9 and a full disk, on the real program."""

import os
import signal
import subprocess
import sys

import pytest

from benchmark.runner.caching import codec
from tests.toy import command, is_gone, notes, precordia, wait_until, write_plugin, write_toy_folder

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals and limits")

STALLS = """
class Stalls(Method):
    name = "stalls"
    def fit(self, recordings):
        note("fit")
        self.big = np.zeros(100_000)
    def beats(self, radar):
        flag = Path(__file__).with_name("stall")
        if flag.exists():
            Path(__file__).with_name("pid").write_text(f"{os.getpid()}\\n")
            time.sleep(600)
        return true_beats(radar)
"""


@pytest.fixture
def arguments(tmp_path, monkeypatch):
    monkeypatch.setenv("PRECORDIA_CACHE", str(tmp_path / "cache"))
    data, plugin = write_toy_folder(tmp_path / "lab"), write_plugin(tmp_path, STALLS)
    return ["run", "--data", data, "--method", plugin, "--jobs", 1, "--out", tmp_path / "out"]


def assert_whole_and_resumes(tmp_path, arguments):
    assert not (tmp_path / "out/scores.csv").exists()
    for item in (tmp_path / "cache").rglob("*.npz"):
        codec.load(item)
    resumed = precordia(*arguments, cwd=tmp_path)
    assert resumed.returncode == 0, resumed.stderr
    assert "beats,lab,stalls,person-1,f1,1" in (tmp_path / "out/scores.csv").read_text()


@pytest.mark.parametrize("interruption", ["SIGINT", "SIGKILL"])
def test_an_interrupted_run_leaves_no_process_and_resumes(tmp_path, arguments, interruption):
    (tmp_path / "stall").touch()
    pid_file = tmp_path / "pid"
    with subprocess.Popen(
        command(*arguments),
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        wait_until(
            lambda: process.poll() is not None or (pid_file.exists() and pid_file.read_text())
        )
        process.send_signal(getattr(signal, interruption))
        assert "Traceback" not in process.communicate(timeout=180)[1]
    wait_until(lambda: is_gone(int(pid_file.read_text())))

    (tmp_path / "stall").unlink()
    assert_whole_and_resumes(tmp_path, arguments)
    assert notes(tmp_path) == ["fit", "fit"], "one a fold: the first was kept"


def test_a_disk_that_fills_is_reported_as_such_and_not_as_the_methods_fault(tmp_path, arguments):
    import resource

    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    full = subprocess.run(
        command(*arguments),
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        capture_output=True,
        text=True,
        preexec_fn=limit_file_size,
    )
    assert full.returncode == 2
    assert "File too large" in full.stderr
    assert "Traceback" not in full.stderr
    assert not list((tmp_path / "cache").rglob("*.partial"))
    assert_whole_and_resumes(tmp_path, arguments)
