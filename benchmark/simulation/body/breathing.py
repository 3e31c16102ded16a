"""The breathing waveform."""

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.simulation.conditions import Conditions
from benchmark.simulation.randomness import (
    BODY_RATE_HZ,
    band_noise,
    body_times_s,
    event_times_s,
    smooth_step,
    stream,
)

HARMONICS = np.array([1.0, 0.2, 0.05, 0.015])
"""Typical amplitudes. They give a quick inhalation and a pause after breathing out."""
APNEA_S = (10.0, 18.0)
APNEA_ONSET_S = 2.0


def lung_volume(seed: int, duration_s: float, conditions: Conditions) -> FloatArray:
    """Lung volume at the body's sample rate: about 0 after exhaling, and 1 after a usual breath."""
    rng = stream(seed, "breathing")
    times_s = body_times_s(duration_s)
    usual_per_min = rng.uniform(10, 20)
    per_min = usual_per_min if conditions.breaths_per_min is None else conditions.breaths_per_min
    if per_min == 0:
        return np.zeros(len(times_s))
    amplitudes = HARMONICS * np.r_[1, rng.uniform(0.4, 1.4, 3)]
    shifts = np.r_[0, rng.normal(0.5, 0.4, 3)]
    start = rng.uniform(0, 2 * np.pi)

    def wander(log_deviation: float) -> FloatArray:
        noise = band_noise(rng, len(times_s), 0.0, 0.1)
        return np.exp(conditions.breathing_irregularity * log_deviation * noise)

    phase = start + 2 * np.pi * np.cumsum(per_min / 60 * wander(0.12)) / BODY_RATE_HZ
    wave = np.cos(np.outer(phase, np.arange(1, 5)) + shifts) @ amplitudes
    return (0.45 + wave / 2) * wander(0.15) * _outside_apneas(seed, times_s, conditions)


def _outside_apneas(seed: int, times_s: FloatArray, conditions: Conditions) -> FloatArray:
    rng = stream(seed, "apnea")
    gate = np.ones(len(times_s))
    for middle_s in event_times_s(rng, conditions.apneas_per_min, len(times_s) / BODY_RATE_HZ):
        beyond_s = np.abs(times_s - middle_s) - rng.uniform(*APNEA_S) / 2
        gate *= smooth_step(beyond_s / APNEA_ONSET_S)
    return gate
