"""The file that `new-method` writes."""

import keyword
import re
from pathlib import Path

from benchmark.errors import InputError
from benchmark.runner.planning.catalogue import read_catalogue
from benchmark.system.files import write_atomically

TEMPLATE = '''\
"""A method for Precordia. Try it with `check` and `run --method`, each on this file."""

import numpy as np

from precordia import Method, Radar, Times, bandpass, peak_times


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

NETWORK_TEMPLATE = '''\
"""A network for Precordia. Try it with `check` and `run --method`, each on this file."""

from torch import nn

from precordia import Radar, Times
from precordia.training import NetworkMethod, Signals, decode_rhythm


class {class_name}(NetworkMethod):
    """Dilated convolutions that mark each beat. This line describes it on the leaderboard."""

    name = "{name}"
    kind = "baseline"  # Or "paper", with citation = Citation(authors, year, title, doi).

    # The inputs can also be "displacement" or "iq", and the target "ecg" or "scg".
    signals = Signals(inputs="beam", target="beats", rate_hz=50.0, window=256)

    # Each annotated attribute is a parameter: --method "{file}[width=64]".
    # docs/training.md shows how to tune them on the training subjects, and how to pre-train.
    width: int = 32
    steps: int = 800
    learning_rate: float = 4e-3

    def network(self, inputs: int, outputs: int) -> nn.Module:
        """Maps (batch, inputs, window) to (batch, outputs, window). `fit` trains it."""
        layers: list[nn.Module] = []
        for dilation in (1, 2, 4, 8, 16, 32):
            layers += [
                nn.Conv1d(inputs, self.width, 5, padding="same", dilation=dilation),
                nn.BatchNorm1d(self.width),
                nn.ReLU(),
            ]
            inputs = self.width
        return nn.Sequential(*layers, nn.Conv1d(self.width, outputs, 1))

    def beats(self, radar: Radar) -> Times:
        """One time in seconds for each heartbeat."""
        probability = self.predict(radar)
        return decode_rhythm(probability)
'''

IMPORTED_NAMES = ("Method", "NetworkMethod", "Radar", "Signals", "Times")


def write_method(name: str, folder: Path, network: bool = False) -> Path:
    if not re.fullmatch(r"[A-Za-z][\w-]{0,79}", name, re.ASCII):
        raise InputError(
            f"'{name}' cannot name a method.\n  Start with a letter, and use only letters, digits "
            "and '-', as in smith2027-wavelet."
        )
    path = folder / f"{name.replace('-', '_')}.py"
    if path.exists():
        raise InputError(f"{path} exists already.\n  Choose another name, or another --out.")
    if name in read_catalogue().methods:
        raise InputError(f"there is a method called '{name}' already.\n  Choose another name.")
    class_name = "".join(word.capitalize() for word in re.split(r"[-_]", name))
    if class_name in IMPORTED_NAMES or keyword.iskeyword(class_name):
        class_name = f"My{class_name}"
    template = NETWORK_TEMPLATE if network else TEMPLATE
    text = template.format(class_name=class_name, name=name, file=path.name)
    write_atomically(path, text.encode())
    return path
