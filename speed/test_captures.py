"""Reading raw captures: throughput with the range FFT, and memory."""

import numpy as np
import pytest

from benchmark.formats.radars.reader import read_capture
from tests.benchmark.formats.radars.dca_files import SAMPLES, cfg, encode, packets, scene, write

CAPTURE_MB = 100


def repeated(loops):
    """A capture of four receivers, and how many of its bytes make a frame."""
    data = encode(scene(frames=10, loops=loops), lanes=2)
    return data * (CAPTURE_MB * 10**6 // len(data)), len(data) // 10


def all_at_once(path, loops):
    """The usual script: load the file, transform every chirp, then average."""
    words = np.fromfile(path, "<i2").reshape(-1, 2, 2).astype(np.float32)
    samples = (words[:, 0] + 1j * words[:, 1]).reshape(-1, loops, 4, SAMPLES)
    window = np.hanning(SAMPLES + 1)[:-1].astype(np.float32)
    spectra = np.fft.fft((samples - samples.mean(axis=-1, keepdims=True)) * window)
    return spectra.mean(axis=1)[..., 3:33] / window.sum()


@pytest.mark.parametrize(("loops", "headers"), [(1, False), (32, False), (32, True)])
def test_throughput(tmp_path, timed, record, loops, headers):
    data, frame_bytes = repeated(loops)
    path = write(tmp_path, b"".join(packets(data)) if headers else data, cfg(loops=loops))
    capture, seconds = timed(lambda: read_capture(path), rounds=2)
    assert capture.radar.frames == len(data) // frame_bytes
    kind = f"{loops} chirps a frame{', packet headers' * headers}"
    record(f"DCA1000 capture, {kind}: MB", "processor second", len(data) / 1e6 / seconds, "100")


def test_against_reading_all_at_once(tmp_path, side_by_side, record, peak_mb):
    path = write(tmp_path, repeated(32)[0], cfg(loops=32))
    ours, peer = lambda: read_capture(path).radar.profiles, lambda: all_at_once(path, 32)
    results = side_by_side("DCA1000 capture: speed", "numpy, all at once", ours, peer, "", 1)
    np.testing.assert_allclose(*results, atol=0.01)
    record("numpy, all at once: memory", "ours", peak_mb(peer) / peak_mb(ours))


@pytest.mark.slow
def test_four_gigabytes_need_under_one(tmp_path, timed, record, peak_mb):
    """One chirp a frame is the worst case, since nothing is averaged away."""
    data, _ = repeated(1)
    path = write(tmp_path, data, cfg(loops=1), "run_Raw_0.bin")
    for part in range(1, 4000 // CAPTURE_MB):
        (tmp_path / f"run_Raw_{part}.bin").hardlink_to(path)
    held_mb, seconds = timed(lambda: peak_mb(lambda: read_capture(path)), rounds=1)
    record("4 GB capture: MB", "processor second", 4000 / seconds, "100")
    record("4 GB capture: its size", "peak memory", 4000 / held_mb, "4")
    assert held_mb < 1000
