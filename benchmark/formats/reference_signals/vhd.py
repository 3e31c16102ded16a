"""The valvular heart disease database of Yang et al. 2021, doi 10.5281/zenodo.5279448."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.io import loadmat

from benchmark.arrays import FloatArray, Times
from benchmark.errors import InputError
from benchmark.recording import LEADS, Waveform

REMEDY = "Unpack MAT_Files.zip of doi 10.5281/zenodo.5279448 there, or set PRECORDIA_DATA."
LEAD_STEMS = dict(zip(LEADS, ("LARA", "LLRA", "LLLA"), strict=True))
LAST_WITH_Y_REVERSED = 38
FIRST_AT_512_HZ = 22
FLAT_LEAD_MV = 1e-3
"""A lead whose steps are smaller than this, in RMS, was not connected."""
MAT_HEADER = b"MATLAB 5.0 MAT-file".ljust(124) + b"\x00\x01IM"


@dataclass(frozen=True, eq=False)
class Patient:
    """A whole recording. Axes are x across the chest, y along it and z out of it."""

    rate_hz: float
    acceleration_m_s2: FloatArray
    """Shape (time, 3), with gravity."""
    rotation_rad_s: FloatArray
    ecg: Waveform
    r_peaks_s: Times
    ao_s: Times
    """The authors' marks on the z axis; empty if there are none."""


def find_patients(folder: Path) -> dict[str, Path]:
    """Each patient's `-Vectors.mat`, at any depth under `folder`."""
    paths = sorted(folder.rglob("[CU]P-[0-9][0-9]-Vectors.mat"))
    if not paths:
        raise InputError(f"{folder} holds no file like CP-01-Vectors.mat.\n  {REMEDY}")
    return dict(sorted({path.name[:5]: path for path in paths}.items()))


def mark_files(vectors: Path) -> tuple[Path, Path]:
    """Where the R marks and the AO marks of a patient's `-Vectors.mat` are."""
    patient = vectors.name[:5]
    return vectors.with_name(f"{patient}-ECG.mat"), vectors.with_name(f"{patient}-SCG.mat")


def read_patient(vectors: Path) -> Patient:
    """The signals in a `-Vectors.mat`, in single precision, and the marks beside it."""
    group, number = vectors.name[:2], int(vectors.name[3:5])
    # The workbook's rates are measured (512.33); the marks lie on the sensor's nominal grid.
    rate_hz = 512.0 if group == "UP" and number >= FIRST_AT_512_HZ else 256.0
    y_sign = -1 if group == "CP" and number <= LAST_WITH_Y_REVERSED else 1
    variables = _load(vectors)

    def axes(stem: str) -> FloatArray:
        columns = [_column(variables, f"{stem}_{axis}") for axis in "XYZ"]
        if any(len(column) == 0 or len(column) != len(columns[2]) for column in columns):
            raise InputError(f"{vectors} lacks {stem}_X, _Y and _Z of one length.\n  {REMEDY}")
        return np.stack(columns, axis=1) * np.array([1, y_sign, 1], np.float32)

    r_file, ao_file = mark_files(vectors)
    r_peaks_s = read_marks_s(r_file)
    if len(r_peaks_s) == 0:
        raise InputError(f"{r_file} holds no R marks.\n  {REMEDY}")
    ao_s = read_marks_s(ao_file) if ao_file.exists() else np.zeros(0)
    return Patient(
        rate_hz,
        axes("Accel_LN"),
        np.radians(axes("Gyro")),
        _ecg(variables, rate_hz, vectors),
        # MATLAB counts samples from 1.
        r_peaks_s=(np.round(r_peaks_s * rate_hz) - 1) / rate_hz,
        ao_s=(np.round(ao_s * rate_hz) - 1) / rate_hz,
    )


def read_marks_s(path: Path) -> Times:
    """The last series of marks in a `-ECG.mat` or `-SCG.mat`: lead III's, or the z axis's.

    They are MATLAB `duration` objects, whose milliseconds lie in a second MAT stream.
    """
    workspace = _load(path).get("__function_workspace__")
    if workspace is None:
        return np.zeros(0)
    # Its variables have no names, so a later one would replace the first, which has the objects.
    stream = workspace.tobytes()[8:]
    inner = _load(path, MAT_HEADER + stream[: 8 + int.from_bytes(stream[4:8], "little")])
    series = [values for values in _float_arrays(list(inner.values())) if values.size > 1]
    return np.unique(series[-1][np.isfinite(series[-1])]) / 1000 if series else np.zeros(0)


def _load(path: Path, content: bytes | None = None) -> dict[str, Any]:
    try:
        return loadmat(io.BytesIO(path.read_bytes() if content is None else content))
    except Exception as error:  # scipy meets a damaged file with errors of many kinds
        raise InputError(f"{path} cannot be read as a MAT file: {error}.\n  {REMEDY}") from error


def _float_arrays(node: Any) -> Iterator[FloatArray]:
    if isinstance(node, np.ndarray) and node.dtype == np.float64:
        yield node
    elif isinstance(node, np.ndarray) and node.dtype.hasobject:
        yield from _float_arrays(np.asarray(node).ravel().tolist())
    elif isinstance(node, list | tuple):
        for child in node:
            yield from _float_arrays(child)


def _column(variables: dict[str, Any], stem: str) -> FloatArray:
    """Prefixes and suffixes differ between patients. Empty if there is no such variable."""
    names = sorted(name for name in variables if re.search(f"(^|_){stem}(_|$)", name))
    calibrated = [name for name in names if "_CAL" in name] or names
    return np.asarray(variables[calibrated[0]] if names else [], np.float32).ravel()


def _ecg(variables: dict[str, Any], rate_hz: float, path: Path) -> Waveform:
    leads = {lead: _column(variables, stem) for lead, stem in LEAD_STEMS.items()}
    live = [
        lead for lead, mv in leads.items() if len(mv) > 1 and np.nanstd(np.diff(mv)) > FLAT_LEAD_MV
    ]
    if len(live) == 2 and "lead_iii" in live:
        live.remove("lead_iii")  # the sensor computes it as II - I, so it only repeats the other
    if not live:
        raise InputError(f"{path} holds no ECG lead (LARA, LLRA or LLLA).\n  {REMEDY}")
    return Waveform(np.stack([leads[lead] for lead in live], axis=1), rate_hz, leads=tuple(live))
