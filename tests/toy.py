"""A tiny dataset and tiny plugins, for tests of the harness itself."""

import os
import subprocess
import sys
import textwrap
import time

import numpy as np
import psutil

from benchmark import Dataset, Item, Radar, Recording, Waveform
from benchmark.datasets.folds import Fold
from benchmark.runner.planning.plan import Plan
from benchmark.runner.run import run

RATE_HZ = 50.0
DURATION_S = 12.0
ECHO_DELAY_S = 0.2

PLUGIN_HEADER = """
import os, time
from pathlib import Path
import numpy as np
from benchmark import Method, Needs, Unsupported, peak_times

def true_beats(radar):
    swell = np.abs(radar.profiles[:, 0, 0]) - np.abs(radar.profiles[0, 0, 0])
    highest = (swell > 0.5) & (swell > np.roll(swell, 1)) & (swell >= np.roll(swell, -1))
    around = np.flatnonzero(highest)[:, None] + np.arange(-7, 8)
    return np.average(around, axis=1, weights=swell[around]) / radar.rate_hz

def note(text):
    with Path(__file__).with_name("notes.txt").open("a") as file:
        print(text, file=file)
"""


def toy_recording(subject, seed, duration_s=DURATION_S):
    """The echo swells ECHO_DELAY_S after each R peak."""
    beats = np.cumsum(np.random.default_rng(seed).uniform(0.6, 1.1, 100))
    beats = beats[beats < duration_s - 0.6]
    times = np.arange(duration_s * RATE_HZ) / RATE_HZ

    def pulses(delay_s):
        return np.exp(-0.5 * ((times[:, None] - beats - delay_s) / 0.04) ** 2).sum(axis=1)

    radar = Radar.from_iq(1 + pulses(ECHO_DELAY_S), RATE_HZ, 60e9)
    return Recording(subject, radar, ecg=Waveform(pulses(0), RATE_HZ), beats=beats)


class Toy(Dataset):
    """Two subjects train, and the others are tested."""

    tier = "sim"
    summary = "Pulses."

    def __init__(
        self, seeds=(71001, 71002, 71003, 71004, 71005), duration_s=DURATION_S, name="toy"
    ):
        super().__init__("quick")
        self.name, self.seeds, self.duration_s = name, seeds, duration_s

    def items(self):
        names = [f"person-{index}" for index in range(len(self.seeds))]
        return [
            Item(n, n, settings={"seed": s, "duration_s": self.duration_s})
            for n, s in zip(names, self.seeds, strict=True)
        ]

    def load(self, item):
        return toy_recording(item.subject, **item.settings)

    def folds(self, subjects, seed):
        return [Fold(tuple(subjects[:2]), tuple(subjects[2:]))]


def write_toy_folder(folder, subjects=2):
    """The same recordings as a --data folder with beat marks."""
    folder.mkdir()
    rows = ["subject,radar,carrier_ghz,beats"]
    for index in range(subjects):
        recording = toy_recording("", index)
        echo, times = recording.radar.profiles[:, 0, 0], recording.radar.times_s
        table = np.column_stack([times, echo.real, 0.1 * echo.real])
        np.savetxt(folder / f"{index}.csv", table, "%.6f", ",", header="time_s,i,q", comments="")
        np.savetxt(folder / f"{index}b.csv", recording.beats, "%.4f", header="time_s", comments="")
        rows.append(f"person-{index},{index}.csv,60,{index}b.csv")
    (folder / "recordings.csv").write_text("\n".join(rows))
    return folder


def write_plugin(folder, body, name="plugin"):
    path = folder / f"{name}.py"
    path.write_text(PLUGIN_HEADER + textwrap.dedent(body))
    return str(path)


def notes(folder):
    """What the plugins in this folder noted since the last call."""
    path = folder / "notes.txt"
    lines = path.read_text().splitlines() if path.exists() else []
    path.unlink(missing_ok=True)
    return lines


def run_toy(folder, methods, dataset=None, **options):
    options = {"cache": folder / "cache", "jobs": 1, "with_controls": False} | options
    return run(Plan([dataset or Toy()], methods=methods, **options))


def by_name(done, task="beats"):
    return {entry.method.name: entry for entry in done.entries if entry.task.name == task}


def command(*arguments):
    return [sys.executable, "-m", "benchmark", *map(str, arguments)]


def precordia(*arguments, cwd, **environment):
    """The real program, in a process of its own."""
    env = os.environ | {name: str(value) for name, value in environment.items()}
    return subprocess.run(command(*arguments), cwd=cwd, env=env, capture_output=True, text=True)


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def wait_until(condition, limit_s=180):
    deadline = time.monotonic() + limit_s
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
