"""Named channels, whatever file they came from, and the clock or rate that each goes by."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import FloatArray
from benchmark.formats.notices import listing, refusal, warn
from benchmark.formats.tables.cells import bare_numbers
from benchmark.formats.tables.table import SURVEY_ROWS, Table
from benchmark.formats.tables.timestamps import TIME_STEMS, column_seconds
from benchmark.formats.tables.units import COUNTS, HERTZ, SECONDS, Label, label_of, unit_of
from benchmark.formats.timeseries.clock import Stamps, check_given_rate
from benchmark.formats.timeseries.sampling import Sampled, on_even_grid

Value = TypeVar("Value")

LONGEST_STEP_S = 0.11
"""The longest step at which a signal's times with no unit are taken for seconds."""
RATES_HZ = (1.0, 1e6)
SENSORS = ("radar", "ecg", "scg")
RATE = r"fs|sr|srate|fps|(sample_?|sampling_?|frame_?)?rate|sampling_?freq(uency)?"
COUNTER = r"|sample|index|frame|(sample|frame)_(number|no|id)"
"""The stem is empty for `sample #`, and for the index that pandas writes."""
WRAPS = (2**4, 2**8, 2**16)
"""The values at which a device's sample counter may wrap round to 0."""


class Key(NamedTuple):
    """The name of a clock or of a single number."""

    label: Label
    struct: str = ""

    def fits(self, pattern: str) -> bool:
        """Whether it has such a stem, perhaps with a sensor's name before or after it."""
        sensor = "|".join(SENSORS)
        return bool(re.fullmatch(f"(({sensor})_)?({pattern})(_({sensor}))?", self.label.stem))


TIME = Key(Label("time", ""))


@dataclass(frozen=True, eq=False)
class Channel:
    name: str
    label: Label
    read: Callable[[], NDArray[Any]]
    """Reads the values, shape (time, ...). Channels that are not asked for are never parsed."""
    rate_hz: float | None = None
    struct: str = ""
    """The MAT struct that it is a field of."""
    as_ecg_mv: Callable[[], NDArray[Any]] | None = None
    """Converts raw codes of an unnamed sensor to mV, on the assumption that it is an ECG."""


def recorded_channel(
    name: str, unit: str, read: Callable[[], NDArray[Any]], rate_hz: float
) -> Channel:
    """A channel whose name, unit and rate stand in a header."""
    return Channel(name, Label(label_of(name).stem, unit_of(unit)), read, float(rate_hz))


@dataclass(frozen=True, eq=False)
class Signals:
    path: Path
    format: str
    channels: Sequence[Channel]
    clocks: Mapping[Key, Callable[[], Stamps]] = field(default_factory=dict)
    shared_clock: bool = True
    """False if only the differences between stamps have a meaning."""
    scalars: Mapping[Key, float] = field(default_factory=dict)
    """Single numbers stored beside the channels, such as rates."""
    counter: Stamps | None = None
    """Each row's sample number, in a table that skips some."""
    table: Table | None = None
    """The table whose columns the channels are."""

    def __post_init__(self) -> None:
        """Channels that share a name are numbered, so that a user can name each."""
        counts, seen = Counter(channel.name for channel in self.channels), Counter[str]()
        channels = list(self.channels)
        for at, channel in enumerate(channels):
            if counts[name := channel.name] > 1:
                seen[name] += 1
                channels[at] = replace(channel, name=f"{name}_{seen[name]}")
        object.__setattr__(self, "channels", channels)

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

    def chosen(self, names: Sequence[str]) -> list[Channel]:
        """The channels of a user's list. A name that holds a comma or a plus arrives in parts."""
        whole = label_of(" ".join(names)).stem
        found = [each for each in self.channels if label_of(each.name).stem == whole]
        return found if len(names) > 1 == len(found) else [self.named(name) for name in names]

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
        sampled = self._timed(values, channels[0], kind, rate_hz)
        if not RATES_HZ[0] <= sampled.rate_hz <= RATES_HZ[1]:
            cause = f"as it is read, its sample rate is {sampled.rate_hz:g} Hz"
            raise refusal(self.path, cause, "Check the unit of its times or of its rate")
        check_given_rate(self.path, sampled.rate_hz, rate_hz, _rate_setting(kind))
        return sampled

    def stamps_s(self, kind: str) -> FloatArray | None:
        """The time stamps that a table has for this kind of sensor, as they were written."""
        clocks = _applicable(self.clocks, self.channels[0], kind)
        return clocks[0][1]().times_s if clocks else None

    def _timed(
        self, values: NDArray[Any], channel: Channel, kind: str, given_hz: float | None
    ) -> Sampled:
        stated_hz = channel.rate_hz or self._stored_hz(channel, kind, given_hz)
        for own, read in _applicable(self.clocks, channel, kind):
            if len((stamps := read()).times_s) != len(values):
                continue
            if (stated_hz or given_hz) and len(np.unique(stamps.times_s)) == 1:
                warn(self.path, "its times are all the same, and are ignored")
                break
            if own:
                stated_hz = self._stored_hz(channel, kind, given_hz, only_own=True)
            sampled = on_even_grid(self.path, values, stamps, kind != "radar", stated_hz)
            return sampled if self.shared_clock else sampled._replace(start_s=None)
        if not (rate_hz := stated_hz or given_hz):
            remedy = f"Add a column time_s, or give {_rate_setting(kind)}"
            raise refusal(self.path, "it has neither times nor a sample rate", remedy)
        if self.counter:
            stamps = self.counter._replace(times_s=self.counter.times_s / rate_hz)
            values = on_even_grid(self.path, values, stamps).values
        return Sampled(values, rate_hz, None)

    def _stored_hz(
        self, channel: Channel, kind: str, given_hz: float | None, only_own: bool = False
    ) -> float | None:
        rates = {
            key: value * HERTZ.get(key.label.unit, 1.0)
            for key, value in self.scalars.items()
            if key.fits(RATE) and key.label.unit in ("", *HERTZ)
        }
        for own, rate_hz in _applicable(rates, channel, kind):
            if only_own and not own:
                break
            # A bare `fs` among signals of several lengths may be another one's.
            if own or not given_hz or len({len(each.read()) for each in self.channels}) == 1:
                return rate_hz
        return None


