"""The variables of a MAT or NumPy file as channels. Nothing is ever unpickled."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmark.formats import limits
from benchmark.formats.notices import parsing, refusal
from benchmark.formats.sampling import Stamps
from benchmark.formats.signals import LONGEST_STEP_S, Channel, Signals
from benchmark.formats.stamps import TIME_STEMS, to_seconds
from benchmark.formats.units import label_of


def mat_signals(path: Path) -> Signals:
    from benchmark.formats.mat import read_mat

    return _signals(path, "MAT", read_mat(path))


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


def _signals(path: Path, kind: str, variables: Mapping[str, Any]) -> Signals:
    channels, scalars = [], {}
    for name, value in variables.items():
        if not isinstance(value, np.ndarray | np.generic | int | float):
            continue
        array, label = np.asarray(value), label_of(name.rpartition(".")[2])
        if array.size == 1 and array.dtype.kind in "iuf":
            scalars[label] = float(array.item())
        elif array.size > 1 and array.dtype.kind in "iufc":
            channels.append(Channel(name, label, partial(_time_first, array)))
    if not channels:
        raise refusal(path, "it holds no array of numbers", "Save the signals as plain arrays")
    clock = next((channel for channel in channels if channel.label.stem in TIME_STEMS), None)
    signals = Signals(path, kind, [c for c in channels if c is not clock], scalars=scalars)
    return replace(signals, stamps=partial(_stamps, path, clock)) if clock else signals


def _time_first(array: NDArray[Any]) -> NDArray[Any]:
    """Of a matrix, the longer side is time; an array with three axes is left as it is."""
    if array.ndim == 3:
        return array
    array = array.squeeze()
    return array.T if array.ndim == 2 and array.shape[1] > array.shape[0] else array


def _stamps(path: Path, clock: Channel) -> Stamps:
    values = clock.read().real.astype(np.float64).ravel()
    return Stamps(to_seconds(path, clock.name, values, clock.label.unit, LONGEST_STEP_S))
