"""Recordings of Infineon's Radar Fusion GUI and SDK."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.errors import InputError
from benchmark.formats import limits
from benchmark.formats.notices import listing, parsing, refusal, warn
from benchmark.formats.radars.capture import Capture, RadarOptions
from benchmark.formats.radars.chirps import Block, Chirps, range_capture, with_lost_frames
from benchmark.formats.radars.ti.host_stamps import FrameClock, frame_clock
from benchmark.formats.tables.encoding import read_text
from benchmark.formats.tables.reader import read_table
from benchmark.formats.tables.timestamps import TIME_STEMS, column_seconds
from benchmark.formats.timeseries.mat_numpy import map_array
from benchmark.radar import SPEED_OF_LIGHT_M_S

FULL_SCALE = 2**12 - 1
RECEIVERS = {1: (1.0, 0.0), 2: (0.0, 1.0), 3: (0.0, 0.0)}
"""The BGT60TR13C's L-shaped array, in half wavelengths."""
COMPANIONS = ("config.json", "meta.json", "format.version", "radar_timestamp.csv")
CATCH_UP_FRAMES = 20
"""A released name, which no reader uses."""


def find_frames(path: Path) -> Path | None:
    """`radar.npy`, if `path` is an Infineon recording's folder or that file."""
    if not path.is_dir():
        return path if path.suffix.lower() == ".npy" and _is_raw(map_frames(path)) else None
    found = sorted([*path.glob("radar.npy"), *path.glob("*/radar.npy")])
    if len(found) != 1:
        names = listing(str(file.relative_to(path)) for file in found)
        cause = f"this folder holds {'several' if found else 'no'} Infineon recordings"
        raise refusal(path, cause, f"Name one of {names}" if found else "Name a capture's file")
    return found[0]


def is_companion(path: Path) -> bool:
    """Whether it is one of the small files that are saved with `radar.npy`."""
    folder = path.parent
    return path.name in COMPANIONS and any([*folder.glob("radar.npy"), *folder.glob("*/radar.npy")])


def map_frames(path: Path) -> np.memmap[Any, Any]:
    return map_array(path, limits.CAPTURE_BYTES)


def _is_raw(array: np.memmap[Any, Any]) -> bool:
    """Real chirps, and not range profiles with I and Q on their last axis."""
    return array.ndim == 4 and array.shape[-1] > 2 and array.dtype.kind != "c"


def infineon_files(path: Path, options: RadarOptions) -> tuple[Path, ...]:
    """The frames, their configuration, and their time stamps if there are any."""
    stamps = path.with_name("radar_timestamp.csv")
    return (path, options.config or path.with_name("config.json"), *[stamps] * stamps.is_file())


def read_infineon(path: Path, options: RadarOptions) -> Capture:
    _, config, *stamps = infineon_files(path, options)
    chirps = open_frames(path, config)
    if not stamps or (clock := _stamped_clock(stamps[0], chirps, options)) is None:
        return range_capture(chirps, options)
    capture = range_capture(replace(chirps, rate_hz=clock.rate_hz), options)
    capture = replace(capture, start_s=clock.start_s)
    return with_lost_frames(stamps[0], capture, clock.frames, clock.placed)


def open_frames(path: Path, config: Path) -> Chirps:
    array = map_frames(path)
    with parsing(config, "an Infineon configuration with one chirp shape"):
        shape = json.loads(read_text(config, limits.CONFIG_BYTES))["device_config"]
        shape = shape["fmcw_single_shape"]
        # Older versions of the SDK have other names for the sweep's ends.
        ends = ("lower", "upper") if "lower_frequency_Hz" in shape else ("start", "end")
        start_hz, end_hz = (float(shape[f"{end}_frequency_Hz"]) for end in ends)
        rate_hz, samples = 1 / shape["frame_repetition_time_s"], shape["num_samples_per_chirp"]
        receivers = sorted(shape["rx_antennas"])
        turns = len(shape["tx_antennas"]) if shape.get("mimo_mode") == "tdm" else 1
        expected = (len(receivers) * turns, shape["num_chirps_per_frame"], samples)
        if not (1e9 < start_hz < end_hz < 1e12 and 0 < rate_hz < 1e6 and samples >= 4):
            raise ValueError("its frequencies or its frame time are impossible")
    if array.shape[1:] != expected or array.dtype.kind not in "iuf" or np.isfortran(array):
        cause = f"it holds {array.dtype} of shape {array.shape}, but {config.name} describes real"
        raise refusal(path, f"{cause} frames of {expected}", "Use the recording's own config.json")
    carrier_hz = (start_hz + end_hz) / 2
    known = turns == 1 and set(receivers) <= set(RECEIVERS)
    places = [RECEIVERS[rx] for rx in receivers] if known else [(0.0, 0.0)] * expected[0]
    layout = "lie as on the BGT60TR13C" if known else "have no known positions"
    return Chirps(
        path,
        "Infineon",
        partial(_read, path, array),
        len(array),
        array[:1].nbytes or 1,
        rate_hz,
        carrier_hz,
        np.arange(samples // 2) * SPEED_OF_LIGHT_M_S / (2 * (end_hz - start_hz)),
        np.array(places) * SPEED_OF_LIGHT_M_S / carrier_hz / 2,
        (
            f"The configuration is {config.name}.",
            f"A frame's {expected[1]} chirps are averaged. The antennas {layout}.",
        ),
    )


def _read(path: Path, array: np.memmap[Any, Any], start: int, stop: int) -> Block:
    # Pages read through the map would stay in the process's memory.
    size = array[0].size
    offset = array.offset + start * size * array.itemsize
    codes = np.fromfile(path, array.dtype, (stop - start) * size, offset=offset)
    codes = codes.reshape(-1, *array.shape[1:])
    samples = codes.mean(axis=2, dtype=np.float32)
    lost = ~np.isfinite(samples).all(axis=(1, 2)) | ~samples.any(axis=(1, 2))
    samples[lost] = 0
    clipped = np.count_nonzero((codes[~lost] == 0) | (codes[~lost] == FULL_SCALE))
    return Block(samples, float(lost.sum()), float(clipped / size))


def _stamped_clock(path: Path, chirps: Chirps, options: RadarOptions) -> FrameClock | None:
    """A host that cannot keep up records fewer frames a second than were configured."""
    table = read_table(path, TIME_STEMS)
    if len(table) != chirps.frames:
        message = (
            "it is ignored, because it does not have one time for "
            f"each of the {chirps.frames:,} frames"
        )
        warn(path, message)
        return None
    try:
        stamps_s = column_seconds(table, table.find(*TIME_STEMS) or 0, 1.0)
        return frame_clock(path, stamps_s, options.rate_hz, chirps.rate_hz, table.lines)
    except InputError as error:
        warn(path, f"it is ignored: {str(error).removeprefix(f'{path}: ')}")
        return None
