"""The whole program, by the wall clock: leave the machine idle."""

import os
import subprocess
import sys
import time

import psutil
import pytest

from tests.toy import command

SCALED = """
from benchmark.datasets.simulated import Simulated
from benchmark.runner.planning.plan import Plan
from benchmark.runner.run import run

Simulated.sizes = {{"standard": ({subjects}, {duration_s})}}
assert not run(Plan([Simulated()], methods=["ridge"], profile="standard", jobs=2)).failures
"""


def watch(arguments, cache, folder):
    """Seconds taken, and the most memory that the process and its children held together."""
    environment = os.environ | {"PRECORDIA_CACHE": str(cache)}
    started, most_mb = time.perf_counter(), 0.0
    process = psutil.Popen(arguments, cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    while process.poll() is None:
        try:
            family = [process, *process.children(recursive=True)]
            most_mb = max(most_mb, sum(member.memory_info().rss for member in family) / 1e6)
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.05)
    assert process.returncode == 0
    return time.perf_counter() - started, most_mb


def test_two_jobs_against_one_and_warm_against_cold(benchmark, record, tmp_path):
    def default_run(jobs):
        arguments = command("run", "--jobs", jobs, "--out", f"out{jobs}")
        return watch(arguments, tmp_path / f"cache{jobs}", tmp_path)

    one_s, _ = default_run(1)
    two_s, most_mb = benchmark.pedantic(default_run, [2])
    scores = [(tmp_path / f"out{jobs}/scores.csv").read_bytes() for jobs in (1, 2)]
    assert scores[0] == scores[1]
    warm_s, _ = default_run(2)
    record("cold run, --jobs 2", "--jobs 1", one_s / two_s, "1.7")
    record(f"cold run ({two_s:.0f} s)", "its 300 s budget", 300 / two_s, "1")
    record(f"warm run ({warm_s:.1f} s)", "its 10 s budget", 10 / warm_s, "1")
    record(f"memory of a cold run ({most_mb:.0f} MB)", "its 4 GB budget", 4000 / most_mb, "1")


@pytest.mark.parametrize(
    ("what", "subjects", "duration_s"), [("subjects", 60, 20.0), ("duration", 6, 200.0)]
)
def test_growth_with_ten_times_the_data(benchmark, record, tmp_path, what, subjects, duration_s):
    def scaled(subjects, duration_s):
        code = SCALED.format(subjects=subjects, duration_s=duration_s)
        return watch([sys.executable, "-c", code], tmp_path / f"{subjects}-{duration_s}", tmp_path)

    small_s, small_mb = scaled(6, 20.0)
    large_s, large_mb = benchmark.pedantic(scaled, [subjects, duration_s])
    record(f"time of a run, 10 x the {what}", "6 subjects of 20 s", large_s / small_s, "at most 10")
    record(f"memory, 10 x the {what}", "6 subjects of 20 s", large_mb / small_mb, "at most 10")


def test_help(benchmark, record):
    benchmark(subprocess.run, command("--help"), capture_output=True, check=True)
    median_s = benchmark.stats["median"]
    record(f"--help ({median_s:.2f} s)", "its 0.5 s budget", 0.5 / median_s, "1")
