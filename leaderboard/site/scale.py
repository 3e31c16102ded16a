"""From values to places along an axis."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from leaderboard.standings.statistics import Floats


class Tick(NamedTuple):
    place: float
    label: str


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    logarithmic: bool = False

    @classmethod
    def around(cls, values: ArrayLike, margin: float = 0.05, logarithmic: bool = False) -> Self:
        """The narrowest that holds every finite value, with a share of its span to spare."""
        held = np.asarray(values, float).ravel()
        held = held[np.isfinite(held) & ((held > 0) | (not logarithmic))]
        low, high = (float(held.min()), float(held.max())) if len(held) else (1.0, 1.0)
        if logarithmic:
            return cls(10.0 ** math.floor(math.log10(low)), max(1.5 * high, 10 * low), True)
        flat = high - low <= 1e-9 * max(abs(high), 1e-9)
        spare = max(abs(high), 1) / 2 if flat else margin * (high - low)
        return cls(low - spare, high + spare)

    def share(self, values: ArrayLike) -> Floats:
        """0 at the low end and 1 at the high end, where values beyond them stay."""
        held = np.clip(np.asarray(values, float), self.low, self.high)
        if self.logarithmic:
            return np.asarray(np.log(held / self.low) / math.log(self.high / self.low))
        return np.asarray((held - self.low) / (self.high - self.low))

    def percent(self, value: float) -> str:
        return f"{100 * float(self.share(value)):.1f}%"

    def ticks(self, most: int = 5) -> list[Tick]:
        """Round values, each with its `share`."""
        if self.logarithmic:
            first, last = math.ceil(math.log10(self.low)), math.floor(math.log10(self.high))
            values = [10.0**k for k in range(first, last + 1, 1 + (last - first) // most)]
        else:
            power = 10.0 ** math.floor(math.log10((self.high - self.low) / most))
            step = next(k * power for k in (1, 2, 5, 10, 20) if len(self._steps(k * power)) <= most)
            values = [k * step for k in self._steps(step)]
        return [Tick(float(self.share(v)), f"{v:z,.6g}".replace("-", "−")) for v in values]

    def _steps(self, step: float) -> range:
        return range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
