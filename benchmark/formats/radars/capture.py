"""What reading a radar's file takes, and what it gives."""

import re
from dataclasses import dataclass
from pathlib import Path

from benchmark.errors import InputError
from benchmark.radar import Radar

DEFAULT_RANGE_M = (0.25, 3.0)
"""Nearer bins hold the transmitter's leakage, and a heartbeat is rarely seen farther away."""


def split_names(text: str) -> tuple[str, ...]:
    return tuple(name.strip() for name in re.split(r"[,;|+]", text) if name.strip())


@dataclass(frozen=True)
class RadarOptions:
    """What a user says about a capture. Each is decided from the files where it is None."""

    config: Path | None = None
    rate_hz: float | None = None
    carrier_ghz: float | None = None
    channels: tuple[str, ...] = ()
    """The variables or columns that hold I and Q, a complex echo, a phase or displacement."""
    unit: str = ""
    """The unit of a displacement or phase."""
    lanes: int | None = None
    iq_order: str | None = None
    """Whether I or Q comes first: `iq` or `qi`."""
    reordered: bool | None = None
    """Whether the DCA1000's recorder ran with `reorderEnable`."""
    min_range_m: float | None = None
    max_range_m: float | None = None

    def __post_init__(self) -> None:
        if self.lanes not in (None, 2, 4):
            raise InputError(f"lanes is {self.lanes}, but must be 2 or 4")
        if self.iq_order not in (None, "iq", "qi"):
            raise InputError(f"iq_order is {self.iq_order!r}, but must be iq or qi")
        if self.carrier_ghz is not None and not 0.1 <= self.carrier_ghz <= 1000:
            raise InputError(f"carrier_ghz is {self.carrier_ghz:g}, but must be 0.1 to 1000 GHz")
        if self.rate_hz is not None and not 1 <= self.rate_hz <= 1e6:
            raise InputError(f"rate_hz is {self.rate_hz:g}, but must be 1 to 1,000,000 Hz")


@dataclass(frozen=True, eq=False)
class Capture:
    radar: Radar
    format: str
    decisions: tuple[str, ...] = ()
    """What was decided for the user, and on what evidence."""
    start_s: float | None = None
    """The first frame's time on the file's own clock, if it has one."""
    lost_pct: float = 0.0
    """Share of the samples."""
    clipped_pct: float = 0.0
    carrier_known: bool = True
