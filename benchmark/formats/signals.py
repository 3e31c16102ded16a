"""Named channels, whatever file they came from."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmark.formats.notices import listing, refusal, warn
from benchmark.formats.sampling import Sampled, Stamps, on_even_grid
from benchmark.formats.stamps import TIME_STEMS, column_seconds
from benchmark.formats.table import Table
from benchmark.formats.units import Label, label_of

LONGEST_STEP_S = 0.11
"""The longest step at which a signal's times with no unit are taken for seconds."""
RATES_HZ = (1.0, 1e6)


@dataclass(frozen=True, eq=False)
class Channel:
    name: str
    label: Label
    read: Callable[[], NDArray[Any]]
    """Its values, shape (time, ...). Channels that nobody asks for are never parsed."""
    rate_hz: float | None = None


@dataclass(frozen=True, eq=False)
class Signals:
    path: Path
    format: str
    channels: Sequence[Channel]
    stamps: Callable[[], Stamps] | None = None
    shared_clock: bool = True
    """False if only the differences between stamps have a meaning."""
    scalars: Mapping[Label, float] = field(default_factory=dict)
    """Single numbers stored beside the channels, such as rates."""

    def matching(self, pattern: str) -> list[Channel]:
        """The channels whose stem fits a regular expression."""
        return [channel for channel in self.channels if re.fullmatch(pattern, channel.label.stem)]

    def named(self, name: str) -> Channel:
        """The channel that a user named: exactly, or by its stem, or by a field of a struct."""
        stem = label_of(name).stem
        exact = [channel for channel in self.channels if channel.name == name]
        alike = [channel for channel in self.channels if label_of(channel.name).stem == stem]
        found = exact or alike or self.matching(re.escape(stem))
        if len(found) != 1:
            cause = f"there is {'more than one' if found else 'no'} channel {name!r}"
            raise refusal(self.path, cause, f"Choose from: {self.listing()}")
        return found[0]

    def listing(self) -> str:
        return listing((channel.name for channel in self.channels), 30)

    def sampled(self, channels: Sequence[Channel], kind: str, rate_hz: float | None) -> Sampled:
        """`channels` side by side on an even grid. `rate_hz` is the user's word, if any."""
        arrays = [np.atleast_1d(channel.read()) for channel in channels]
        if len({array.shape for array in arrays}) > 1:
            names = listing(channel.name for channel in channels)
            raise refusal(self.path, f"{names} differ in length", "Name channels of one sensor")
        values = np.stack(arrays, axis=-1).astype(np.result_type(*arrays, np.float32), copy=False)
        if len(values) < 2:
            raise refusal(self.path, "it has fewer than two samples", "Export it again")
        values[~np.isfinite(values)] = np.nan
        sampled = self._timed(values, channels[0].rate_hz or self._stored_rate(kind), rate_hz, kind)
        if not RATES_HZ[0] <= sampled.rate_hz <= RATES_HZ[1]:
            cause = f"its sample rate comes out as {sampled.rate_hz:g} Hz"
            raise refusal(self.path, cause, "Check the unit of its times or its rate")
        if rate_hz and abs(rate_hz / sampled.rate_hz - 1) > 0.02:
            cause = f"its own rate is {sampled.rate_hz:g} Hz, but {rate_hz:g} Hz was given"
            raise refusal(self.path, cause, "Correct the rate, or leave it out")
        return sampled

    def _timed(
        self, values: NDArray[Any], stored_hz: float | None, given_hz: float | None, kind: str
    ) -> Sampled:
        stamps = self.stamps() if self.stamps else None
        if stamps and len(stamps.times_s) == len(values):
            sampled = on_even_grid(self.path, values, stamps)
            return sampled if self.shared_clock else sampled._replace(start_s=None)
        if rate_hz := stored_hz or given_hz:
            return Sampled(values, rate_hz, None)
        setting = "rate_hz (or --rate-hz)" if kind == "radar" else f"{kind}_rate_hz"
        remedy = f"Add a column time_s, or give {setting} in recordings.csv"
        raise refusal(self.path, "it has neither times nor a sample rate", remedy)

    def _stored_rate(self, kind: str) -> float | None:
        """A variable such as `fs_ecg` or `radar_rate_hz`, else one such as `fs`."""
        rate = "(fs|sr|srate|fps|(sample_|sampling_|frame_)?rate|sampling_frequency)"
        for pattern in (f"{rate}_{kind}|{kind}_{rate}", rate):
            for label, value in self.scalars.items():
                if re.fullmatch(pattern, label.stem) and label.unit in ("", "hz"):
                    return value
        return None


def table_signals(
    table: Table, kind: str = "table", time_stems: Sequence[str] = TIME_STEMS
) -> Signals:
    """Each named column but the times is a channel."""
    clock = table.find(*time_stems)
    channels = [
        Channel(name, label, partial(table.numbers, column))
        for column, (name, label) in enumerate(zip(table.names, table.labels, strict=True))
        if name and label.stem not in time_stems
    ]
    if clock is None:
        if (skips := np.flatnonzero(np.diff(table.lines) > 1)).size:
            line = table.lines[skips[0]] + 1
            warn(table.path, f"line {line} is empty; with no times, it is not taken for a gap")
        return Signals(table.path, kind, channels)
    return Signals(
        table.path,
        kind,
        channels,
        lambda: Stamps(column_seconds(table, clock, LONGEST_STEP_S), table.lines),
    )
