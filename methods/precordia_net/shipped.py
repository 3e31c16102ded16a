"""The model that comes with the package, and its file."""

from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.budget import Weights
from benchmark.errors import InputError
from benchmark.recording import LEADS, Waveform
from methods.precordia_net.inference import drawing

PATH = Path(__file__).with_name("weights.npz")
VERSION = 2
"""Version 1 has no verifier, and is read without one."""
VERIFIER = "verifier."


@dataclass(frozen=True, eq=False)
class Model:
    weights: Weights
    ecg_beat: Waveform
    calibration: FloatArray
    """The coefficients that calibrate the confidence."""
    verifier: Weights = field(default_factory=dict)


def save(model: Model, path: Path) -> None:
    from benchmark.training import save_weights

    others = {"ecg_beat": model.ecg_beat.values, "calibration": model.calibration}
    others |= {VERIFIER + name: array for name, array in model.verifier.items()}
    save_weights(model.weights | others | {"version": np.array(VERSION)}, path)


@cache
def load(path: Path = PATH) -> Model:
    from benchmark.training import load_weights

    arrays = load_weights(path)
    if arrays.pop("version", None) not in (1, VERSION):
        raise InputError(
            f"{path} does not hold version 1 or {VERSION} of precordia-net's weights.\n"
            "  Make it again with: python -m methods.precordia_net.pretrain"
        )
    beat = Waveform(arrays.pop("ecg_beat"), drawing.RATE_HZ, drawing.EARLIEST_S, LEADS)
    calibration = arrays.pop("calibration")
    names = [name for name in arrays if name.startswith(VERIFIER)]
    verifier = {name.removeprefix(VERIFIER): arrays.pop(name) for name in names}
    return Model(arrays, beat, calibration, verifier)
