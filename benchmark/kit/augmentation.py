"""Data augmentation for training windows, so that a network cannot memorise its few subjects."""

import math
from dataclasses import dataclass

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.errors import InputError


@dataclass(frozen=True)
class Augmentation:
    """Random changes to each training window. I/Q inputs are also rotated by a random angle.

    Parameters
    ----------
    stretch : float
        The window and its target are played up to this many times faster or slower, which varies
        the heart rate. 1 turns it off.
    gain : float
        Standard deviation of the logarithm of each channel's random gain. 0 turns it off.

    Examples
    --------
    >>> from precordia.training import Augmentation
    >>> Augmentation(stretch=1.2)
    Augmentation(stretch=1.2, gain=0.15)
    """

    stretch: float = 1.4
    gain: float = 0.15

    def __post_init__(self) -> None:
        if not (1 <= self.stretch < math.inf and 0 <= self.gain < math.inf):
            raise InputError(
                f"{self} is not valid.\n  stretch must be at least 1, and gain at least 0."
            )


def varied(inputs: FloatArray, gain: float, is_iq: bool, rng: np.random.Generator) -> FloatArray:
    """Apply a random gain to a window (channel, time). I and Q share one gain and one rotation."""
    if not is_iq:
        return inputs * rng.lognormal(0, gain, (len(inputs), 1))
    echo = (inputs[0] + 1j * inputs[1]) * rng.lognormal(0, gain) * np.exp(2j * np.pi * rng.random())
    return np.vstack([echo.real, echo.imag, inputs[2:]])
