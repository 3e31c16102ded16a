"""Beam forming on a grid of directions, and the choice of a beam by the heartbeat in it."""

import numpy as np

from benchmark.arrays import ComplexArray, FloatArray
from benchmark.dsp.envelopes import limit_bursts, vibration_envelope
from benchmark.dsp.rhythm import periodicity
from benchmark.numerics.phase import circle_centre, displacement_m
from benchmark.radar import Radar


def direction_grid(antennas_m: FloatArray, wavelength_m: float, widest: float = 0.8) -> FloatArray:
    """Directions half a beamwidth apart, up to a sine of `widest`, shape (direction, 2).

    Along an axis on which the antennas do not differ, there is only straight ahead.
    """
    apertures = np.ptp(antennas_m, axis=0) / wavelength_m
    steps = np.minimum(np.ceil(2 * widest * apertures - 1e-6), 8).astype(int)
    axes = [np.arange(-count, count + 1) * widest / max(count, 1) for count in steps]
    grid = np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 2)
    return grid[np.hypot(*grid.T) <= 1]


def strongest_beams(radar: Radar, count: int) -> ComplexArray:
    """Form beams, and return the echoes of the directions and ranges in which most moves.

    Lost frames are filled in. If the antennas' positions are unknown, each antenna is a beam.

    Parameters
    ----------
    radar : Radar
        The recording.
    count : int
        The largest number of cells to return. A cell is one direction at one range.

    Returns
    -------
    complex array of shape (time, cell)
        The strongest cell first.

    Examples
    --------
    >>> import precordia
    >>> radar = precordia.simulation.simulate(seed=1, duration_s=2).radar
    >>> strongest_beams(radar, count=3).shape
    (500, 3)
    """
    profiles = radar.repaired().profiles
    grid = direction_grid(radar.antennas_m, radar.wavelength_m)
    weights = radar.steering(grid) if len(grid) > 1 else np.eye(profiles.shape[1], dtype="F")
    # Power follows from the antennas' covariance, so only the chosen beams are ever formed.
    sparse = profiles[:: max(1, radar.frames // 2000)]
    moving = (sparse - sparse.mean(axis=0)).transpose(2, 1, 0)
    covariance = moving @ moving.conj().swapaxes(1, 2)
    power = (weights * (covariance @ weights.conj())).sum(axis=1).real
    bins, directions = np.unravel_index(np.argsort(-power, axis=None)[:count], power.shape)
    beams = [profiles[:, :, b] @ weights[:, d] for b, d in zip(bins, directions, strict=True)]
    return np.stack(beams, axis=1)


def beam_motions_m(radar: Radar, count: int) -> FloatArray:
    """The motion in each of the `strongest_beams`, after static clutter is removed.

    Parameters
    ----------
    radar : Radar
        The recording. If it holds only motion, all of its channels are returned.
    count : int
        The largest number of cells to return.

    Returns
    -------
    array of shape (time, cell)
        Displacement away from the radar, in metres.

    Examples
    --------
    >>> import precordia
    >>> radar = precordia.simulation.simulate(seed=1, duration_s=2).radar
    >>> beam_motions_m(radar, count=3).shape
    (500, 3)
    """
    if radar.motion_m is not None:
        return radar.motion_m
    echoes = strongest_beams(radar, count)
    return displacement_m(echoes - circle_centre(echoes), radar.wavelength_m)


def heart_motion_m(radar: Radar, candidates: int = 12) -> FloatArray:
    """The motion of the beam whose vibration repeats most like a heartbeat.

    Parameters
    ----------
    radar : Radar
        The recording.
    candidates : int
        How many of the strongest beams are compared.

    Returns
    -------
    array of shape (time,)
        Displacement away from the radar, in metres.

    Examples
    --------
    >>> import precordia
    >>> radar = precordia.simulation.simulate(seed=1, duration_s=4).radar
    >>> heart_motion_m(radar).shape
    (1000,)
    """
    motions_m = beam_motions_m(radar, candidates)
    envelopes = limit_bursts(vibration_envelope(motions_m, radar.rate_hz))
    _, regularity = periodicity(envelopes, radar.rate_hz)
    return motions_m[:, regularity.argmax()]
