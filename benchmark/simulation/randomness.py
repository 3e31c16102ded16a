"""The simulator's kinds of randomness."""

from dataclasses import dataclass
from zlib import crc32

import numpy as np
from scipy import fft

from benchmark.arrays import FloatArray

BODY_RATE_HZ = 500.0
"""The rate at which the body is simulated, and of the references."""


def body_times_s(duration_s: float) -> FloatArray:
    return np.arange(round(duration_s * BODY_RATE_HZ)) / BODY_RATE_HZ


def stream(seed: int, purpose: str) -> np.random.Generator:
    """A generator for one purpose, so that changing one condition redraws nothing else."""
    return np.random.default_rng([seed, crc32(purpose.encode())])


@dataclass(frozen=True)
class Traits:
    """Draws what sets a person apart. With `spread` 0 each draw is the typical value."""

    rng: np.random.Generator
    spread: float

    def normal(self, mean: float, deviation: float) -> float:
        """Cut off at 2.5 deviations, beyond which bodies stop being possible."""
        return mean + deviation * self.spread * float(np.clip(self.rng.normal(), -2.5, 2.5))

    def lognormal(self, median: float, log_deviation: float) -> float:
        return median * float(np.exp(self.normal(0.0, log_deviation)))

    def uniform(self, low: float, high: float) -> float:
        return (low + high) / 2 + (high - low) * min(self.spread, 1) * (self.rng.random() - 0.5)


def band_noise(rng: np.random.Generator, count: int, low_hz: float, high_hz: float) -> FloatArray:
    """`count` body samples of Gaussian noise with an expected RMS of 1 and soft band edges."""
    size = fft.next_fast_len(count + round(BODY_RATE_HZ / high_hz), real=True)
    frequencies_hz = fft.rfftfreq(size, 1 / BODY_RATE_HZ)
    frequencies_hz = frequencies_hz[frequencies_hz < 4 * high_hz][1:]
    gain = np.exp(-((frequencies_hz / high_hz) ** 4) / 2) / np.hypot(
        1, (low_hz / frequencies_hz) ** 3
    )
    spectrum = gain * (rng.normal(size=(len(gain), 2)) @ [1, 1j])
    return fft.irfft(np.r_[0, spectrum], size)[:count] * size / (2 * np.linalg.norm(gain))


def event_times_s(rng: np.random.Generator, per_min: float, duration_s: float) -> FloatArray:
    """Events spread over the recording, one in each equal part; `per_min` holds on average."""
    count = int(per_min * duration_s / 60 + rng.random())
    return (np.arange(count) + rng.uniform(0.15, 0.85, count)) * duration_s / max(count, 1)


def smooth_step(position: FloatArray) -> FloatArray:
    """Rises from 0 to 1 as `position` does, with no jump in speed or acceleration."""
    x = np.clip(position, 0, 1)
    return x**3 * (10 - 15 * x + 6 * x**2)
