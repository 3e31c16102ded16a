"""Heartbeats of any shape, for pre-training alone. No dataset uses them.

The simulator's beats are all of one family. A patient's vibration has any shape but sets in at the
R peak, and that onset is what tells the R peak's time.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import fft

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.filters import lowpass
from benchmark.simulation.body.heart import Heart
from benchmark.simulation.body.integration import integrate
from benchmark.simulation.body.vibration import AXIS_SIZES, OUTWARD, WallMotion
from benchmark.simulation.randomness import BODY_RATE_HZ, band_noise, body_times_s, smooth_step

LAGS_S = body_times_s(0.5)
"""The sample times of a heart sound, from its onset."""
AXES = len(AXIS_SIZES)
KNOTS_HZ = np.array([1, 2.5, 5, 8, 12, 18, 27, 40])


def reshaped(heart: Heart, rng: np.random.Generator) -> Heart:
    """The same rhythm and heave, with sounds of random shape. It has no fiducials."""
    chest = _Chest(heart, rng, unrest=rng.lognormal(np.log(0.3), 0.5))
    acceleration_m_s2 = chest.size(0.055, 0.35) * (chest.sounds() + chest.tremor())
    simulated = np.hstack([heart.wall.translation_m, heart.wall.rotation_rad])
    heave = chest.size(0.7, 0.5) * lowpass(simulated, BODY_RATE_HZ, 3.5)
    motion = heave + AXIS_SIZES * integrate(acceleration_m_s2, BODY_RATE_HZ, times=2)
    scg = np.gradient(np.gradient(motion[:, OUTWARD])) * BODY_RATE_HZ**2
    return _moving(heart, WallMotion(motion[:, :3], motion[:, 3:]), scg)


def recoloured(heart: Heart, rng: np.random.Generator) -> Heart:
    """The same beats through a random filter, as from a radar that swaps I and Q or blocks DC."""
    count, knots = len(heart.lung_volume), len(KNOTS_HZ)
    turns = rng.uniform(-np.pi, np.pi) + np.cumsum(rng.normal(0, 0.5, knots))
    log_gains = rng.normal(0, 0.45, knots) + rng.normal(-0.1, 0.3) * np.log(KNOTS_HZ / 8)
    frequencies_hz = fft.rfftfreq(count, 1 / BODY_RATE_HZ)
    response = np.exp(np.interp(frequencies_hz, KNOTS_HZ, log_gains + 1j * turns))

    def filtered(values: np.ndarray) -> np.ndarray:
        return fft.irfft(fft.rfft(values.T) * response, count).T

    wall = WallMotion(filtered(heart.wall.translation_m), filtered(heart.wall.rotation_rad))
    return _moving(heart, wall, filtered(heart.scg.values))


def _moving(heart: Heart, wall: WallMotion, scg_m_s2: FloatArray) -> Heart:
    return replace(heart, wall=wall, scg=replace(heart.scg, values=scg_m_s2), fiducials={})


@dataclass(frozen=True, eq=False)
class _Chest:
    """Draws one person's acceleration, shape (time, axis). The first heart sound is of size 1."""

    heart: Heart
    rng: np.random.Generator
    unrest: float
    """How much one beat differs from the next."""

    def size(self, median: float, spread: float) -> float:
        return self.rng.lognormal(np.log(median), spread)

    def sounds(self) -> FloatArray:
        rng, size, beats = self.rng, self.size, self.heart.beats
        onsets_s = beats + rng.normal(0.005, 0.006) + rng.normal(0, 0.0015, len(beats))
        closings_s = self.heart.fiducials["AC"] - 0.02
        kicks_s = self.heart.waves["p_peak"] + rng.normal(0.02, 0.015)
        fast_hz = rng.uniform(22, 38) * np.array([0.5, 1.0])
        slow_hz = rng.uniform(6, 13) * np.array([0.8, 1.3])
        fast = size(1.0, 0.3) * (rng.uniform(0.15, 0.6) if rng.random() < 0.12 else 1)
        slow = size(0.5, 0.45)
        # Onset, size, band, and the median seconds of rise and of decay.
        others = [
            (onsets_s - 0.01, slow, slow_hz, 0.07, 0.14),  # ejection
            (closings_s, size(0.3, 0.7), 1.1 * fast_hz, 0.025, 0.03),  # second heart sound
            (closings_s, slow * size(0.5, 0.5), slow_hz, 0.08, 0.1),  # filling
            (kicks_s, size(0.24, 0.7), np.array([7, size(15, 0.2)]), 0.05, 0.05),  # atria
        ]
        total = fast * self._repeated(self._first_sound(fast_hz), onsets_s)
        for times_s, loudness, band_hz, rise_s, decay_s in others:
            envelope = _envelope(size(rise_s, 0.35), size(decay_s, 0.35))
            total += loudness * self._repeated(envelope * self._shapes(band_hz), times_s)
        return total

    def tremor(self) -> FloatArray:
        count = len(self.heart.lung_volume)
        slow = self.size(0.15, 0.6) * self._noise(count, 4, self.size(11, 0.25))
        fast = self.size(0.06, 0.5) * self._noise(count, 12, 40)
        return np.exp(0.6 * band_noise(self.rng, count, 0.0, 0.3))[:, None] * (slow + fast)

    def _first_sound(self, band_hz: FloatArray) -> FloatArray:
        """In most people it starts inwards, and turns about once as it rises."""
        rise_s, shapes = self.size(0.052, 0.3), self._shapes(band_hz)
        if self.rng.random() < 0.6:
            turning = np.sin(2 * np.pi * self.size(1.15 / rise_s, 0.15) * LAGS_S)
            shapes[0, :, OUTWARD] = 0.6 * shapes[0, :, OUTWARD] - 1.3 * turning
        return _envelope(rise_s, self.size(0.045, 0.35)) * shapes

    def _shapes(self, band_hz: FloatArray) -> FloatArray:
        """Shape (3, lag, axis): the usual beat, what breathing adds, and what noise adds."""
        return np.stack([self._noise(len(LAGS_S), *band_hz) for _ in range(3)])

    def _noise(self, count: int, low_hz: float, high_hz: float) -> FloatArray:
        return np.column_stack([band_noise(self.rng, count, low_hz, high_hz) for _ in range(AXES)])

    def _repeated(self, shapes: FloatArray, times_s: Times) -> FloatArray:
        lungs, rng, unrest = self.heart.lung_volume, self.rng, self.unrest
        breath = (lungs - lungs.mean()) / (lungs.std() + 1e-9)
        starts = np.round(times_s[np.isfinite(times_s)] * BODY_RATE_HZ).astype(int)
        trace = np.zeros((len(lungs) + len(LAGS_S), AXES))
        for start in starts[(starts >= 0) & (starts < len(lungs))]:
            weights = [rng.lognormal(0, unrest / 2), unrest * breath[start], rng.normal(0, unrest)]
            trace[start : start + len(LAGS_S)] += np.tensordot(weights, shapes, 1)
        return trace[: len(lungs)]


def _envelope(rise_s: float, decay_s: float) -> FloatArray:
    """Shape (lag, 1). It is 0 at both ends."""
    decay = np.exp(-np.maximum(LAGS_S - rise_s, 0) / decay_s)
    return (smooth_step(LAGS_S / rise_s) * decay * smooth_step((LAGS_S[-1] - LAGS_S) / 0.1))[
        :, None
    ]
