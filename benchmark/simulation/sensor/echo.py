"""Range profiles of point reflectors, computed without the chirps in between."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from benchmark.arrays import ComplexArray, FloatArray
from benchmark.simulation.sensor.rigs import Rig

BLOCK_FRAMES = 1024
"""Frames synthesised at once: few enough for the processor's cache."""


@dataclass(frozen=True, eq=False)
class Reflector:
    """A point that moves along a fixed bearing from the radar."""

    amplitude: float
    """The echo's amplitude at its nearest range. It falls with the square of the range."""
    direction: FloatArray
    """The horizontal and vertical parts of the unit vector towards it."""
    range_m: FloatArray
    """The range in each frame, shape (time,), or shape (1,) for a static reflector."""


def range_profiles(
    reflectors: Sequence[Reflector], rig: Rig, ranges_m: FloatArray, frames: int
) -> ComplexArray:
    """What a Hann-windowed range FFT gives, shape (time, antenna, bin), free of noise."""
    profiles = np.zeros((frames, len(rig.antennas), len(ranges_m)), np.complex64)
    still = [reflector for reflector in reflectors if len(reflector.range_m) == 1]
    moving = [reflector for reflector in reflectors if len(reflector.range_m) > 1]
    for group in filter(None, (still, moving)):
        gains = np.array([_antenna_gains(reflector, rig) for reflector in group], np.complex64)
        tracks_m = np.stack([reflector.range_m for reflector in group], axis=1)
        blocks = np.split(tracks_m, range(BLOCK_FRAMES, len(tracks_m), BLOCK_FRAMES))
        profiles += np.concatenate([_block(block, gains, rig, ranges_m) for block in blocks])
    return profiles


def _antenna_gains(reflector: Reflector, rig: Rig) -> ComplexArray:
    """The path is shorter to the antennas on the reflector's side; the wavefront is a sphere."""
    range_m, antennas_m = reflector.range_m.min(), rig.antennas_m
    towards_m = antennas_m @ reflector.direction
    back_m = np.sqrt(range_m**2 - 2 * range_m * towards_m + (antennas_m**2).sum(axis=1))
    at_one_metre = reflector.amplitude * range_m**2
    return at_one_metre * np.exp(2j * np.pi * (back_m - range_m) / rig.wavelength_m)


def _block(
    tracks_m: FloatArray, gains: ComplexArray, rig: Rig, ranges_m: FloatArray
) -> ComplexArray:
    # Whole turns go before single precision does, which could not hold a micrometre in a metre.
    phase = (2 * np.pi * (2 * tracks_m / rig.wavelength_m % 1)).astype(np.float32)
    echoes = ((np.cos(phase) + 1j * np.sin(phase)) / tracks_m.astype(np.float32) ** 2)[:, None, :]
    if not rig.is_cw:
        offsets = (tracks_m[:, None, :] - ranges_m[:, None]) / rig.bin_m
        echoes = echoes * _hann_response(offsets.astype(np.float32))
    cells = echoes.reshape(-1, len(gains)) @ gains
    return cells.reshape(len(tracks_m), len(ranges_m), -1).swapaxes(1, 2)


def _hann_response(offsets: FloatArray) -> FloatArray:
    """Gain of a bin for a reflector `offsets` bins away. Three sincs have no pole to avoid."""
    return np.sinc(offsets) + (np.sinc(offsets - 1) + np.sinc(offsets + 1)) / 2
