"""What the loaders of public radar datasets share."""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.dsp.ellipse import corrected_iq
from benchmark.errors import InputError
from benchmark.formats.notices import listing, refusal, warn
from benchmark.formats.reference_signals.beats import beats_of_ecg
from benchmark.formats.reference_signals.quality import mask_unusable
from benchmark.radar import Radar
from benchmark.recording import Clock, Recording, Waveform
from benchmark.system.locations import data_folder

UNTRIED = "This loader has not yet been run on the original files."
ECG_CAVEAT = f"The ECG's unit is not documented, so its RMSE may not be in mV. {UNTRIED}"
BEATS_CAVEAT = f"The R peaks are detected in the ECG by this benchmark. {UNTRIED}"
UNTRIED_CAVEATS = {"ecg": ECG_CAVEAT, "beats": BEATS_CAVEAT, "rate": BEATS_CAVEAT, "sync": UNTRIED}
REPORT = "If it is an original file, the loader is at fault: please report it"
SIX_PORT_AXIS_RATIO = 3.0
"""Largest I/Q imbalance of a six-port radar, whose detectors differ more than a mixer's."""


def find_files(dataset: str, name: re.Pattern[str]) -> dict[Path, re.Match[str]]:
    """The dataset's MAT files, at any depth, with what their names say. A name counts once."""
    folder = data_folder() / dataset
    paths = {path.name: path for path in sorted(folder.rglob("*.mat"), reverse=True)}
    found = {path: match for path in sorted(paths.values()) if (match := name.fullmatch(path.name))}
    if not found:
        raise no_recordings(folder, dataset)
    return found


def fetch_command(dataset: str) -> str:
    return f"`precordia data fetch {dataset}`"


def no_recordings(folder: Path, dataset: str) -> InputError:
    remedy = f"{fetch_command(dataset)} gets them or says how to; or set PRECORDIA_DATA"
    return refusal(folder, f"there are no recordings of {dataset} here", remedy)


@contextmanager
def naming_fetch(dataset: str) -> Iterator[None]:
    """Add the `data fetch` command to any error from reading a dataset's files."""
    try:
        yield
    except InputError as error:
        remedy = f"For a missing or damaged file, {fetch_command(dataset)} gets it or says how to"
        raise InputError(f"{error}\n  {remedy}.") from error


def with_ecg(
    subject: str, radar: Radar, path: Path, ecg: Waveform, clock: Clock = "shared"
) -> Recording:
    """A recording with the usable part of `ecg` that lies within the radar's, and its R peaks."""
    ecg = mask_unusable(path, during(path, ecg, radar.duration_s))
    return Recording(subject, radar, ecg, beats=beats_of_ecg(path, ecg), clock=clock)


def during(path: Path, ecg: Waveform, duration_s: float) -> Waveform:
    """The samples from time 0 to `duration_s`."""
    first, end = (
        max(0, math.ceil((time_s - ecg.start_s) * ecg.rate_hz - 1e-3)) for time_s in (0, duration_s)
    )
    if len(values := ecg.values[first:end]) < ecg.rate_hz:
        cause = f"its ECG begins at {ecg.start_s:,.1f} s and lasts {ecg.duration_s:,.1f} s"
        raise refusal(path, f"{cause}, but the radar runs from 0 to {duration_s:,.1f} s", REPORT)
    return replace(ecg, values=values, start_s=ecg.start_s + first / ecg.rate_hz)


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
