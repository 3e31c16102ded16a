"""What the hardware does to ideal range profiles."""

import numpy as np
import scipy

from benchmark.arrays import ComplexArray
from benchmark.simulation.conditions import Conditions
from benchmark.simulation.randomness import stream
from benchmark.simulation.sensor.rigs import Rig


def receive(seed: int, ideal: ComplexArray, rig: Rig, conditions: Conditions) -> ComplexArray:
    """`ideal`, shape (time, antenna, bin), with antenna errors, noise, faults and losses."""
    errors = stream(seed, "antennas").normal(size=(ideal.shape[1], 2)) @ [1, 1j]
    profiles = ideal * np.exp(conditions.antenna_error * errors).astype(np.complex64)[:, None]
    profiles += noise_amplitude(rig, conditions) * _unit_noise(seed, ideal.shape, rig)
    if rig.is_cw:
        profiles = _unbalanced(seed, profiles, conditions.iq_imbalance)
    if rig.ac_coupling_hz > 0:
        profiles = _ac_coupled(profiles, rig)
    if rig.full_scale is not None:
        profiles = _clipped(profiles, rig.full_scale)
    profiles[stream(seed, "losses").random(len(profiles)) < conditions.lost_share] = 0
    return profiles.astype(np.complex64, copy=False)


def noise_amplitude(rig: Rig, conditions: Conditions) -> float:
    """RMS noise in a cell, against a typical chest's echo: the gain is set to keep that at 1."""
    spreading = ((conditions.distance_m or rig.distance_m) / rig.distance_m) ** 2
    return float(spreading * 10 ** ((conditions.extra_noise_db - rig.snr_db) / 20))


def _unit_noise(seed: int, shape: tuple[int, ...], rig: Rig) -> ComplexArray:
    """White in time and over antennas; the Hann window ties neighbouring range bins together."""
    bins = shape[2] if rig.is_cw else shape[2] + 2
    parts = stream(seed, "noise").standard_normal((*shape[:2], 2 * bins), np.float32)
    white = parts.view(np.complex64) * 0.5**0.5
    if rig.is_cw:
        return white
    return (white[..., 1:-1] + (white[..., :-2] + white[..., 2:]) * 0.5) * 1.5**-0.5


def _unbalanced(seed: int, profiles: ComplexArray, imbalance: float) -> ComplexArray:
    log_gain, skew_rad = imbalance * stream(seed, "imbalance").normal(size=2)
    return profiles.real + 1j * np.exp(log_gain) * (profiles * np.exp(1j * skew_rad)).imag


def _clipped(profiles: ComplexArray, full_scale: float) -> ComplexArray:
    limit = full_scale * np.median(np.abs(profiles).max(axis=(1, 2)))
    return profiles.real.clip(-limit, limit) + 1j * profiles.imag.clip(-limit, limit)


def _ac_coupled(profiles: ComplexArray, rig: Rig) -> ComplexArray:
    """Causal, like the capacitor; it starts charged to the mean, as if long switched on."""
    taps = scipy.signal.butter(1, rig.ac_coupling_hz, "highpass", fs=rig.rate_hz)
    return scipy.signal.lfilter(*taps, profiles - profiles.mean(axis=0), axis=0)
