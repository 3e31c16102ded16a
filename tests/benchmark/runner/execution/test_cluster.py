"""A real Dask scheduler and two workers on loopback, each with a cache of its own."""

import json
import logging
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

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
            marker.write_text(os.environ["WORKER"])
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


def address_in(contact):
    """None until the scheduler has written the whole file."""
    with suppress(OSError, ValueError):
        return json.loads(contact.read_text())["address"]
    return None


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    monkeypatch.setattr("benchmark.runner.execution.cluster.CONNECT_TIMEOUT_S", 120)
    processes = {}

    def start(name, *arguments, **environment):
        command = [sys.executable, "-m", "dask", *map(str, arguments)]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        env = os.environ | {variable: str(value) for variable, value in environment.items()}
        processes[name] = subprocess.Popen(command, cwd=tmp_path / "elsewhere", env=env)

    (tmp_path / "elsewhere").mkdir()
    try:
        contact = tmp_path / "scheduler.json"
        (delay := tmp_path / "slow_network.py").write_text(SLOW_NETWORK)
        options = ["--port", 0, "--scheduler-file", contact, "--preload", delay]
        start("scheduler", "scheduler", *options)
        wait_until(lambda: address_in(contact))
        address = address_in(contact)
        for name in ("one", "two"):
            own = {"PRECORDIA_CACHE": tmp_path / name, "MARKER": tmp_path / "marker"}
            start(name, "worker", address, "--nthreads", 1, "--no-nanny", WORKER=name, **own)
        yield address, processes
    finally:
        for process in processes.values():
            process.kill()
            process.wait()


@pytest.fixture
def methods(tmp_path):
    (tmp_path / "shift_helper.py").write_text("SHIFT_S = 0.02")
    return [write_plugin(tmp_path, TRAVELLER), "metronome"]


def run_until_a_fit(tmp_path, methods, address, then):
    """Calls `then` with the name of the worker that is in the middle of that fit."""
    marker = tmp_path / "marker"
    with ThreadPoolExecutor() as pool:
        running = pool.submit(run_toy, tmp_path, methods, scheduler=address, jobs=2)
        wait_until(lambda: running.done() or (marker.exists() and marker.read_text()))
        if not running.done():
            then(marker.read_text())
        return running.result()


def test_scores_are_the_same_on_a_cluster_that_loses_a_worker(tmp_path, cluster, methods):
    address, processes = cluster
    remote = run_until_a_fit(tmp_path, methods, address, lambda name: processes[name].kill())
    local = run_toy(tmp_path, methods, cache=tmp_path / "local")

    assert not remote.failures
    assert (tmp_path / "marker").exists(), "a worker was killed"
    for name, entry in by_name(local).items():
        assert by_name(remote)[name].scores == entry.scores
    assert min(by_name(remote)["traveller"].scores["interval_error_ms"]) > 5


@pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX signals")
@pytest.mark.parametrize(
    ("victims", "blow", "message"),
    [
        (["scheduler"], "SIGKILL", "has gone away"),
        (["scheduler"], "SIGSTOP", "has stopped answering"),
        (["one", "two"], "SIGKILL", "has no workers left|has stopped answering"),
    ],
    ids=["scheduler dies", "scheduler hangs", "every worker dies"],
)
def test_a_lost_cluster_ends_the_run_with_one_message(
    tmp_path, cluster, methods, monkeypatch, caplog, victims, blow, message
):
    address, processes = cluster
    monkeypatch.setattr(logging.getLogger("distributed"), "handlers", [caplog.handler])

    def strike(_):
        for name in victims:
            processes[name].send_signal(getattr(signal, blow))
        if message != "has gone away":
            monkeypatch.setattr("benchmark.runner.execution.cluster.PATIENCE_S", 0)
            monkeypatch.setattr("benchmark.runner.execution.cluster._ANSWER_S", 1)

    with pytest.raises(InputError, match=f"the scheduler at {address} ({message})"):
        run_until_a_fit(tmp_path, methods, address, strike)
    assert not [record for record in caplog.records if record.name.startswith("distributed")]


def test_an_address_that_is_no_address_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="no Dask scheduler answers"):
        run_toy(tmp_path, ["metronome"], scheduler="nonsense://127.0.0.1:1")
