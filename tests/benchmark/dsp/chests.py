"""A chest whose beats are known exactly, for tests of clocks."""

import numpy as np

from benchmark.formats.reference_signals import plain_tables
from benchmark.radar import Radar


def rhythm(duration_s, seed=0):
    beats = np.cumsum(np.random.default_rng(seed).normal(0.8, 0.05, round(2 * duration_s)))
    return beats[beats < duration_s]


def pulses(times_s, beats, width_s):
    nearest = beats[np.searchsorted((beats[1:] + beats[:-1]) / 2, times_s)]
    return np.exp(-(((times_s - nearest) / width_s) ** 2))


def chest(beats, duration_s):
    """It breathes, and jolts 0.13 s after each beat."""
    times_s = np.arange(duration_s * 50) / 50
    motion_m = 1e-3 * np.sin(1.5 * times_s) + 5e-5 * pulses(times_s, beats + 0.13, 0.04)
    return Radar.from_motion(
        motion_m + np.random.default_rng(0).normal(0, 4e-6, len(times_s)), 50, 60e9
    )


def write_chest(path, beats, duration_s, start_s=0.0):
    radar = chest(beats, duration_s)
    columns = [start_s + radar.times_s, radar.motion_m[:, 0]]
    plain_tables.write_columns(path, ["time_s", "displacement_m"], columns)


def write_ecg(path, beats):
    times_s = beats[0] - 0.4 + np.arange((np.ptp(beats) + 0.8) * 125) / 125
    plain_tables.write_columns(path, ["time_s", "ecg_mv"], [times_s, pulses(times_s, beats, 0.015)])
