"""An FMCW radar's raw samples, chirp by chirp. Slow; it checks `echo.range_profiles`."""

from collections.abc import Sequence

import numpy as np
from scipy import signal

from benchmark.arrays import ComplexArray, FloatArray
from benchmark.radar import SPEED_OF_LIGHT_M_S
from benchmark.simulation.sensor.echo import Reflector
from benchmark.simulation.sensor.rigs import Rig


def adc_samples(
    reflectors: Sequence[Reflector], rig: Rig, samples: int = 64, sweep_s: float = 50e-6
) -> ComplexArray:
    """The mixer's output without noise, shape (time, antenna, sample).

    The samples span the whole bandwidth, so bin k of their FFT lies at k times `rig.bin_m`.
    """
    frames = max(len(reflector.range_m) for reflector in reflectors)
    ranges_m = np.stack([np.broadcast_to(r.range_m, frames) for r in reflectors], axis=1)
    bearings = np.array(
        [[*r.direction, np.sqrt(1 - r.direction @ r.direction)] for r in reflectors]
    )
    at_one_metre = np.array([r.amplitude for r in reflectors]) * ranges_m.min(axis=0) ** 2
    receivers_m = np.pad(rig.antennas_m, [(0, 0), (0, 1)])
    slope_hz_s = rig.bandwidth_hz / sweep_s
    times_s = np.arange(samples) * sweep_s / samples

    def sent_turns(at_s: FloatArray) -> FloatArray:
        return (rig.carrier_hz - rig.bandwidth_hz / 2) * at_s + slope_hz_s * at_s**2 / 2

    chirps = np.empty((frames, len(receivers_m), samples), complex)
    for chirp, out_m in zip(chirps, ranges_m, strict=True):
        back_m = np.linalg.norm(out_m[:, None] * bearings - receivers_m[:, None], axis=-1)
        delays_s = (out_m + back_m)[..., None] / SPEED_OF_LIGHT_M_S
        beat_turns = sent_turns(times_s) - sent_turns(times_s - delays_s)
        chirp[:] = (at_one_metre / out_m**2) @ np.exp(2j * np.pi * beat_turns)
    return chirps


def range_fft(chirps: ComplexArray) -> ComplexArray:
    """Every range bin of `chirps`, Hann-windowed, with the phase of the middle of the sweep."""
    window = signal.get_window("hann", chirps.shape[-1])
    return np.fft.fft(np.fft.ifftshift(chirps * window, axes=-1)) / window.sum()
