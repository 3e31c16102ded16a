"""The front end of the methods that read one signal and need no training.

Their papers start from a clean signal of one sensor. These functions make such a signal from any
radar, and give all of those methods the same help.
"""

from typing import Literal

import numpy as np
from scipy import ndimage

from benchmark.arrays import FloatArray
from benchmark.dsp.beams import heart_motion_m, strongest_beams
from benchmark.dsp.filters import bandpass, lowpass, resample
from benchmark.dsp.harmonics import harmonic_rate_hz, heart_signals
from benchmark.errors import InputError
from benchmark.numerics.phase import circle_centre
from benchmark.radar import Radar

BEAMS = 8
ECHO_RATE_HZ = 250.0
"""A faster echo is averaged down to this rate before its phase is taken, which lowers its noise."""
BREATHING_HZ = 1.0
LIMIT = 3.0
"""Largest value that is kept, in robust standard deviations."""
WIDEST_SPREAD = 2.5
"""Largest `interval_spread` that a method accepts."""
SILENCE_M_S = 1e-7
"""A velocity that varies by less than this holds only rounding errors."""

DEPARTURE = (
    "The input is the power-weighted phase of the eight strongest beams, interpolated where the "
    "echo fades. All methods that need no training share this front end."
)
LEVEL_DEPARTURE = (
    "The signal is divided by its running RMS and clipped at three standard deviations, because "
    "one body movement would otherwise outweigh many heartbeats."
)


def chest_velocity_m_s(radar: Radar, rate_hz: float) -> FloatArray:
    """Velocity of the chest away from the radar, shape (time,), sampled at `rate_hz`.

    The phase steps of the strongest beams are averaged, each weighted by its power. Where the
    echo fades, its phase jumps, so only the slow part of the velocity is kept there.
    """
    if radar.motion_m is not None:
        return resample(np.gradient(heart_motion_m(radar)) * radar.rate_hz, radar.rate_hz, rate_hz)
    echoes = strongest_beams(radar, BEAMS).astype(complex)
    echo_rate_hz = min(radar.rate_hz, ECHO_RATE_HZ)
    echoes = resample(echoes - circle_centre(echoes), radar.rate_hz, echo_rate_hz)
    pairs = (echoes[1:] * echoes[:-1].conj()).sum(axis=1)
    pairs = np.append(pairs, pairs[-1])
    steps, trust = np.angle(pairs), np.minimum(1, _over_median(np.abs(pairs)))
    weighted, weight = lowpass(np.c_[trust * steps, trust], echo_rate_hz, BREATHING_HZ, order=2).T
    steps = trust * steps + (1 - trust) * weighted / np.maximum(weight, 0.05)
    return resample(steps * echo_rate_hz * radar.wavelength_m / (4 * np.pi), echo_rate_hz, rate_hz)


def heartbeat_signal(
    radar: Radar,
    rate_hz: float,
    quantity: Literal["velocity", "acceleration"],
    band_hz: tuple[float, float],
    level_window_s: float,
) -> FloatArray:
    """One band of the chest's motion with normalised amplitude, shape (time,), at `rate_hz`.

    The band is divided by its RMS over about `level_window_s`, scaled to a robust standard
    deviation of 1, and clipped at `LIMIT`. It is all zeros if nothing moves.
    """
    velocity_m_s = chest_velocity_m_s(radar, rate_hz)
    if velocity_m_s.std() < SILENCE_M_S:
        return np.zeros(len(velocity_m_s))
    motion = velocity_m_s if quantity == "velocity" else np.gradient(velocity_m_s)
    band = bandpass(motion, rate_hz, *band_hz, order=2)
    power = ndimage.gaussian_filter1d(band**2, level_window_s * rate_hz / np.sqrt(12))
    # The added half keeps quiet stretches from being raised to the level of heartbeats.
    level = band / np.sqrt(_over_median(power) + 0.5)
    return np.clip(np.sign(level) * _over_median(np.abs(level)) / 1.48, -LIMIT, LIMIT)


def interval_range_s(radar: Radar, spread: float) -> tuple[float, float] | None:
    """The beat intervals within a factor `spread` of the recording's usual one.

    The usual interval is the estimate of the `harmonic-sum` baseline. A `spread` of 0 gives None,
    which leaves a method with its paper's fixed range.
    """
    if spread == 0:
        return None
    if not 1 < spread <= WIDEST_SPREAD:
        raise InputError(
            f"interval_spread is {spread:g}, but it must be above 1 and at most {WIDEST_SPREAD:g}."
            "\n  Give a factor such as 1.3, or 0 for the paper's fixed range."
        )
    usual_s = 1 / harmonic_rate_hz(*heart_signals(radar))
    return usual_s / spread, usual_s * spread


def _over_median(sizes: FloatArray) -> FloatArray:
    return sizes / (np.median(sizes) or sizes.mean() or 1.0)
