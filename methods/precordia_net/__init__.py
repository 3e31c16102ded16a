"""One small model for all six tasks.

combining -> frontend -> network -> rhythm <-> adaptation -> beats, confidence
                                 -> points, drawing, clock, and the SCG
"""

from methods.precordia_net.ablations import (
    NoAdaptation,
    NoAveraging,
    NoCombining,
    NoRhythm,
    NoVerifier,
    Scratch,
    Unfitted,
)
from methods.precordia_net.method import PrecordiaNet

__all__ = [
    "NoAdaptation",
    "NoAveraging",
    "NoCombining",
    "NoRhythm",
    "NoVerifier",
    "PrecordiaNet",
    "Scratch",
    "Unfitted",
]
