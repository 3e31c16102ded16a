"""A cut or corrupted file gives a radar or an error that names it, and nothing else."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmark.errors import InputError
from benchmark.formats.notices import collected
from benchmark.formats.radars.reader import on_chip_rate_bpm, read_capture
from tests.benchmark.formats.radars.acconeer_files import a111, a121
from tests.benchmark.formats.radars.dca_files import cfg, encode, scene, write
from tests.benchmark.formats.radars.serial_files import stream


def serial(folder):
    (folder / "a.bin").write_bytes(stream(range(40)))
    return folder / "a.bin"


def awr294x(folder):
    config = cfg(real=True).replace(" 20 1 0", " 64 20 1 0")
    return write(folder, encode(scene(frames=10).real, lanes=2), config)


WRITERS = {
    "a121": lambda folder: a121(folder / "a.h5"),
    "a111": lambda folder: a111(folder / "a.h5", frames=25),
    "a111-npz": lambda folder: a111(folder / "a.npz", frames=25),
    "serial": serial,
    "awr294x": awr294x,
}


@pytest.fixture(scope="module", params=WRITERS)
def original(request, tmp_path_factory):
    path = WRITERS[request.param](tmp_path_factory.mktemp(request.param))
    return path, path.read_bytes()


def damaged(data, how, seed):
    rng, data = np.random.default_rng(seed), bytearray(data)
    # Most of a format's structure lies near its start.
    start = int(len(data) * rng.random() ** 2)
    span = slice(start, start + rng.integers(1, 600))
    if how == "bits":
        for at in rng.integers(len(data), size=8):
            data[at] ^= 1 << rng.integers(8)
    elif how == "cut":
        del data[start:]
    else:
        size = len(data[span])
        data[span] = {"zeros": bytes(size), "noise": rng.bytes(size), "dropped": b""}[how]
    return data


@pytest.mark.filterwarnings("error::RuntimeWarning")
@given(st.sampled_from(["bits", "cut", "zeros", "noise", "dropped"]), st.integers(0, 2**32))
def test_damage_gives_a_finite_radar_or_a_clear_error(original, how, seed):
    path, data = original
    path.write_bytes(damaged(data, how, seed))
    try:
        with collected():
            radar, rate_bpm = read_capture(path).radar, on_chip_rate_bpm(path)
    except InputError as error:
        message = str(error)
    else:
        assert np.isfinite(radar.profiles).all() and radar.profiles.any()
        assert np.isfinite(radar.ranges_m).all() and rate_bpm in (None, 72)
        return
    assert message.startswith(f"{path}: ") and "\n  " in message
