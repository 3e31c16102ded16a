"""The 4D cardiac beamformer (§3.2.2), and the conventional one that it is compared with."""

from dataclasses import dataclass
from itertools import product

import numpy as np
from scipy import fft, ndimage, signal

from benchmark.arrays import ComplexArray, FloatArray, IntArray
from benchmark.numerics.phase import circle_centre
from benchmark.radar import Radar
from methods.ha2020.settings import PAPER

WIDEST_SINE = 0.7
"""The grid spans ±45°, which covers more than a chest at the paper's distance of 30 cm."""
HARMONICS = np.arange(1, 9)
"""Heart rate harmonics that are counted. Beat-to-beat variation smears the higher ones."""
CIRCLE_POINTS = 256
MAX_RADIUS_VARIATION = 0.25
"""Largest standard deviation over mean of the radius of an echo that draws a clear ring."""
COARSE_STEP = 3
REFINED_MAXIMA = 8
"""Number of local maxima around which the grid is searched finely."""
MAX_CANDIDATES, CANDIDATE_MARGIN = 24, 0.3
"""At most this many other beams stay candidates, if they are within this fraction of the best."""
BATCH_SAMPLES = 2**17
"""Beams are taken a few at a time, so that they stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Beam:
    weights: ComplexArray
    """Shape (antenna,)."""
    bucket: int

    def echo(self, radar: Radar) -> ComplexArray:
        """The beamformed echo (eq. 3), shape (time,)."""
        return radar.profiles[:, :, self.bucket] @ self.weights


def clutter(echoes: ComplexArray) -> ComplexArray:
    """Estimate the static part of `echoes`, shape (time, ...), from a subsample of their points.

    It is fitted after beamforming: an antenna that sees two reflectors move draws no circle.
    """
    return circle_centre(echoes[:: max(1, len(echoes) // CIRCLE_POINTS)]).astype(np.complex64)


def range_buckets(radar: Radar) -> IntArray:
    """The four adjacent range bins that move most. Bins without ranges need not be adjacent.

    Extracted motion channels all have the same strength, so every one is kept.
    """
    has_ranges = bool(np.ptp(radar.ranges_m))
    if len(radar.ranges_m) <= PAPER.buckets or (radar.motion_m is not None and not has_ranges):
        return np.arange(len(radar.ranges_m))
    moving = radar.profiles.var(axis=0).sum(axis=0)
    if not has_ranges:
        return np.sort(np.argsort(-moving, kind="stable")[: PAPER.buckets])
    return np.convolve(moving, np.ones(PAPER.buckets), "valid").argmax() + np.arange(PAPER.buckets)


def can_steer(radar: Radar) -> bool:
    """Whether there are several antennas, at known positions."""
    return bool(np.ptp(radar.antennas_m, axis=0).any())


def steering_grid(radar: Radar) -> ComplexArray:
    """Steering weights, shape (x, y, antenna). An axis with no aperture has one grid point.

    If the antennas cannot be steered, each single antenna is a candidate.
    """
    if not can_steer(radar):
        return np.eye(len(radar.antennas_m), dtype=np.complex64)[:, None]
    sines = np.linspace(-WIDEST_SINE, WIDEST_SINE, PAPER.grid)
    x, y = (sines if extent else np.zeros(1) for extent in np.ptp(radar.antennas_m, axis=0))
    return radar.steering(np.array(list(product(x, y)))).T.reshape(len(x), len(y), -1)


def power_beam(radar: Radar) -> Beam:
    """Conventional beamforming: the direction and bucket with the strongest echo."""
    weights = steering_grid(radar).reshape(-1, len(radar.antennas_m))
    buckets = range_buckets(radar)
    channels = radar.profiles[:, :, buckets].transpose(2, 1, 0)
    covariance = channels @ channels.conj().transpose(0, 2, 1)
    power = ((weights @ covariance) * weights.conj()).sum(axis=2).real
    bucket, direction = np.unravel_index(power.argmax(), power.shape)
    return Beam(weights[direction], int(buckets[bucket]))


def cardiac_beam(radar: Radar, heart_rate_bpm: float) -> Beam:
    """The direction and bucket with the highest share of power at the heart rate."""
    return cardiac_beams(radar, heart_rate_bpm)[0]


def cardiac_beams(radar: Radar, heart_rate_bpm: float) -> list[Beam]:
    """`cardiac_beam`, followed by beams of the coarse grid whose share is nearly as high.

    The grid is several times finer than a beam is wide. So a coarse grid is measured first, and
    then the surroundings of the best points so far, until those have no unmeasured neighbour.
    """
    grid, buckets = steering_grid(radar), range_buckets(radar)
    channels = np.ascontiguousarray(radar.profiles[:, :, buckets].transpose(2, 1, 0), np.complex64)
    ratios = np.full((len(buckets), *grid.shape[:2]), -np.inf)
    wanted = np.zeros(ratios.shape, bool)
    step = COARSE_STEP if can_steer(radar) else 1
    wanted[:, ::step, ::step] = True
    while wanted.any():
        for echoes, ratio, points in zip(channels, ratios, wanted, strict=True):
            ratio[points] = power_ratios(grid[points], echoes, radar.rate_hz, heart_rate_bpm)
        wanted = _around_maxima(ratios) & np.isneginf(ratios)
    # A share is at most 1, so this takes off any penalty for a beam without a ring.
    lowest = ratios.max() - CANDIDATE_MARGIN * (ratios.max() % 1)
    candidates = np.argwhere(ratios[:, ::step, ::step] >= lowest) * (1, step, step)
    places = [
        np.unravel_index(ratios.argmax(), ratios.shape),
        *candidates[:: 1 + len(candidates) // MAX_CANDIDATES],
    ]
    return [Beam(grid[x, y], int(buckets[bucket])) for bucket, x, y in places]


def power_ratios(
    weights: ComplexArray, echoes: ComplexArray, rate_hz: float, heart_rate_bpm: float
) -> FloatArray:
    """For each beam, the share of its acceleration's power at the heart rate's harmonics.

    `weights` is (beam, antenna) and `echoes` (antenna, time). Spectra are taken over frames of
    12 s, for the paper's resolution of 5 beats a minute.

    A beam that draws no clear ring (Fig. 2) mixes reflectors, whose interference passes for a
    heartbeat. Its share is lowered by 1, so that it is chosen only if no beam draws one.
    """
    length = round(60 / PAPER.resolution_bpm * rate_hz)
    frames = max(1, round(echoes.shape[1] / length))
    frequencies_hz = fft.rfftfreq(length, 1 / rate_hz)
    low, high = np.searchsorted(frequencies_hz, PAPER.band_hz)
    heart = np.rint(HARMONICS * heart_rate_bpm / PAPER.resolution_bpm).astype(int) - low
    heart = heart[heart < high - low]
    window = signal.get_window("hann", length).astype(np.float32)

    sample = echoes[:, :: max(1, echoes.shape[1] // CIRCLE_POINTS)].T @ weights.T
    static = clutter(sample)
    ratios = np.zeros(len(weights))
    batch = max(1, BATCH_SAMPLES // echoes.shape[1])
    for first in range(0, len(weights), batch):
        beams = weights[first : first + batch] @ echoes[:, : frames * length + 2]
        beams -= static[first : first + batch, None]
        # The angle between successive samples needs no unwrapping.
        turns = beams[:, 1:] * beams[:, :-1].conj()
        steps = np.arctan2(turns.imag.copy(), turns.real.copy())
        acceleration = np.zeros((len(beams), frames * length), np.float32)
        np.subtract(steps[:, 1:], steps[:, :-1], out=acceleration[:, : max(0, steps.shape[1] - 1)])
        spectra = fft.rfft(acceleration.reshape(len(beams), frames, length) * window)[..., low:high]
        cardiac = spectra[..., heart]
        total = np.vecdot(spectra, spectra).real + np.finfo(np.float32).tiny
        ratios[first : first + batch] = (np.vecdot(cardiac, cardiac).real / total).mean(axis=1)
    radii = np.abs(sample - static)
    return ratios - (radii.std(axis=0) > MAX_RADIUS_VARIATION * radii.mean(axis=0))


def _around_maxima(ratios: FloatArray) -> np.ndarray:
    """The surroundings, within their bucket, of the highest local maxima."""
    reach = (1, 2 * COARSE_STEP - 1, 2 * COARSE_STEP - 1)
    maxima = np.where(ratios == ndimage.maximum_filter(ratios, reach), ratios, -np.inf)
    best = np.zeros(ratios.shape, bool)
    best.flat[np.argsort(-maxima, axis=None, kind="stable")[:REFINED_MAXIMA]] = True
    return ndimage.maximum_filter(best & np.isfinite(maxima), reach)
