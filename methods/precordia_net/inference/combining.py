"""Antennas and range bins, combined by how much heart they hold. It needs no geometry."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, ndimage

from benchmark.arrays import ComplexArray, FloatArray
from benchmark.dsp.filters import bandpass, resample
from benchmark.numerics.phase import circle_centre
from benchmark.radar import Radar

ECHO_RATE_HZ = 200.0
"""Twice the network's, to hold the valve band beside any Doppler shift."""
BINS, COMPONENTS = 12, 10
"""How many are kept at each step."""
NOISE_FROM_HZ = 100.0
"""From this frame rate on, the top of the spectrum is noise alone."""
POOLED_BELOW_HZ = 30.0


@dataclass(frozen=True, eq=False)
class Beam:
    """How a radar's cells are combined. A stream fits it on the past and applies it to new frames.

    `echo(narrowed(radar))` is `heart_echo(radar)` for the radar that it was fitted on.
    """

    weights: np.ndarray
    """Shape (cell, output), or (channel, 1) for a radar that holds only motion."""
    bins: NDArray[np.intp] | None = None
    centres: ComplexArray | float = 0.0
    """The static part of each output."""

    def narrowed(self, radar: Radar) -> Radar:
        """A radar that holds only the beam's outputs. A lost frame stays lost."""
        kept = ~radar.lost()[:, None, None]
        if radar.motion_m is not None:
            motion_m = radar.motion_m @ self.weights
            return Radar(kept + 0j, radar.rate_hz, radar.carrier_hz, motion_m=motion_m)
        outputs = radar.profiles[:, :, self.bins].reshape(radar.frames, -1) @ self.weights
        ranges_m = np.zeros(outputs.shape[1])
        return Radar(outputs[:, None] * kept, radar.rate_hz, radar.carrier_hz, ranges_m)

    def echo(self, narrowed: Radar) -> ComplexArray:
        """At `ECHO_RATE_HZ`, shape (time,)."""
        if narrowed.motion_m is not None:
            motion_m = resample(narrowed.motion_m[:, 0], narrowed.rate_hz, ECHO_RATE_HZ)
            return _ideal_echo(motion_m, narrowed)
        centred = narrowed.repaired().profiles[:, 0] - self.centres
        if narrowed.rate_hz < POOLED_BELOW_HZ:
            return _pooled_echo(centred, narrowed.rate_hz)
        return _at_echo_rate(centred, narrowed.rate_hz)[:, 0]


def heart_echo(radar: Radar) -> ComplexArray:
    """The most cardiac beam without its static part, at `ECHO_RATE_HZ`, shape (time,)."""
    return fitted_beam(radar)[1]


def fitted_beam(radar: Radar) -> tuple[Beam, ComplexArray]:
    """The most cardiac beam of a radar, and its echo."""
    if radar.motion_m is not None:
        return _beam_of_motion(radar.motion_m, radar)
    profiles, bins, mean, scale = _liveliest_bins(radar.repaired().profiles)
    whitening: np.ndarray = np.eye(len(bins))
    if radar.rate_hz >= NOISE_FROM_HZ:
        whitening = _whitening(profiles)
        profiles = (profiles.reshape(-1, len(bins)) @ whitening).reshape(profiles.shape)
    cells = profiles.reshape(len(profiles), -1)
    mixing: np.ndarray
    if radar.rate_hz < POOLED_BELOW_HZ:
        mixing, centres = np.eye(cells.shape[1]), np.array([_arc_centre(cell) for cell in cells.T])
        echo = _pooled_echo(cells - centres, radar.rate_hz)
    else:
        mixing, centres, echo = _steered_echo(cells, radar.rate_hz)
    weights = scale * (whitening @ mixing.reshape(*mean.shape, -1)).reshape(mixing.shape)
    weights = weights.astype(complex)
    return Beam(weights, bins, mean.ravel() @ weights + centres), echo


def _steered_echo(
    cells: ComplexArray, rate_hz: float
) -> tuple[ComplexArray, ComplexArray, ComplexArray]:
    """The cells' weights, shape (cell, 1), the static part of their sum, and the sum without it."""
    axes = _principal_axes(cells)
    components = _at_echo_rate(cells @ axes, rate_hz)
    vibration = _as_complex(_vibration(components.view(float), rate_hz))
    calm = _calm(vibration)
    components -= (mean := np.average(components, axis=0, weights=calm))
    weights = _cardiac_weights(components, vibration, calm)
    beam = components @ weights
    centre = _arc_centre(beam[calm >= np.median(calm)][::4])
    return axes @ weights[:, None], mean @ weights + centre, beam - centre


def _at_echo_rate(values: ComplexArray, rate_hz: float) -> ComplexArray:
    # Pairs of real numbers are filtered faster than complex ones.
    pairs = np.ascontiguousarray(values, np.complex64).view(np.float32)
    return _as_complex(resample(pairs, rate_hz, ECHO_RATE_HZ))


def _as_complex(pairs: FloatArray) -> ComplexArray:
    return np.ascontiguousarray(pairs, float).view(complex)


