"""Tells the two sensors' files apart, and from other HDF5 and NumPy files."""

import zipfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmark.formats import limits
from benchmark.formats.notices import listing, parsing, refusal
from benchmark.formats.radars import hdf5
from benchmark.formats.radars.acconeer.a111 import open_a111
from benchmark.formats.radars.acconeer.a121 import open_a121
from benchmark.formats.radars.acconeer.sweeps import sweep_capture
from benchmark.formats.radars.capture import Capture, RadarOptions
from benchmark.formats.radars.signatures import HDF5, head

A111_FIELD = "sensor_config_dump"
KIND = "an Acconeer recording"


def is_acconeer(path: Path) -> bool:
    """Any HDF5 file but MATLAB's, since no other is read, or the A111's `.npz`."""
    if (suffix := path.suffix.lower()) != ".npz":
        return suffix in (".h5", ".hdf5") or (suffix != ".mat" and head(path).startswith(HDF5))
    try:
        with zipfile.ZipFile(path) as archive:
            return f"{A111_FIELD}.npy" in archive.namelist()
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def read_acconeer(path: Path, options: RadarOptions) -> Capture:
    if path.suffix.lower() == ".npz":
        return _read_npz(path, options)
    with parsing(path, KIND), hdf5.open_hdf5(path) as file:
        if A111_FIELD in file:
            stamps_s = hdf5.numbers(file, "sample_times") if "sample_times" in file else None
            data, text = hdf5.dataset(file, "data"), partial(hdf5.text, file)
            return sweep_capture(path, open_a111(path, data, text, stamps_s, options), options)
        if "server_info" not in file:
            cause = f"this HDF5 file is not {KIND}: it holds {listing(map(str, file))}"
            raise refusal(path, cause, "Save its I/Q or range profiles as .npz or .mat")
        if "generation" in file and (sensor := hdf5.text(file, "generation")) != "a121":
            cause = f"recordings of Acconeer's {sensor[:20]!r} are not supported"
            raise refusal(path, cause, "Save its range profiles as .npz or .mat")
        return sweep_capture(path, open_a121(path, file), options)


def _read_npz(path: Path, options: RadarOptions) -> Capture:
    limits.check_archive(path, limits.ARRAY_BYTES)
    with parsing(path, KIND), np.load(path, allow_pickle=False) as file:
        stamps_s = file.get("sample_times")
        sweeps = open_a111(path, file["data"], lambda name: str(file[name]), stamps_s, options)
        return sweep_capture(path, sweeps, options)
