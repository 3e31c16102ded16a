"""The A121's sparse IQ: frames of several sweeps, stamped by the sensor module's own clock."""

import json
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from benchmark.arrays import BoolArray, FloatArray, IntArray
from benchmark.formats import limits
from benchmark.formats.notices import refusal, warn
from benchmark.formats.radars import hdf5
from benchmark.formats.radars.acconeer.sweeps import Sweeps
from benchmark.formats.radars.chirps import Block
from benchmark.formats.timeseries.clock import WANDER_S, Stamps, recover_clock

FASTEST_HZ = 1000.0
"""Continuous sweeps are averaged down to this rate."""


@dataclass(frozen=True, eq=False)
class Entry:
    """One sensor's frames in one group of a session."""

    frames: h5py.Dataset
    """Shape (frame, sweep, point), with fields `real` and `imag`."""
    results: h5py.Group
    config: dict[str, Any]
    points: IntArray
    """The indices of the points that look outwards, in order of range."""
    ranges_m: FloatArray


def open_a121(path: Path, file: h5py.File) -> Sweeps:
    session = _longest_session(path, file)
    config = json.loads(hdf5.text(session, "session_config"))
    first, *others = entries = _entries(path, session, config)
    frames, sweeps, _ = first.frames.shape
    limits.check_frames(path, frames, sum(entry.frames.nbytes for entry in entries) // frames)
    ticks = hdf5.numbers(first.results, "tick")[:frames]
    ticks_hz = json.loads(hdf5.text(file, "server_info"))["ticks_per_second"]
    set_hz = first.config.get("frame_rate") or config.get("update_rate")
    rate_hz, places = _frame_clock(path, ticks, ticks_hz, set_hz)
    frames = min(len(places), *(len(entry.frames) for entry in entries))
    saturated = np.any([hdf5.numbers(e.results, "data_saturated")[:frames] for e in entries], 0)

    parts = 1
    if first.config.get("continuous_sweep_mode"):
        fitting = (n for n in range(sweeps, 0, -1) if n * rate_hz <= FASTEST_HZ * 1.01)
        parts = next((n for n in fitting if sweeps % n == 0), 1)
        limits.check_frames(path, frames * parts)
    decisions = [f"Sweeps are averaged in groups of {sweeps // parts}."] * (sweeps > parts)
    decisions.append("The frame rate is taken from the sensor's own time stamps.")
    if others:
        decisions.append(f"The {len(entries)} sensors are read as antennas with unknown positions.")
    return Sweeps(
        "Acconeer A121",
        partial(_read, entries, parts, saturated),
        max(1, first.frames.nbytes // len(first.frames) * len(entries) // parts),
        len(entries),
        first.ranges_m,
        rate_hz * parts,
        (places[:frames, None] * parts + np.arange(parts)).ravel(),
        None,
        tuple(decisions),
    )


def _longest_session(path: Path, file: h5py.File) -> h5py.Group:
    """Older files have one `session`. An application that reconfigures the sensor saves several."""
    sessions = list(file["sessions"].values()) if "sessions" in file else [file["session"]]
    stored = "group_0/entry_0/result/frame"
    frames = [len(session[stored]) if stored in session else 0 for session in sessions]
    if max(frames, default=0) < 2:
        raise refusal(path, "it holds fewer than two frames", "Record for ten seconds or more")
    longest = int(np.argmax(frames))
    if len(sessions) > 1:
        read = f"only the longest, {sessions[longest].name}, is read"
        warn(path, f"it holds {len(sessions)} sessions; {read}, and its first frame is at time 0")
    return sessions[longest]


def _entries(path: Path, session: h5py.Group, config: dict[str, Any]) -> list[Entry]:
    """The entries that measure the same ranges as the entry with the most ranges."""
    entries = [
        _entry(group, sensors)
        for index, sensors in enumerate(config["groups"])
        for group in session[f"group_{index}"].values()
    ]
    widest = max(entries, key=lambda entry: len(entry.ranges_m))
    if not len(widest.ranges_m):
        cause = "all its sweeps have loopback on or the transmitter off"
        raise refusal(path, cause, "Record with enable_tx, and without enable_loopback")
    alike = [
        entry
        for entry in entries
        if entry.frames.shape[1] == widest.frames.shape[1]
        and np.array_equal(entry.ranges_m, widest.ranges_m)
    ]
    if len(alike) < len(entries):
        span = f"{widest.ranges_m[0]:.2f} to {widest.ranges_m[-1]:.2f} m"
        warn(path, f"its sensor configurations differ; only those from {span} are read")
    return alike


def _entry(group: h5py.Group, sensors: dict[str, Any]) -> Entry:
    config = sensors[str(hdf5.numbers(group, "sensor_id"))]
    frames, subsweeps = hdf5.dataset(group, "result/frame"), config["subsweeps"]
    counts = [subsweep["num_points"] for subsweep in subsweeps]
    expected = (config["sweeps_per_frame"], sum(counts))
    if frames.shape[1:] != expected or not frames.size or frames.dtype.names != ("real", "imag"):
        raise ValueError(f"its frames have shape {frames.shape}, but its settings say {expected}")
    if any(frames.dtype[part].kind != "i" for part in ("real", "imag")):
        raise ValueError("its frames are not pairs of integers")
    steps = [s["start_point"] + s["step_length"] * np.arange(s["num_points"]) for s in subsweeps]
    outward = [s.get("enable_tx", True) and not s.get("enable_loopback") for s in subsweeps]
    usable = np.flatnonzero(np.repeat(outward, counts))
    # Subsweeps may overlap, and come in any order.
    distinct, first = np.unique(np.concatenate(steps)[usable], return_index=True)
    step_m = json.loads(hdf5.text(group, "metadata"))["base_step_length_m"]
    return Entry(frames, group["result"], config, usable[first], distinct * step_m)


def _frame_clock(
    path: Path, ticks: IntArray, ticks_hz: float, set_hz: float | None
) -> tuple[float, IntArray]:
    """The frame rate, and which frame each stored one is."""
    # The module counts in 32 bits, and not every version of the client unwraps them.
    steps_s = np.mod(np.diff(ticks.astype(np.int64)), 2**32) / ticks_hz
    clock = recover_clock(path, Stamps(np.append(0, steps_s.cumsum())))
    if clock.stray_s > WANDER_S:
        cause = f"its frames stray from an even rate by up to {1e3 * clock.stray_s:.0f} ms"
        warn(path, f"{cause}, so beat times may be off by as much. Record at a lower frame rate")
    return clock.rate_beside(path, set_hz, "its configuration"), clock.frames


def _read(entries: list[Entry], parts: int, saturated: BoolArray, start: int, stop: int) -> Block:
    """`start` and `stop` count parts of frames."""
    stored = slice(start // parts, -(-stop // parts))
    sensors = []
    for entry in entries:
        frames = entry.frames[stored]
        sweeps = frames.reshape(len(frames) * parts, -1, frames.shape[2])
        means = sweeps["real"].mean(axis=1) + 1j * sweeps["imag"].mean(axis=1)
        sensors.append(means[start % parts :][: stop - start, entry.points])
    samples = np.stack(sensors, axis=1)
    lost = np.count_nonzero(~samples.any(axis=(1, 2)))
    return Block(samples, float(lost), float(saturated[np.arange(start, stop) // parts].sum()))
