import h5py
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from benchmark.errors import InputError
from benchmark.formats.notices import InputWarning
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.radars.infineon import find_frames, map_frames, open_frames
from benchmark.formats.radars.reader import capture_files, read_capture
from tests.benchmark.formats.radars.infineon_files import infineon

pytestmark = pytest.mark.filterwarnings("error::benchmark.formats.notices.InputWarning")

ECHO = np.exp(0.1j * np.arange(200)) + 0.5


def save_version_73(path, variables, part="f8"):
    """As MATLAB does: a text header before the HDF5, axes reversed, complex as a compound."""
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, value in variables.items():
            array = np.atleast_2d(value).T.copy()
            if np.iscomplexobj(array):
                array = array.view([("real", "f8"), ("imag", "f8")])
                array = array.astype([("real", part), ("imag", part)])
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
        {"data": np.column_stack([np.arange(200) / 50, ECHO.real, ECHO.imag])},
        {"s": ECHO, "fs": 50.0},
    ],
)
def test_iq_in_named_variables(tmp_path, name, save, variables):
    save(tmp_path / name, variables | {"carrier_ghz": 24.0})
    radar = read_capture(tmp_path / name).radar
    assert (radar.rate_hz, radar.carrier_hz) == (50, 24e9)
    assert radar.profiles[:, 0, 0] == pytest.approx(ECHO, abs=1e-6)


@pytest.mark.parametrize("part", ["i2", "i4", "f4"])
@pytest.mark.parametrize("name", ["iq", "radar/iq"])
def test_complex_integers_in_a_version_73_file(tmp_path, part, name):
    codes = (1000 * ECHO[:199]).round()
    save_version_73(tmp_path / "a.mat", {name: codes, "fs": 50.0}, part)
    assert np.array_equal(read_capture(tmp_path / "a.mat").radar.profiles[:, 0, 0], codes)


@pytest.mark.parametrize("save", [savemat, save_version_73])
def test_antennas_with_one_range_bin_stay_antennas(tmp_path, save):
    path, matrix = tmp_path / "a.mat", ECHO[:, None] * np.arange(1, 5)
    # MATLAB itself drops a last axis of length one.
    for variables in (
        {"profiles": matrix[..., None]},
        {"profiles": matrix, "ranges_m": 0.5},
        {"profiles": matrix, "antennas_m": np.ones((4, 2))},
    ):
        save(path, variables | {"fs": 50.0})
        assert read_capture(path).radar.profiles == pytest.approx(matrix[..., None], abs=1e-5)
    save(path, {"profiles": matrix, "fs": 50.0})
    with pytest.warns(InputWarning, match="4 columns are taken as range bins"):
        assert read_capture(path).radar.profiles.shape == (200, 1, 4)


@pytest.mark.parametrize(
    ("name", "options", "written"),
    [
        ("phase_rad", {}, lambda phase: phase),
        ("Phase (deg)", {}, lambda phase: np.degrees(phase) % 360),
        ("total_phase", {"unit": "rad"}, lambda phase: phase),
        ("x", {"unit": "radians", "channels": ("x",)}, lambda phase: phase),
    ],
)
def test_a_phase_is_an_echo_of_unit_amplitude(saved, name, options, written):
    phase = 9 * np.sin(np.arange(100) / 9)
    rows = "".join(f"{50 * k},{value},72\n" for k, value in enumerate(written(phase)))
    capture = read_capture(saved(f"t_ms,{name},heart_rate\n{rows}"), RadarOptions(**options))
    assert capture.radar.echo() == pytest.approx(np.exp(1j * phase), abs=1e-5)
    assert capture.radar.rate_hz == 20 and not capture.carrier_known


def test_a_bare_array_needs_its_rate(tmp_path):
    np.save(tmp_path / "a.npy", ECHO[:, None, None] * np.arange(1, 7).reshape(2, 3))
    with pytest.raises(InputError, match="neither times nor a sample rate"):
        read_capture(tmp_path / "a.npy")
    capture = read_capture(tmp_path / "a.npy", RadarOptions(rate_hz=50))
    assert capture.radar.profiles[:, 1, 0] == pytest.approx(4 * ECHO, abs=1e-5)
    assert not capture.carrier_known


