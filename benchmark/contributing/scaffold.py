"""The file that `new-method` writes."""

import re
from pathlib import Path

from benchmark.errors import InputError
from benchmark.runner.planning.catalogue import read_catalogue
from benchmark.system.files import write_atomically

TEMPLATE = '''\
"""A method for Precordia. Try it with `check` and `run --method`, each on this file."""

import numpy as np

from benchmark import Method, Radar, Times, bandpass, peak_times


class {class_name}(Method):
    """Beats at the bursts of chest vibration. This line describes it on the leaderboard."""

    name = "{name}"
    kind = "baseline"  # Or "paper", with citation = Citation(authors, year, title, doi).

    # Each of beats, heart_rate, fiducials, scg, ecg and offset that you define enters a task.
    # To learn from the training subjects, define fit(self, recordings).
    # To adapt to one person in the calibrated track, define calibrate(self, recording).

    def beats(self, radar: Radar) -> Times:
        """One time in seconds for each heartbeat, at any one point of the cycle."""
        vibration = bandpass(radar.displacement(), radar.rate_hz, 5.0, 30.0)
        energy = bandpass(np.abs(vibration), radar.rate_hz, 0.7, 2.0)
        return peak_times(energy, radar.rate_hz, min_gap_s=0.5)
'''


def write_method(name: str, folder: Path) -> Path:
    if not re.fullmatch(r"[A-Za-z][\w-]{0,79}", name, re.ASCII):
        raise InputError(
            f"'{name}' cannot name a method.\n"
            "  Start with a letter, and use letters, digits and '-': smith2027-wavelet."
        )
    path = folder / f"{name.replace('-', '_')}.py"
    if path.exists():
        raise InputError(f"{path} exists already.\n  Choose another name, or another --out.")
    if name in read_catalogue().methods:
        raise InputError(f"there is a method called '{name}' already.\n  Choose another name.")
    class_name = "".join(word.capitalize() for word in re.split(r"[-_]", name))
    if class_name in ("Method", "Radar", "Times", "None", "True", "False"):
        class_name = f"My{class_name}"
    write_atomically(path, TEMPLATE.format(class_name=class_name, name=name).encode())
    return path
