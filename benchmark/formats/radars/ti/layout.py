"""The order of a capture's 16-bit words, and how the signal itself can show it."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmark.formats.radars.chirps import range_spectrum
from benchmark.formats.radars.ti.setup import Setup


@dataclass(frozen=True)
class Layout:
    lanes: int
    reordered: bool = False
    """Whether the recorder zipped the words into pairs of I and Q."""
    q_first: bool = False
    padded: bool = False
    """Whether two lanes were recorded as four, so that two idle words follow every two."""

    def fits(self, setup: Setup) -> bool:
        """Two lanes carry two samples at a time, and never three receivers."""
        paired = setup.sweep.samples * len(setup.receivers) % 2 == 0 or not setup.is_complex
        return self.lanes == 4 or (paired and len(setup.receivers) != 3)

    def chirp_words(self, setup: Setup) -> int:
        """Four lanes keep room for four receivers, however many are on."""
        slots = 4 if self.lanes == 4 else len(setup.receivers)
        return setup.sweep.samples * slots * (1 + setup.is_complex) * (1 + self.padded)

    def decode(self, words: NDArray[Any], setup: Setup) -> NDArray[Any]:
        """Samples (chirp, receiver, sample), from signed words (chirp, word)."""
        chirps, samples = len(words), setup.sweep.samples
        if self.padded:
            words = words.reshape(chirps, words.shape[1] // 4, 4)[..., :2]
        values = words.astype(np.float32, copy=False)
        if setup.is_complex:
            width = 1 if self.reordered else self.lanes
            halves = values.reshape(chirps, words.shape[1] // (2 * width), 2, width)
            values = np.empty(halves[:, :, 0].shape, np.complex64)
            values.real, values.imag = halves[:, :, +self.q_first], halves[:, :, 1 - self.q_first]
        if self.lanes == 2:
            return values.reshape(chirps, len(setup.receivers), samples)
        return values.reshape(chirps, samples, 4).swapaxes(1, 2)[:, : len(setup.receivers)]


def signed(words: NDArray[np.int16], bits: int) -> NDArray[np.int16]:
    """12 and 14 bit values lie in the low bits of their words."""
    return words if bits == 16 else (words << (16 - bits)) >> (16 - bits)


def has_idle_lanes(words: NDArray[np.int16]) -> bool:
    """Whether the last two of every four words mostly hold one value, and the first two do not."""
    groups = words[: len(words) // 4 * 4].reshape(-1, 4)
    groups = groups[groups.any(axis=1)]
    steady = (groups[1:] == groups[:-1]).sum(axis=0) / max(1, len(groups) - 1)
    return bool(steady[2:].min() > 0.5 > steady[:2].max())


def disorder_db(samples: NDArray[Any]) -> float:
    """The range spectrum's geometric over its arithmetic mean.

    A wrong layout chops and mixes the receivers' tones, which spreads them over all the bins.
    """
    power = _power(samples)
    return float(10 * (np.log10(power).mean() - np.log10(power.mean())))


def near_over_far_db(samples: NDArray[Any]) -> float:
    """Power in the lower half of the bins over the upper. Exchanging I and Q mirrors them."""
    power = _power(samples)
    half = (len(power) - 1) // 2
    return float(10 * np.log10(power[1 : half + 1].sum() / power[-half:].sum()))


def _power(samples: NDArray[Any]) -> NDArray[Any]:
    power = np.abs(range_spectrum(samples)).astype(np.float64) ** 2
    return np.asarray(power.mean(axis=(0, 1)) + 1e-9)
