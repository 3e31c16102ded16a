"""Dataclasses for radarODE's training examples and its trained model."""

from dataclasses import dataclass

from benchmark.arrays import FloatArray, Times
from benchmark.budget import Weights
from methods.zhang2024.features import Features
from methods.zhang2024.sizes import Decoders, Sizes


@dataclass(frozen=True, eq=False)
class Example:
    features: Features
    ecg: FloatArray
    """Shape (time, lead), at `Inputs.rate_hz`."""
    beats: Times


@dataclass(frozen=True, eq=False)
class Model:
    sizes: Sizes
    decoders: Decoders
    leads: int
    lag_s: float
    """Seconds by which the radar's first vibration lags the R peak in the training subjects."""
    generator: Weights
    long_term: Weights
