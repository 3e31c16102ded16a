"""The variables of a MAT or NumPy file as channels. Nothing is ever unpickled."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import FloatArray
from benchmark.formats import limits
from benchmark.formats.notices import parsing, refusal, warn
from benchmark.formats.tables.timestamps import TIME_STEMS, to_seconds
from benchmark.formats.tables.units import SECONDS, Label, label_of, unit_of
from benchmark.formats.timeseries.channels import (
    LONGEST_STEP_S,
    TIME,
    Channel,
    Key,
    Signals,
    recorded_channel,
)
from benchmark.formats.timeseries.clock import Stamps

PLAIN_FIELDS = ("data", "signal", "value", "values", "raw")
"""Fields that go by their struct's name: `ecg.data` is an ECG."""
FEWEST_TIMES = 100
"""A shorter column that rises evenly is more likely to be positions."""


def mat_signals(path: Path) -> Signals:
    from benchmark.formats.timeseries.mat import read_mat

    variables = read_mat(path)
    if {"data", "isi", "isi_units", "labels", "units"} <= variables.keys():
        with parsing(path, "a BIOPAC export"):
            return Signals(path, "BIOPAC", list(_biopac_channels(variables)))
    if {"data", "datastart", "dataend", "titles", "samplerate"} <= variables.keys():
        with parsing(path, "a LabChart export"):
            return Signals(path, "LabChart", list(_labchart_channels(path, variables)))
    return _signals(path, "MAT", variables)


def numpy_signals(path: Path) -> Signals:
    if path.suffix.lower() == ".npz":
        limits.check_archive(path, limits.ARRAY_BYTES)
        with parsing(path, "NumPy arrays without pickles"), np.load(path, allow_pickle=False) as z:
            return _signals(path, "NumPy", dict(z))
    array = map_array(path, limits.ARRAY_BYTES)
    fields = {name: array[name] for name in array.dtype.names or ()}
    return _signals(path, "NumPy", fields or {"array": array})


def map_array(path: Path, most_bytes: int) -> np.memmap[Any, Any]:
    """A .npy file, of which only the header has been read."""
    limits.check_file(path, most_bytes)
    with parsing(path, "a NumPy array without pickles"):
        return np.lib.format.open_memmap(path, mode="r")


def _biopac_channels(variables: Mapping[str, Any]) -> Iterator[Channel]:
    """AcqKnowledge saves one matrix, the names and units of its columns, and their interval."""
    rate_hz = 1 / (float(variables["isi"]) * SECONDS[unit_of(str(variables["isi_units"]))])
    names, units = (np.atleast_1d(variables[name]).tolist() for name in ("labels", "units"))
    columns = np.asarray(variables["data"], np.float64).reshape(-1, len(names)).T
    for name, unit, column in zip(names, units, columns, strict=True):
        yield recorded_channel(name.strip(), unit, partial(np.asarray, column), rate_hz)


def _labchart_channels(path: Path, variables: Mapping[str, Any]) -> Iterator[Channel]:
    """LabChart joins all samples in `data`, and lists where each channel of each block lies."""
    titles, units = (np.atleast_1d(variables.get(name, "")) for name in ("titles", "unittext"))

    def listed(name: str, default: float = 0.0) -> FloatArray:
        """Shape (channel, block)."""
        if name not in variables:
            return np.full_like(listed("datastart"), default)
        return np.asarray(variables[name], np.float64).reshape(len(titles), -1)

    starts, ends = listed("datastart").astype(int), listed("dataend").astype(int)
    block = int((ends - starts).sum(axis=0).argmax())
    if starts.shape[1] > 1:
        cause = f"it holds {starts.shape[1]} blocks; only the longest, block {block + 1}, is read"
        warn(path, f"{cause}, and its first sample is at time 0")
    # A channel that was switched off starts at -1. MATLAB counts from 1.
    for channel in np.flatnonzero(starts[:, block] > 0):
        at = channel, block
        codes = variables["data"][starts[at] - 1 : ends[at]].astype(np.float64)
        values = (codes + listed("scaleoffset")[at]) * listed("scaleunits", 1.0)[at]
        unit = units[number - 1] if (number := int(listed("unittextmap")[at])) > 0 else ""
        read = partial(np.asarray, values)
        yield recorded_channel(titles[channel].strip(), unit, read, listed("samplerate")[at])


def _signals(path: Path, kind: str, variables: Mapping[str, Any]) -> Signals:
    channels, scalars = [], {}
    clocks: dict[Key, Callable[[], Stamps]] = {}
    for name, value in variables.items():
        if not isinstance(value, np.ndarray | np.generic | int | float):
            continue
        array, key = _time_first(np.asarray(value)), _key(name)
        if array.size == 1 and array.dtype.kind in "iuf":
            scalars[key] = float(array.item())
        elif array.ndim == 1 and array.dtype.kind in "iufmM" and key.fits("|".join(TIME_STEMS)):
            clocks[key] = partial(_stamps, path, name, array, key.label.unit)
        elif array.size > 1 and array.dtype.kind in "biufc":
            if _begins_with_times(array):
                key = key._replace(struct=name)
                if np.median(np.diff(times := array[:, 0])) != 1:
                    read = partial(_stamps, path, f"{name}'s first column", times, "")
                    clocks[TIME._replace(struct=name)] = read
                array = array[:, 1:].squeeze()
            channels.append(Channel(name, key.label, partial(np.asarray, array), None, key.struct))
    if not channels and not clocks:
        remedy = "Save the signals as plain arrays: MATLAB's tables and cell arrays are not read"
        raise refusal(path, "it holds no array of numbers", remedy)
    return Signals(path, kind, channels, clocks, scalars=scalars)


def _key(name: str) -> Key:
    struct, _, field = name.rpartition(".")
    if field == "s":  # Above a column it means seconds, but a variable of this name is a signal.
        return Key(Label(field, ""), struct)
    plain = struct and field.lower() in PLAIN_FIELDS
    return Key(label_of(struct.rpartition(".")[2] if plain else field), struct)


def _time_first(array: NDArray[Any]) -> NDArray[Any]:
    """Make the longer side of a matrix its first axis. An array with three axes is unchanged."""
    if array.ndim == 3:
        return array
    array = array.squeeze()
    return array.T if array.ndim == 2 and array.shape[1] > array.shape[0] else array


def _begins_with_times(array: NDArray[Any]) -> bool:
    """Whether it is a matrix such as `[t, i, q]`: no signal rises evenly from end to end."""
    if array.ndim != 2 or len(array) < FEWEST_TIMES or array.dtype.kind not in "iuf":
        return False
    steps = np.diff(array[:, 0].astype(np.float64))
    return bool((steps > 0).all() and np.quantile(steps, 0.9) <= 2 * np.quantile(steps, 0.1))


def _stamps(path: Path, name: str, values: NDArray[Any], unit: str) -> Stamps:
    if values.dtype.kind in "mM":
        elapsed = values - np.datetime64(0, "s") if values.dtype.kind == "M" else values
        return Stamps(elapsed / np.timedelta64(1, "s"))
    return Stamps(to_seconds(path, name, values.astype(np.float64), unit, LONGEST_STEP_S))
