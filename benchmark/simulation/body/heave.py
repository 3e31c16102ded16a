"""The slow part of a heartbeat: the chest sinks as the ventricles empty, and rises as they fill."""

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.simulation.body.rhythm import Rhythm, around_beats
from benchmark.simulation.conditions import Conditions
from benchmark.simulation.randomness import Traits, stream

DEPTH_M = 185e-6
"""How far a typical sternum moves inwards during systole."""


def heave_m(
    seed: int, rhythm: Rhythm, valves: dict[str, Times], count: int, conditions: Conditions
) -> FloatArray:
    """Outward motion of the sternum about its mean, shape (count,).

    It falls fastest just after R and rises in steps, as Grisot et al. 2023 describe.
    """
    person = Traits(stream(seed, "heave"), conditions.individuality)
    r_peaks, ao, ac = rhythm.r_peaks_s, valves["AO"], valves["AC"]
    depth_m = person.lognormal(DEPTH_M, 0.3)
    quick, early = person.normal(0.7, 0.1), person.normal(0.45, 0.1)
    atrial = person.normal(0.25, 0.08) * rhythm.atrial_kick
    diastole_s = np.maximum(rhythm.cycle_s - (ac - r_peaks), 0.15)
    thrust = conditions.systolic_thrust * person.lognormal(1.0, 0.3)
    # Start, duration and share of the depth.
    steps: list[tuple[Times, FloatArray | float, FloatArray | float]] = [
        (r_peaks - 0.01, person.lognormal(0.13, 0.15), thrust - quick),  # contraction
        (r_peaks + 0.11, 0.18, -thrust),  # the end of any outward push
        (ao, ac - ao - 0.04, quick - 1),  # ejection
        (ac + person.normal(-0.04, 0.025), person.lognormal(0.22, 0.15), early),  # relaxation
        (ac + 0.08, diastole_s - 0.08, 1 - early - atrial),  # filling
        (r_peaks - 0.16, 0.16, atrial),  # the atria's contraction
    ]
    noise = 0.1 * stream(seed, "stroke").normal(size=len(r_peaks))
    breathing = person.normal(-0.15, 0.2) * (rhythm.lung_volume - 0.45)
    strokes = np.clip(rhythm.filling, 0.5, 1.3) ** 0.8 * np.exp(
        conditions.variability * (noise + breathing)
    )
    velocity = np.zeros(count)
    for starts_s, length_s, share in steps:
        velocity += _pulses(starts_s, length_s, share * strokes, count)
    outward_m = depth_m * np.cumsum(velocity)
    return outward_m - outward_m.mean()


def _pulses(
    starts_s: Times, length_s: FloatArray | float, areas: FloatArray, count: int
) -> FloatArray:
    """A Hann pulse in each beat. Each sums to its area exactly, so the chest does not creep."""
    lengths_s = np.broadcast_to(length_s, starts_s.shape)
    indices, lag_s, inside = around_beats(starts_s + lengths_s / 2, lengths_s.max() / 2, count)
    pulses = np.cos(np.pi * np.clip(lag_s / lengths_s[:, None], -0.5, 0.5)) ** 2
    pulses *= (areas / pulses.sum(axis=1))[:, None]
    return np.bincount(indices[inside], pulses[inside], count).astype(float)
