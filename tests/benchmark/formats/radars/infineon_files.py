"""Writes recordings as Infineon's tools lay them out."""

import json

import numpy as np


def infineon(folder, frames=60, receivers=(1, 2, 3), chirps=2, target=6):
    """A reflector in bin `target` whose phase rises by 0.1 a frame."""
    (recording := folder / "RadarIfxAvian_00").mkdir()
    phase = 2 * np.pi * target * np.arange(32) / 32 + 0.1 * np.arange(frames)[:, None]
    codes = np.tile(1800 + 500 * np.cos(phase)[:, None, None], (1, len(receivers), chirps, 1))
    np.save(recording / "radar.npy", codes.round().astype(np.uint16))
    shape = {"start_frequency_Hz": 60e9, "end_frequency_Hz": 61.5e9, "rx_antennas": receivers}
    shape |= {"num_samples_per_chirp": 32, "num_chirps_per_frame": chirps, "tx_antennas": [1]}
    config = {"device_config": {"fmcw_single_shape": shape | {"frame_repetition_time_s": 0.05}}}
    (recording / "config.json").write_text(json.dumps(config))
    return recording
