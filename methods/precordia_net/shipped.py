"""The model that comes with the package, and its file."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from benchmark.budget import Weights
from benchmark.errors import InputError
from benchmark.recording import LEADS, Waveform
from methods.precordia_net import drawing

PATH = Path(__file__).with_name("weights.npz")
VERSION = 1


@dataclass(frozen=True, eq=False)
class Model:
    weights: Weights
    ecg_beat: Waveform


def save(model: Model, path: Path) -> None:
    arrays = model.weights | {"version": np.array(VERSION), "ecg_beat": model.ecg_beat.values}
    np.savez_compressed(path, allow_pickle=False, **arrays)


@cache
def load(path: Path = PATH) -> Model:
    with np.load(path, allow_pickle=False) as archive:
        arrays = dict(archive)
    if arrays.pop("version", None) != VERSION:
        raise InputError(
            f"{path} does not hold version {VERSION} of precordia-net's weights.\n"
            "  Make it again with: python -m methods.precordia_net.pretrain"
        )
    beat = Waveform(arrays.pop("ecg_beat"), drawing.RATE_HZ, drawing.EARLIEST_S, LEADS)
    return Model(arrays, beat)
