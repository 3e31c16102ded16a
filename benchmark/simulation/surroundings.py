"""What else the radar sees: furniture, second paths to the chest, and people walking by."""

from collections.abc import Sequence

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.simulation.conditions import Conditions
from benchmark.simulation.randomness import event_times_s, stream
from benchmark.simulation.sensor.echo import Reflector

STATIC_REFLECTORS = 5
GHOSTS = 2
WALKING_M_S = 0.9
STRIDE_HZ = 0.9
PASSER_PARTS = ((0.7, 0.01), (0.25, 0.12), (0.25, -0.12))
"""Amplitude and swing in metres of a walker's trunk and arms."""


def static_clutter(seed: int, distance_m: float, conditions: Conditions) -> list[Reflector]:
    """A desk edge, a chair and the like, at about the person's range."""
    rng = stream(seed, "clutter")
    return [
        Reflector(
            conditions.clutter * rng.lognormal(0, 0.6),
            rng.uniform(-0.6, 0.6, 2),
            distance_m + rng.uniform(-0.15, 0.3, 1),
        )
        for _ in range(STATIC_REFLECTORS)
    ]


def ghosts(seed: int, chest: Sequence[Reflector], conditions: Conditions) -> list[Reflector]:
    """The brightest points of the chest again, later and from another direction."""
    rng = stream(seed, "multipath")
    brightest = sorted(chest, key=lambda reflector: -reflector.amplitude)[:GHOSTS]
    return [
        Reflector(
            conditions.multipath * source.amplitude,
            rng.uniform(-0.6, 0.6, 2),
            # The second path leaves the chest at a slant, and so sees less of its motion.
            source.range_m[0]
            + rng.uniform(0.04, 0.2)
            + rng.uniform(0.7, 0.95) * (source.range_m - source.range_m[0]),
        )
        for source in brightest
    ]


def passers_by(
    seed: int, times_s: FloatArray, distance_m: float, conditions: Conditions
) -> list[Reflector]:
    """Walkers who come as near as the person, to one side, and leave again."""
    rng = stream(seed, "passers-by")
    reflectors = []
    for nearest_s in event_times_s(rng, conditions.passers_per_min, times_s[-1]):
        direction = np.array([rng.choice([-1, 1]) * rng.uniform(0.5, 0.8), 0.0])
        nearest_m = distance_m + rng.uniform(0.0, 0.1)
        swing = np.sin(2 * np.pi * (STRIDE_HZ * times_s + rng.random()))
        for amplitude, swing_m in PASSER_PARTS:
            along_m = WALKING_M_S * (times_s - nearest_s) + swing_m * swing
            range_m = np.hypot(nearest_m + abs(swing_m) / 2, along_m)
            reflectors.append(Reflector(amplitude, direction, range_m))
    return reflectors
