"""A real Dask scheduler and two workers on loopback, each with a cache of its own."""

import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmark import InputError
from tests.toy import by_name, run_toy, wait_until, write_plugin

pytest.importorskip("distributed", reason="needs the `cluster` extra")
pytestmark = pytest.mark.usefixtures("only_controls")

TRAVELLER = """
import shift_helper

class Traveller(Method):
    name = "traveller"
    def fit(self, recordings):
        marker = Path(os.environ.get("MARKER", __file__))
        if not marker.exists():
            marker.write_text(f"{os.getppid()}\\n")
            time.sleep(600)
        self.jitter_s = np.random.default_rng(self.seed).normal(0, shift_helper.SHIFT_S, 40)
    def beats(self, radar):
        times = true_beats(radar)
        return times + self.jitter_s[: len(times)]
"""

SLOW_NETWORK = """
import asyncio

def dask_setup(scheduler):
    async def gather(keys, serializers=None):
        await asyncio.sleep(1)
        return await scheduler.gather(keys, serializers)
    scheduler.handlers["gather"] = gather
"""
"""Each result is in transit for longer than the runner waits between looks at it."""


@pytest.fixture
def cluster(tmp_path):
    processes = []

    def start(*arguments, **environment):
        command = [sys.executable, "-m", "dask", *map(str, arguments)]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        env = os.environ | {name: str(value) for name, value in environment.items()}
        processes.append(subprocess.Popen(command, cwd=tmp_path / "elsewhere", env=env))

    (tmp_path / "elsewhere").mkdir()
    try:
        contact = tmp_path / "scheduler.json"
        (delay := tmp_path / "slow_network.py").write_text(SLOW_NETWORK)
        start("scheduler", "--port", 0, "--scheduler-file", contact, "--preload", delay)
        wait_until(lambda: contact.exists() and contact.read_text().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        for name in ("one", "two"):
            own = {"PRECORDIA_CACHE": tmp_path / name, "MARKER": tmp_path / "marker"}
            start("worker", address, "--nthreads", 1, "--no-nanny", **own)
        yield address, {process.pid: process for process in processes}
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_scores_are_the_same_on_a_cluster_that_loses_a_worker(tmp_path, cluster):
    address, processes = cluster
    (tmp_path / "shift_helper.py").write_text("SHIFT_S = 0.02")
    methods, marker = [write_plugin(tmp_path, TRAVELLER), "metronome"], tmp_path / "marker"
    with ThreadPoolExecutor() as pool:
        running = pool.submit(run_toy, tmp_path, methods, scheduler=address, jobs=2)
        wait_until(lambda: running.done() or (marker.exists() and marker.read_text()))
        processes[int(marker.read_text())].kill()
        remote = running.result()
    local = run_toy(tmp_path, methods, cache=tmp_path / "local")

    assert not remote.failures
    for name, entry in by_name(local).items():
        assert by_name(remote)[name].scores == entry.scores
    assert min(by_name(remote)["traveller"].scores["interval_error_ms"]) > 5


def test_an_address_that_is_no_address_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        run_toy(tmp_path, ["metronome"], scheduler="nonsense://127.0.0.1:1")
