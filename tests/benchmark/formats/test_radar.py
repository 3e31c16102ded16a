import json

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from benchmark.errors import InputError
from benchmark.formats.capture import RadarOptions
from benchmark.formats.notices import InputWarning
from benchmark.formats.radar import capture_files, read_capture

pytestmark = pytest.mark.filterwarnings("error::benchmark.formats.notices.InputWarning")

ECHO = np.exp(0.1j * np.arange(200)) + 0.5


def save_version_73(path, variables):
    """As MATLAB does: a text header before the HDF5, axes reversed, complex as a compound."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            array = np.atleast_2d(value).T.copy()
            if np.iscomplexobj(array):
                array = array.view([("real", "f8"), ("imag", "f8")])
            file.create_dataset(name, data=array).attrs["MATLAB_class"] = np.bytes_("double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


def save_npz(path, variables):
    np.savez(path, **variables)


@pytest.mark.parametrize(
    ("name", "save"), [("a.mat", savemat), ("b.mat", save_version_73), ("a.npz", save_npz)]
)
@pytest.mark.parametrize(
    "variables",
    [
        {"radar_I": ECHO.real, "radar_Q": ECHO.imag, "Fs": 50.0, "ecg": ECHO.real},
        {"iq": ECHO, "time_ms": 20.0 * np.arange(200)},
        {"iq": np.stack([ECHO.real, ECHO.imag]), "fs_radar": 50.0, "fs_ecg": 500.0},
    ],
)
def test_iq_in_named_variables(tmp_path, name, save, variables):
    save(tmp_path / name, variables | {"carrier_ghz": 24.0})
    radar = read_capture(tmp_path / name).radar
    assert (radar.rate_hz, radar.carrier_hz) == (50, 24e9)
    assert radar.profiles[:, 0, 0] == pytest.approx(ECHO, abs=1e-6)


def test_a_bare_array_needs_its_rate(tmp_path):
    np.save(tmp_path / "a.npy", ECHO[:, None, None] * np.arange(1, 7).reshape(2, 3))
    with pytest.raises(InputError, match="neither times nor a sample rate"):
        read_capture(tmp_path / "a.npy")
    capture = read_capture(tmp_path / "a.npy", RadarOptions(rate_hz=50))
    assert capture.radar.profiles[:, 1, 0] == pytest.approx(4 * ECHO, abs=1e-5)
    assert not capture.carrier_known


def test_columns_can_be_named_and_exchanged(saved):
    path = saved("time_s,a,b\n0,1,2\n0.1,3,4\n")
    radar = read_capture(path, RadarOptions(channels=("a", "b"), iq_order="qi")).radar
    assert radar.profiles.ravel().tolist() == [2 + 1j, 4 + 3j]


def test_displacement_needs_its_unit(saved):
    radar = read_capture(saved("time_s,Displacement (mm)\n0,1\n0.1,3\n")).radar
    assert radar.displacement() == pytest.approx([1e-3, 3e-3])
    with pytest.raises(InputError, match="unit of 'displacement' is not given"):
        read_capture(saved("time_s,displacement\n0,1\n0.1,3\n"))


def test_nans_are_lost_frames_and_only_nans_an_error(saved):
    with pytest.warns(InputWarning, match="1 of 4 frames"):
        capture = read_capture(saved("time_s,i,q\n0,1,1\n.1,NaN,1\n.2,1,2\n.3,1,3"))
    assert capture.radar.lost().tolist() == [False, True, False, False] and capture.lost_pct == 25
    with pytest.raises(InputError, match="every sample is NaN"):
        read_capture(saved("time_s,i,q\n0,nan,nan\n.1,nan,nan"))


@pytest.mark.parametrize(("limit", "share"), [(2.0, 0), (0.8, 100 * np.arccos(0.8) / np.pi)])
def test_a_flat_side_of_the_circle_is_clipping(tmp_path, limit, share):
    circle = np.exp(2j * np.pi * np.random.default_rng(0).random(20_000))
    np.savez(tmp_path / "a.npz", i=np.minimum(circle.real, limit), q=circle.imag, fs=100)
    assert read_capture(tmp_path / "a.npz").clipped_pct == pytest.approx(share, abs=1)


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


@given(st.sampled_from([(1,), (1, 3), (1, 2, 3)]), st.integers(1, 4), st.integers(3, 14))
def test_infineon_range_and_motion(tmp_path_factory, receivers, chirps, target):
    folder = tmp_path_factory.mktemp("infineon")
    infineon(folder, 20, receivers, chirps, target)
    radar = read_capture(folder).radar
    chest = np.abs(radar.profiles[0, 0]).argmax()
    assert radar.ranges_m[chest] == pytest.approx(target * 299_792_458 / 3e9)
    echoes = radar.profiles[:, :, chest]
    assert np.angle(echoes[1:] / echoes[:-1]) == pytest.approx(
        np.full((19, len(receivers)), 0.1), abs=0.01
    )


def test_infineon_stamps_show_missed_frames_through_the_hosts_jitter(tmp_path):
    recording = infineon(tmp_path)
    late_s = np.random.default_rng(0).uniform(0, 0.03, 60)
    stamps_s = 1.7e9 + 0.05 * np.delete(np.arange(62), [30, 31]) + late_s
    np.savetxt(recording / "radar_timestamp.csv", stamps_s, "%.6f")
    with pytest.warns(InputWarning, match="2 missed frames"):
        capture = read_capture(recording / "radar.npy")
    assert np.flatnonzero(capture.radar.lost()).tolist() == [30, 31]
    assert len(capture_files(tmp_path, RadarOptions())) == 3


def test_a_real_infineon_recording(real_data):
    capture = read_capture(real_data("captures") / "bgt60-npy", RadarOptions(min_range_m=0))
    radar = capture.radar
    assert (radar.frames, radar.rate_hz, capture.lost_pct) == (31, 10, 0)
    assert radar.ranges_m[1] == pytest.approx(0.14990, abs=1e-5)
    assert np.mean(np.abs(radar.profiles) ** 2, axis=(0, 1)).argmax() == 1
