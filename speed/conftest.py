"""Speed and memory, always as ratios measured in one run. `make speed` prints them."""

import io
import os
import subprocess
import tarfile
import time
import tracemalloc
from pathlib import Path

import pytest
from tabulate import tabulate

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

from tests.conftest import real_data, session_cache  # noqa: E402, F401

ROWS = []
SECOND_RELEASE = "e3ccde6"


@pytest.fixture(scope="session")
def second_release(tmp_path_factory):
    """A folder with that release's code, to run in a subprocess beside the present one."""
    return _unpacked(SECOND_RELEASE, tmp_path_factory.mktemp("released"))


def _unpacked(commit, folder):
    done = subprocess.run(
        ["git", "archive", commit], cwd=Path(__file__).parents[1], capture_output=True
    )
    if done.returncode:
        pytest.skip(f"commit {commit} is not in this checkout's history")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        archive.extractall(folder, filter="data")
    return folder


@pytest.fixture
def record(benchmark):
    """`record(what, beside, value, target)` adds a line to the closing table."""

    def add(what, beside, value, target=""):
        benchmark.extra_info[f"{what} / {beside}"] = value
        ROWS.append((what, beside, f"{value:,.3g}" if value < 100 else f"{value:,.0f}", target))

    return add


@pytest.fixture
def timed(benchmark):
    """`timed(ours)` benchmarks a call; it returns its result and its least processor time."""

    def measure(function, rounds=3):
        calls = []
        benchmark.pedantic(lambda: calls.append(_clocked(function)), rounds=rounds)
        return calls[-1][0], min(seconds for _, seconds in calls)

    return measure


@pytest.fixture
def side_by_side(timed, record):
    """Records how many times faster `ours` is than `peer`, and returns both results to compare."""

    def compare(what, beside, ours, peer, target="", peer_rounds=2):
        our_result, our_s = timed(ours)
        calls = [_clocked(peer) for _ in range(peer_rounds)]
        record(what, beside, min(seconds for _, seconds in calls) / our_s, target)
        return our_result, calls[-1][0]

    return compare


@pytest.fixture
def peak_mb():
    """`peak_mb(function)` is the most memory that Python and numpy held during the call."""

    def measure(function):
        tracemalloc.start()
        try:
            function()
            return tracemalloc.get_traced_memory()[1] / 1e6
        finally:
            tracemalloc.stop()

    return measure


def _clocked(function):
    start = time.process_time()
    result = function()
    return result, time.process_time() - start


def pytest_terminal_summary(terminalreporter):
    if ROWS:
        table = tabulate(ROWS, ["Measured", "Beside", "Ratio", "Target"], "github")
        terminalreporter.write_line(f"\n{table}")
