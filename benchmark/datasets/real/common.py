"""What the loaders of public radar datasets share.

They follow the datasets' documentation, and have not yet been run on the original files.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.dsp.ellipse import corrected_iq
from benchmark.formats.notices import listing, refusal, warn
from benchmark.radar import Radar
from benchmark.system.locations import data_folder

UNTRIED = "This loader has not yet been run on the original files."
ECG_CAVEAT = f"The ECG's unit is not documented, so its RMSE may not be in mV. {UNTRIED}"
BEATS_CAVEAT = f"The R peaks are detected in the ECG by this benchmark. {UNTRIED}"
REPORT = "If it is an original file, the loader is at fault: please report it"
SIX_PORT_AXIS_RATIO = 3.0
"""Four separate detectors make I and Q, which leaves them less alike than a mixer does."""


def find_files(dataset: str, name: re.Pattern[str]) -> dict[Path, re.Match[str]]:
    """The dataset's MAT files, at any depth, with what their names say. A name counts once."""
    folder = data_folder() / dataset
    paths = {path.name: path for path in sorted(folder.rglob("*.mat"), reverse=True)}
    found = {path: match for path in sorted(paths.values()) if (match := name.fullmatch(path.name))}
    if not found:
        remedy = f"`data fetch {dataset}` gets them or says how to; or set PRECORDIA_DATA"
        raise refusal(folder, f"there are no recordings of {dataset} here", remedy)
    return found


def numbers(path: Path, variables: Mapping[str, Any], name: str, dimensions: int = 1) -> FloatArray:
    """One variable of a MAT file, with NaN for whatever is not finite."""
    if name not in variables:
        raise refusal(path, f"it has no variable {name}, only {listing(variables)}", REPORT)
    values = np.asarray(variables[name])
    if values.dtype.kind not in "iuf" or values.ndim != dimensions or not np.isfinite(values).any():
        shape = ("a number", "a series of numbers", "a matrix of numbers")[dimensions]
        raise refusal(path, f"{name} is not {shape}", REPORT)
    return np.where(np.isfinite(values), values, np.nan).astype(np.float64)


def stated_rate_hz(path: Path, variables: Mapping[str, Any], name: str) -> float:
    rate_hz = float(numbers(path, variables, name, dimensions=0))
    if rate_hz < 100:
        raise refusal(path, f"{name} is {rate_hz:g}, which is no sample rate of an ECG", REPORT)
    return rate_hz


def six_port_radar(
    path: Path, i: FloatArray, q: FloatArray, rate_hz: float, carrier_hz: float
) -> Radar:
    """I and Q after the ellipse correction that both datasets' authors apply."""
    if len(i) != len(q):
        raise refusal(path, f"I has {len(i):,} samples and Q has {len(q):,}", REPORT)
    echo = i + 1j * q
    measured = np.isfinite(echo)
    if not measured.any():
        raise refusal(path, "I and Q hold no numbers in the part that is used", REPORT)
    if not measured.all():
        warn(path, f"{np.sum(~measured):,} samples of I or Q are NaN, and are taken as lost frames")
    corrected = np.zeros_like(echo)
    corrected[measured] = corrected_iq(echo[measured], SIX_PORT_AXIS_RATIO)
    return Radar.from_iq(corrected, rate_hz, carrier_hz)
