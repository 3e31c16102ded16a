"""The 4D cardiac motion measurements of Chen et al. 2022, section 3.2, which radarODE also uses."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.cluster.vq import vq

from benchmark.arrays import ComplexArray, FloatArray, IntArray
from benchmark.dsp.beams import direction_grid
from benchmark.dsp.beat_matching import heart_likeness
from benchmark.dsp.filters import resample, smooth_second_derivative
from benchmark.numerics.phase import circle_centre
from benchmark.radar import Radar
from benchmark.stages import cached_stage


@dataclass(frozen=True)
class FrontEnd:
    rate_hz: float = 200.0
    """The paper's frame rate, for which the differentiator of eq. 3 is made."""
    depths: int = 9
    """Layers of voxels along the range (3.2.1)."""
    widest: float = 0.65
    """Sine of the outermost direction: 0.4 m to the side at 0.5 m."""
    focused_share: float = 0.5
    most_focused: int = 100
    """The fraction and the largest number of voxels kept. The paper's 3.2.3 gives no threshold."""
    channels: int = 50
    """Number of output channels (K in eq. 12)."""
    cluster_radius_m: float = 0.2
    """Weight of eq. 12: voxels this far apart differ as much as unrelated signals do."""
    rounds: int = 8
    limit: float = 8.0
    """Accelerations are clipped at this multiple of the channel's typical amplitude."""


FRONT_END = FrontEnd()

DEPARTURES = (
    "The paper uses a fixed box of 9×17×9 voxels, but distance and antennas differ between "
    "datasets. Here the voxels cover the nine range bins around the strongest moving echo, in "
    "directions half a beamwidth apart.",
    "Static clutter is removed from each voxel first, because it distorts the phase.",
    "The paper's DTW search of every candidate beat is too slow. Here each voxel's beats are "
    "found by correlation with one candidate, and then scored by DTW within a narrow band. The "
    "paper gives no threshold, so the better half of the voxels is kept, up to 100.",
    "A voxel's score is lowered if much of its power is above 35 Hz, or if its echo fades deeply. "
    "With DTW alone, noise and phase spikes would rank above a heartbeat.",
    "Channels are normalised in amplitude, clipped during body movements, and sorted by "
    "periodicity. If a radar has too few voxels, its channels are repeated.",
)


@dataclass(frozen=True, eq=False)
class CardiacMotion:
    """Normalised chest acceleration at `FRONT_END.rate_hz`, the most periodic channel first."""

    values: FloatArray
    """Shape (time, channel), in half precision to keep the cache small."""
    points_m: FloatArray
    """Shape (channel, 3): horizontal, vertical and depth, from the middle of the channels."""

    def best(self, count: int, rate_hz: float) -> tuple[FloatArray, FloatArray]:
        """Values at `rate_hz` and points of the first `count` channels, repeated if need be."""
        chosen = np.arange(count) % len(self.points_m)
        values = resample(self.values[:, chosen].astype(np.float32), FRONT_END.rate_hz, rate_hz)
        return values.astype(np.float32), self.points_m[chosen]


class Voxels(NamedTuple):
    """Voxels, or clusters of them."""

    motions: FloatArray
    """Acceleration, shape (time, voxel)."""
    points_m: FloatArray
    powers: FloatArray
    steadiness: FloatArray


@cached_stage
def cardiac_motion(radar: Radar) -> CardiacMotion:
    """Extract up to 50 motion channels. Given motion with positions is used as those channels."""
    if radar.motion_m is None:
        values, points_m, _, steady = spatial_filter(focus(radar))
    else:
        steady = np.ones(radar.motion_m.shape[1])
        values = resample(radar.motion_m, radar.rate_hz, FRONT_END.rate_hz)
        if radar.motion_points_m is None:
            values, points_m = amplify(values), np.zeros((values.shape[1], 3))
        else:
            values, points_m = standardise(values), radar.motion_points_m
    order = np.argsort(-steady * heart_likeness(values, FRONT_END.rate_hz), kind="stable")
    order = order[: FRONT_END.channels]
    centred_m = points_m[order] - points_m[order].mean(axis=0)
    return CardiacMotion(standardise(values[:, order]).astype(np.float16), centred_m)