def _rate_setting(kind: str) -> str:
    if kind == "radar":
        return "--rate-hz (rate_hz in recordings.csv)"
    return f"{kind}_rate_hz in recordings.csv (--reference-rate-hz for `align`)"


def _applicable(
    values: Mapping[Key, Value], channel: Channel, kind: str
) -> list[tuple[bool, Value]]:
    """The values that are not another sensor's, the nearest first, and whether each names `kind`.

    For an ECG, `fs_ecg` comes before an `fs` in its own struct, and that before any other `fs`.
    """
    ranked = []
    for key, value in values.items():
        apart = key.struct != channel.struct
        words = [*key.label.stem.split("_"), *label_of(key.struct * apart).stem.split("_")]
        owner = next((word for word in words if word in SENSORS), None)
        if owner in (kind, None):
            ranked.append(((owner is None, apart), value))
    return [(not rank[0], value) for rank, value in sorted(ranked, key=lambda item: item[0])]


def table_signals(
    table: Table, kind: str = "table", time_stems: Sequence[str] = TIME_STEMS
) -> Signals:
    """Each named column but the times is a channel."""
    table = _with_times_named(table)
    rates = {Key(Label("fs", "hz")): table.rate_hz} if table.rate_hz else {}
    timing = {
        Key(label): column
        for column, label in enumerate(table.labels)
        if Key(label).fits("|".join(time_stems))
    }
    channels = [
        Channel(name, label, partial(table.samples, column))
        for column, (name, label) in enumerate(zip(table.names, table.labels, strict=True))
        if name and Key(label) not in timing
    ]
    columns = {key: column for key, column in timing.items() if key.label.stem not in time_stems}
    clock = table.find(*time_stems)
    if clock is None and not table.names[0] and any(":" in cell for cell in table.cells[:1, 0]):
        clock = 0
    if clock is not None and table.labels[clock].unit not in COUNTS:
        columns[TIME] = clock
    if columns:
        clocks = {key: partial(_stamps, table, column) for key, column in columns.items()}
        # Beside a stated rate, a time of day is the host's, and no clock that a radar shares.
        first = "" if clock is None else "".join(table.cells[:1, clock])
        shared = not (table.rate_hz and clock != 0 and re.match(r"\d\d?:", first))
        return Signals(table.path, kind, channels, clocks, shared, rates, table=table)
    counter = _counter(table, clock)
    if counter is None and (skips := np.flatnonzero(np.diff(table.lines) > 1)).size:
        line = table.lines[skips[0]] + 1
        message = (
            f"line {line} has no samples. The table has no times, so this does not count as a gap"
        )
        warn(table.path, message)
    return Signals(table.path, kind, channels, scalars=rates, counter=counter, table=table)


def _with_times_named(table: Table) -> Table:
    """A first column that has no name and only rises holds the times, or numbers the samples."""
    if table.has_header or len(table.names) < 2 or table.find(*TIME_STEMS) is not None:
        return table
    first, label = table.cells[:SURVEY_ROWS, 0], Label("time", "")
    if not "".join(first.tolist()):
        return replace(table, names=("", *table.names[1:]))
    if not any(":" in cell for cell in first[:1]):
        values = bare_numbers(first)
        if values is None or len(values) < 3 or not (np.diff(values) > 0).all():
            return table
        step = np.median(np.diff(values))
        paced = [u for u, s in SECONDS.items() if 0.5 < step * s * (table.rate_hz or 0) < 2]
        label = Label("time", paced[0] if paced else "sample" * bool(step == 1))
    return replace(table, labels=(label, *table.labels[1:]))


def _stamps(table: Table, column: int) -> Stamps:
    return Stamps(column_seconds(table, column, LONGEST_STEP_S), table.lines)


def _counter(table: Table, clock: int | None) -> Stamps | None:
    """A column that numbers the samples, if it skips some."""
    for column, label in enumerate(table.labels):
        named = column == clock or re.fullmatch(COUNTER, label.stem)
        if named and len(table) > 2 and np.strings.isdecimal(table.cells[:, column]).all():
            steps = np.diff(numbers := table.numbers(column))
            if (steps < 0).any() and (wrap := 2 ** int(numbers.max()).bit_length()) in WRAPS:
                steps %= wrap
            if steps.min() == np.median(steps) == 1 < steps.max():
                return Stamps(np.append(0, steps.cumsum()), table.lines)
    return None