def _pooled_echo(centred: ComplexArray, rate_hz: float) -> ComplexArray:
    """An echo that turns as all cells do together: the pulse-pair estimate of Doppler radar.

    A slow radar has no vibration band to steer a beam by, and its cells seldom fade together. The
    turn from frame to frame is taken before resampling, since breathing brings it near aliasing.
    """
    pairs = (centred[1:] * centred[:-1].conj()).sum(axis=1)
    phase = resample(np.r_[0, np.cumsum(np.angle(pairs))], rate_hz, ECHO_RATE_HZ)
    size = resample(np.linalg.norm(centred, axis=1), rate_hz, ECHO_RATE_HZ)
    return np.abs(size) * np.exp(1j * phase)


def _beam_of_motion(motion_m: FloatArray, radar: Radar) -> tuple[Beam, ComplexArray]:
    """The ideal echo of the channels' mean, each weighted by its part in their shared vibration."""
    motion_m = resample(motion_m, radar.rate_hz, ECHO_RATE_HZ)
    vibration = _vibration(motion_m, radar.rate_hz)
    size = vibration.std(axis=0)
    size += 0.1 * size.mean() + 1e-15
    shared = np.linalg.eigh(_covariance(vibration / size, _calm(vibration / size)))[1][:, -1]
    weights = shared * np.copysign(1, shared.sum()) / size
    weights /= np.abs(weights).sum()
    return Beam(weights[:, None]), _ideal_echo(motion_m @ weights, radar)


def _ideal_echo(motion_m: FloatArray, radar: Radar) -> ComplexArray:
    return np.exp(4j * np.pi * motion_m / radar.wavelength_m)


def _liveliest_bins(
    profiles: ComplexArray,
) -> tuple[ComplexArray, NDArray[np.intp], ComplexArray, float]:
    """The bins that usually move most, less their mean. Someone who walks past is not usual.

    Then come their indices, that mean, and the factor by which they were scaled.
    """
    sparse = profiles[:: max(1, len(profiles) // 500)]
    power = np.median((np.abs(sparse - sparse.mean(axis=0)) ** 2).sum(axis=1), axis=0)
    bins = np.sort(np.argsort(-power)[:BINS])
    kept, sparse = profiles.take(bins, axis=2), sparse.take(bins, axis=2)
    kept -= (mean := sparse.mean(axis=0, dtype=np.complex128).astype(kept.dtype))
    kept *= (scale := 1 / float(np.abs(sparse - mean).max() or 1))
    return kept.astype(np.complex64, copy=False), bins, mean, scale


def _whitening(profiles: ComplexArray) -> ComplexArray:
    """The matrix that undoes the range window, which gives neighbouring bins the same noise."""
    bins, order = profiles.shape[2], 6
    starts = np.arange(0, len(profiles) - order, max(1, len(profiles) // 400))
    noise = np.diff(profiles[starts + np.arange(order + 1)[:, None]], order, axis=0)
    noise = noise.reshape(-1, bins)
    noise = noise / (np.linalg.norm(noise, axis=1, keepdims=True) + 1e-20)
    powers, axes = np.linalg.eigh(noise.conj().T @ noise)
    return axes / np.sqrt(powers + 0.05 * powers.mean() + 1e-9)


def _principal_axes(cells: ComplexArray) -> ComplexArray:
    sparse = cells[:: max(1, len(cells) // 1500)]
    power = (np.abs(sparse) ** 2).sum(axis=1) + 1e-20
    axes = np.linalg.eigh(_covariance(sparse, np.minimum(1, np.median(power) / power)))[1]
    return axes[:, -COMPONENTS:]


def _vibration(values: np.ndarray, frame_rate_hz: float) -> np.ndarray:
    """The band that the heart has to itself: breathing's Doppler shift ends below it."""
    return bandpass(values, ECHO_RATE_HZ, min(8.0, frame_rate_hz / 4), 25.0)


def _calm(vibration: np.ndarray) -> FloatArray:
    """Weight of each sample: 1, or less where the body moves."""
    power = (np.abs(vibration) ** 2).sum(axis=1)
    power = np.maximum(ndimage.uniform_filter1d(power, round(ECHO_RATE_HZ)), 1e-30)
    return np.minimum(1, 1.5 * np.median(power) / power) ** 2


def _covariance(values: np.ndarray, weights: FloatArray) -> np.ndarray:
    return (values.conj().T * weights) @ values / weights.sum()


def _cardiac_weights(
    components: ComplexArray, vibration: ComplexArray, calm: FloatArray
) -> ComplexArray:
    """The generalised eigenvector that gives most vibration for least other motion.

    Without the heavy loading, the best ratio is where two reflectors cancel, and phase is lost.
    """
    moving = _covariance(components, calm)
    loaded = moving + (np.linalg.norm(moving, 2) + 1e-20) * np.eye(len(moving))
    return linalg.eigh(_covariance(vibration, calm), loaded)[1][:, -1]


def _arc_centre(echo: ComplexArray) -> complex:
    """Centre of the arc that `echo` draws, or 0 if it draws a blob, as with AC coupling."""
    centre = complex(circle_centre(echo))
    return centre if np.abs(echo - centre).std() < 0.6 * np.abs(echo).std() else 0
