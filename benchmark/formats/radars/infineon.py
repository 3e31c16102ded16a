"""Recordings of Infineon's Radar Fusion GUI and SDK."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from benchmark.arrays import FloatArray
from benchmark.formats import limits
from benchmark.formats.notices import listing, parsing, refusal, warn
from benchmark.formats.radars.capture import Capture, RadarOptions
from benchmark.formats.radars.chirps import Block, Chirps, range_capture, with_lost_frames
from benchmark.formats.tables.encoding import read_text
from benchmark.formats.tables.reader import read_table
from benchmark.formats.timeseries.mat_numpy import map_array
from benchmark.radar import SPEED_OF_LIGHT_M_S

FULL_SCALE = 2**12 - 1
RECEIVERS = {1: (1.0, 0.0), 2: (0.0, 1.0), 3: (0.0, 0.0)}
"""The BGT60TR13C's L-shaped array, in half wavelengths."""
COMPANIONS = ("config.json", "meta.json", "format.version", "radar_timestamp.csv")
CATCH_UP_FRAMES = 20
"""A host that was only late has caught up within this many frames."""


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
    capture = range_capture(open_frames(path, config), options)
    return _with_stamps(capture, stamps[0]) if stamps else capture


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
        cause = f"it holds {array.dtype} of shape {array.shape}, but {config.name} calls for real"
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


def _with_stamps(capture: Capture, path: Path) -> Capture:
    """The host's stamps are too jittery to give the rate, but they show frames that it missed."""
    radar, stamps_s = capture.radar, read_table(path, ()).numbers(0)
    if len(stamps_s) != radar.frames or np.isnan(stamps_s).any():
        warn(path, f"it is ignored: it lacks a time for each of the {radar.frames:,} frames")
        return capture
    capture = replace(capture, start_s=float(stamps_s[0]))
    missed = _missed_frames((stamps_s - stamps_s[0]) * radar.rate_hz)
    if (np.diff(stamps_s) < 0).any() or missed.sum() > radar.frames:
        warn(path, "it is ignored: its times run backwards, or do not fit the frame rate")
    elif missed.any():
        places = np.arange(radar.frames) + np.concatenate([[0], np.cumsum(missed)]).astype(int)
        return with_lost_frames(path, capture, places)
    return capture


def _missed_frames(periods: FloatArray) -> FloatArray:
    """After each frame, by how many whole periods the stamps fall behind for good."""
    lag = periods - np.arange(len(periods))
    padded = np.pad(lag, CATCH_UP_FRAMES - 1, "edge")
    least = sliding_window_view(padded, CATCH_UP_FRAMES).min(axis=1)
    # From the least lag just before each frame's end to the least lag just after.
    jumps = np.floor(least[CATCH_UP_FRAMES:] - least[:-CATCH_UP_FRAMES] + 0.3).clip(0)
    missed = np.diff(jumps, prepend=0).clip(0)
    # The last stamps have no later ones to show that the host caught up.
    missed[-3:] = 0
    return missed
