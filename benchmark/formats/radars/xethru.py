"""Recordings of Novelda's XeThru X4 modules: a header before each frame, then its floats."""

import struct
from functools import partial
from pathlib import Path

import numpy as np
import scipy

from benchmark.arrays import ComplexArray, FloatArray
from benchmark.formats import limits
from benchmark.formats.notices import refusal, warn
from benchmark.formats.radars.signatures import head
from benchmark.formats.tables.units import Label
from benchmark.formats.timeseries.channels import Channel, Key, Signals
from benchmark.formats.timeseries.clock import Stamps

FLOAT_HEADER = [("content", "<u4"), ("counter", "<u4"), ("count", "<u4")]
"""The frame header of `xethru_datafloat_*.dat`. `count` floats follow it."""
BASEBAND_HEADER = [("counter", "<u4"), ("count", "<u4"), ("settings", "<f4", 4)]
"""The frame header of `xethru_baseband_*.dat`.

Its settings are the bin length, sampling rate, carrier and range offset, in SI units.
"""
MOST_FLOATS = 4000
RF_BAND = (0.25, 0.45)
"""Where the X4's two carriers lie, in cycles a sample of a frame that was not downconverted."""
DECIMATION = 8


def frame_layout(path: Path) -> np.dtype[np.void] | None:
    """The layout by which the file's first frames all have one size. None if it is no XeThru's."""
    if len(start := head(path)) < 24:
        return None
    _, bins, floats, _, carrier_hz = struct.unpack_from("<IIIff", start)
    header, count = (BASEBAND_HEADER, bins) if 5e9 < carrier_hz < 11e9 else (FLOAT_HEADER, floats)
    size = count * (2 if header is BASEBAND_HEADER else 1)
    if not 2 <= size <= MOST_FLOATS:
        return None
    layout = np.dtype([*header, ("values", "<f4", size)])
    frames = np.frombuffer(start, layout, min(4, len(start) // layout.itemsize))
    rising = (np.diff(frames["counter"].astype(np.int64)) > 0).all()
    return layout if len(frames) > 2 and rising and (frames["count"] == count).all() else None


def xethru_signals(path: Path) -> Signals:
    """Read a XeThru file's range profiles, and its ranges and carrier if it states them."""
    size = limits.check_file(path, limits.PROFILE_BYTES)
    if (layout := frame_layout(path)) is None:
        raise refusal(path, "this is no XeThru recording", "Name a xethru_*.dat file of frames")
    frames = np.fromfile(path, layout, size // layout.itemsize)
    frames = frames[np.logical_and.accumulate(frames["count"] == frames["count"][0])]
    if frames.nbytes < size:
        cause = f"after frame {len(frames):,} it is cut short or changes its frame size"
        warn(path, f"{cause}; the last {size - frames.nbytes:,} bytes are left out")
    profiles = _profiles(frames["values"], polar="baseband_ap" in path.name.lower())
    channels = [Channel("profiles", Label("profiles", ""), partial(np.asarray, profiles[:, None]))]
    scalars = {}
    if "settings" in (layout.names or ()):
        bin_m, _, carrier_hz, first_m = frames["settings"][0].tolist()
        ranges_m = first_m + bin_m * np.arange(profiles.shape[1])
        channels.append(Channel("ranges_m", Label("ranges", "m"), partial(np.asarray, ranges_m)))
        scalars[Key(Label("carrier", "hz"))] = carrier_hz
    # The counter wraps at 32 bits, and a module may save only every so many of its frames.
    steps = np.diff(frames["counter"]).astype(np.float64)
    counter = Stamps(np.append(0, steps.cumsum()) / np.median(steps))
    return Signals(path, "XeThru", channels, scalars=scalars, counter=counter)


def _profiles(values: FloatArray, polar: bool) -> ComplexArray:
    """Make complex profiles from I and Q, from amplitudes and phases, or from RF samples."""
    survey = np.nan_to_num(values[:: 1 + len(values) // 200]).astype(np.float64)
    power = (np.abs(np.fft.rfft(survey)) ** 2).sum(axis=0)[1:]
    cycles = np.fft.rfftfreq(values.shape[1])[1:]
    in_band = power[(cycles > RF_BAND[0]) & (cycles < RF_BAND[1])].sum() > 0.8 * power.sum()
    if in_band or values.shape[1] % 2:
        # A pulse's phase falls with its range, and that of a `Radar` rises.
        return scipy.signal.hilbert(values)[:, ::DECIMATION].conj()
    first, second = np.split(values, 2, axis=1)
    return first * np.exp(1j * second) if polar else first + 1j * second