def focus(radar: Radar) -> Voxels:
    """The voxels that are most like a heartbeat, best first."""
    weights, directions = beam_weights(radar)
    profiles = radar.repaired().profiles
    bins = chest_bins(profiles)
    motions, sizes, powers = [], [], []
    for index in bins:
        echoes = _at_paper_rate(profiles[:, :, index], radar.rate_hz) @ weights
        sparse = slice(None, None, max(1, len(echoes) // 500))
        echoes -= circle_centre(echoes[sparse]).astype(np.complex64)
        motions.append(amplify(phase_of(echoes)))
        sizes.append(np.abs(echoes[sparse]))
        powers.append(echoes[sparse].var(axis=0))
    steady = steadiness(np.hstack(sizes))
    merits = steady * np.concatenate([heart_likeness(m, FRONT_END.rate_hz) for m in motions])
    count = min(FRONT_END.most_focused, int(np.ceil(FRONT_END.focused_share * len(merits))))
    kept = np.argsort(-merits, kind="stable")[:count]
    points_m = (radar.ranges_m[bins, None, None] * directions).reshape(-1, 3)
    return Voxels(
        np.hstack(motions)[:, kept], points_m[kept], np.concatenate(powers)[kept], steady[kept]
    )


def steadiness(sizes: FloatArray) -> FloatArray:
    """How little each echo fades: 1 if never, and 0 if it vanishes.

    `sizes` are the echoes' magnitudes, shape (time, voxel). Two reflectors in one voxel can cancel
    during a breath, and the phase then jumps.
    """
    faded, usual = np.percentile(sizes, [5, 50], axis=0)
    return np.sqrt(faded / np.where(usual > 0, usual, 1))


def beam_weights(radar: Radar) -> tuple[ComplexArray, FloatArray]:
    """Eq. 2 in the far field: weights (antenna, direction) and unit vectors (direction, 3).

    Antennas whose positions are unknown stand in for the directions.
    """
    grid = direction_grid(radar.antennas_m, radar.wavelength_m, FRONT_END.widest)
    if len(grid) == 1:
        antennas = len(radar.antennas_m)
        return np.eye(antennas, dtype=np.complex64), np.tile([0.0, 0.0, 1.0], (antennas, 1))
    return radar.steering(grid), np.column_stack([grid, np.sqrt(1 - (grid**2).sum(axis=1))])


def chest_bins(profiles: ComplexArray) -> IntArray:
    """The consecutive range bins around the bin with the most motion."""
    power = profiles[:: max(1, len(profiles) // 500)].var(axis=0).sum(axis=0)
    count = min(FRONT_END.depths, len(power))
    return np.clip(power.argmax() - count // 2, 0, len(power) - count) + np.arange(count)


def phase_of(echoes: ComplexArray) -> FloatArray:
    """Unwrapped phase from the first frame on, summed in double precision."""
    phase = np.zeros(echoes.shape)
    np.cumsum(np.angle(echoes[1:] * echoes[:-1].conj()), axis=0, dtype=float, out=phase[1:])
    return phase


def amplify(motion: FloatArray) -> FloatArray:
    """Differentiate twice (eq. 3). In acceleration, the heartbeat is stronger than breathing."""
    return standardise(smooth_second_derivative(motion, FRONT_END.rate_hz))


def standardise(values: FloatArray) -> FloatArray:
    """Centre each column, scale it so that 90 % of its samples are within ±1.5, and clip it."""
    stride = max(1, len(values) // 1000) | 1
    centred = (values - np.median(values[::stride], axis=0)).astype(np.float32)
    size = np.percentile(np.abs(centred[::stride]), 90, axis=0).astype(np.float32) / 1.5
    return np.clip(centred / np.where(size > 0, size, 1), -FRONT_END.limit, FRONT_END.limit)


def spatial_filter(focused: Voxels) -> Voxels:
    """Eq. 12: K-means on signal and position. Returns the power-weighted centroids."""
    motions, points_m, powers, _ = focused
    # Distances need only the signals' inner products: a short vector stands for each signal.
    strengths, axes = np.linalg.eigh((motions.T @ motions).astype(float) / len(motions))
    signals = axes * np.sqrt(np.maximum(strengths, 0))
    voxels = np.hstack([signals, np.sqrt(2) * points_m / FRONT_END.cluster_radius_m])
    starts = np.linspace(0, len(voxels) - 1, min(FRONT_END.channels, len(voxels)))
    shares = np.eye(len(voxels))[starts.round().astype(int)]
    for _ in range(FRONT_END.rounds):
        labels, _ = vq(voxels, shares @ voxels)
        members = (labels == np.unique(labels)[:, None]) * (powers + np.finfo(float).tiny)
        shares = members / members.sum(axis=1, keepdims=True)
    return Voxels(motions @ shares.T.astype(motions.dtype), *(shares @ own for own in focused[1:]))


def _at_paper_rate(cells: ComplexArray, rate_hz: float) -> ComplexArray:
    """Resample to the paper's rate. Filtering I and Q as real columns halves the work."""
    parts = np.ascontiguousarray(cells, np.complex64).view(np.float32)
    resampled = resample(parts, rate_hz, FRONT_END.rate_hz)
    return np.ascontiguousarray(resampled, np.float32).view(np.complex64)