def test_dates_and_complex_numbers_as_pandas_and_numpy_save_them(tmp_path):
    dates = pd.date_range("2023-11-14 22:13:20", periods=200, freq="20ms")
    pd.DataFrame({"iq": ECHO}, dates).to_csv(tmp_path / "a.csv")
    np.savez(tmp_path / "a.npz", iq=ECHO, time=dates.to_numpy())
    for name in ("a.csv", "a.npz"):
        capture = read_capture(tmp_path / name)
        assert (capture.radar.rate_hz, capture.start_s) == (50, 1.7e9)
        assert capture.radar.profiles[:, 0, 0] == pytest.approx(ECHO, abs=1e-6)


@pytest.mark.parametrize("name", ["frame", "Time (samples)", ""])
def test_a_skip_in_the_frame_numbers_is_a_gap(saved, name):
    path = saved(f"{name},i,q\n" + "".join(f"{frame},1,{frame}\n" for frame in (7, 8, 9, 12, 13)))
    with pytest.warns(InputWarning):
        radar = read_capture(path, RadarOptions(rate_hz=20)).radar
    assert radar.rate_hz == 20 and np.flatnonzero(radar.lost()).tolist() == [3, 4]


def test_columns_can_be_named_and_exchanged(saved):
    path = saved("time_s,a,b\n0,1,2\n0.1,3,4\n")
    radar = read_capture(path, RadarOptions(channels=("a", "b"), iq_order="qi")).radar
    assert radar.profiles.ravel().tolist() == [2 + 1j, 4 + 3j]


def test_displacement_needs_its_unit(saved):
    radar = read_capture(saved("time_s,Displacement (mm)\n0,1\n0.1,3\n")).radar
    assert radar.displacement() == pytest.approx([1e-3, 3e-3])
    both = read_capture(saved("time_s,disp_1_mm,disp_2_um\n0,1,1\n0.1,3,3\n")).radar
    assert both.motion_m[1] == pytest.approx([3e-3, 3e-6])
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


@given(st.sampled_from([(1,), (1, 3), (1, 2, 3)]), st.integers(1, 4), st.integers(4, 14))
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


def test_a_chest_nearer_than_the_default_range_is_pointed_out(tmp_path):
    infineon(tmp_path, target=2)
    with pytest.warns(InputWarning, match=r"0\.30 m, which is the edge.*set min_range_m"):
        read_capture(tmp_path)
    assert read_capture(tmp_path, RadarOptions(min_range_m=0.1)).radar.ranges_m[0] < 0.2


def test_an_older_infineon_configuration_is_read_and_a_missing_one_named(tmp_path):
    config = infineon(tmp_path) / "config.json"
    expected = read_capture(tmp_path).radar.ranges_m
    config.write_text(config.read_text().replace("start_", "lower_").replace("end_", "upper_"))
    assert np.array_equal(read_capture(tmp_path).radar.ranges_m, expected)
    config.unlink()
    with pytest.raises(InputError, match=r"config\.json: there is no such file"):
        read_capture(config.with_name("radar.npy"))


def test_a_real_infineon_recording(real_data):
    capture = read_capture(real_data("captures") / "bgt60-npy", RadarOptions(min_range_m=0))
    radar = capture.radar
    assert (radar.frames, radar.rate_hz, capture.lost_pct) == (31, 10, 0)
    assert radar.carrier_hz == 61e9
    assert radar.ranges_m[1] == pytest.approx(0.14990, abs=1e-5)
    assert np.mean(np.abs(radar.profiles) ** 2, axis=(0, 1)).argmax() == 1


def test_the_codes_of_a_real_infineon_recording(real_data):
    path = find_frames(real_data("captures") / "bgt60-npy")
    codes = map_frames(path)
    assert codes.shape == (31, 1, 64, 128) and codes[0, 0, 0, :4].tolist() == [
        1644,
        1416,
        1306,
        1213,
    ]
    assert (codes.min(), codes.max()) == (610, 2176)
    # The reader averages each frame's 64 chirps, and reads them without the map.
    means = open_frames(path, path.with_name("config.json")).read(0, 31).samples
    assert 64 * means.sum(dtype=float) == 357_007_717
