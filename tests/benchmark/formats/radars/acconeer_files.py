"""Writes recordings in the layouts of Acconeer's Exploration Tool."""

import json

import h5py
import numpy as np

STEP_M = 0.0025
TURN = 0.05
"""Radians by which the chest's echo advances in a frame."""


def subsweep(start=120, points=8, step=24, **more):
    return {"start_point": start, "num_points": points, "step_length": step} | more


def a121_session(group, frames=60, sweeps=4, subsweeps=None, sensors=(1,), ticks=None, **config):
    """The third point holds the chest, whose phase also advances from sweep to sweep."""
    subsweeps = subsweeps or [subsweep()]
    points = sum(each["num_points"] for each in subsweeps)
    config = {"frame_rate": 20.0, "sweeps_per_frame": sweeps, "subsweeps": subsweeps} | config
    group["session_config"] = json.dumps({"groups": [dict.fromkeys(sensors, config)]})
    echo = np.full((frames, sweeps, points), 100 + 0j) + np.arange(points)
    phase = TURN * np.arange(frames * sweeps).reshape(frames, sweeps) / sweeps
    echo[..., 2] = 8000 * np.exp(1j * phase)
    for index, sensor in enumerate(sensors):
        entry = group.create_group(f"group_0/entry_{index}")
        entry["sensor_id"] = sensor
        entry["metadata"] = json.dumps({"base_step_length_m": STEP_M})
        stored = np.empty(echo.shape, [("real", "<i2"), ("imag", "<i2")])
        stored["real"], stored["imag"] = echo.real.round() / sensor, echo.imag.round() / sensor
        entry.create_dataset("result/frame", data=stored, compression="gzip")
        entry["result/tick"] = 10**6 + 50_000 * np.arange(frames) if ticks is None else ticks
        entry["result/data_saturated"] = np.zeros(frames, bool)


def a121(path, group="sessions/session_0", **settings):
    with h5py.File(path, "w") as file:
        file["generation"] = "a121"
        file["server_info"] = json.dumps({"ticks_per_second": 10**6})
        a121_session(file.create_group(group), **settings)
    return path


def a111(path, frames=60, period_s=0.1, start_m=0.4, **changes):
    """400 points half a millimetre apart, with the chest 0.105 m past the first."""
    offsets_m = 0.0005 * np.arange(400)
    pulse = 500 * np.exp(-(((offsets_m - 0.105) / 0.03) ** 2))
    flags = [[{"missed_data": False, "data_saturated": frame < 3}] for frame in range(frames)]
    fields = {
        "mode": "iq",
        "sensor_config_dump": json.dumps({"update_rate": 10.0}),
        "session_info": json.dumps({"range_start_m": start_m, "step_length_m": 0.0005}),
        "data_info": json.dumps(flags),
        "data": np.exp(1j * TURN * np.arange(frames))[:, None, None] * pulse,
        "sample_times": 1.6e9 + period_s * np.arange(frames),
    } | changes
    fields = {name: value for name, value in fields.items() if value is not None}
    if path.suffix == ".npz":
        np.savez_compressed(path, **fields)
        return path
    with h5py.File(path, "w") as file:
        for name, value in fields.items():
            file.create_dataset(name, data=value, compression=None if type(value) is str else 1)
    return path
