import h5py
import numpy as np
import pytest

from benchmark.captures.vitals import vitals
from benchmark.errors import InputError
from benchmark.formats import limits
from benchmark.formats.notices import InputWarning
from benchmark.formats.radars import chirps
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.radars.reader import capture_files, on_chip_rate_bpm, read_capture
from tests.benchmark.formats.radars.acconeer_files import TURN, a111, a121, a121_session, subsweep

pytestmark = pytest.mark.filterwarnings("error::benchmark.formats.notices.InputWarning")

FRAMES = "sessions/session_0/group_0/entry_0/result/frame"


def turns(radar):
    echo = radar.echo()
    return np.angle(echo[1:] / echo[:-1])


@pytest.mark.parametrize(("name", "group"), [("a.h5", "sessions/session_0"), ("a.bin", "session")])
def test_a121_ranges_rate_and_motion(tmp_path, name, group):
    path = a121(tmp_path / name, group)
    radar = read_capture(path).radar
    assert (radar.frames, radar.rate_hz, radar.carrier_hz) == (60, 20, 60.5e9)
    assert radar.ranges_m == pytest.approx(0.3 + 0.06 * np.arange(8))
    assert turns(radar) == pytest.approx(TURN, abs=1e-3)
    assert capture_files(path, RadarOptions()) == (path,) and on_chip_rate_bpm(path) is None


def test_subsweeps_are_sorted_by_range_without_loopback_or_overlap(tmp_path):
    parts = [subsweep(200, 4, 20), subsweep(120, 2, 4, enable_loopback=True), subsweep(160, 3, 20)]
    radar = read_capture(a121(tmp_path / "a.h5", subsweeps=parts)).radar
    assert radar.ranges_m == pytest.approx([0.4, 0.45, 0.5, 0.55, 0.6, 0.65])
    assert radar.profiles[0, 0, [0, 1, 2, 3, 5]].tolist() == [106, 107, 100, 101, 103]


def test_sensors_are_antennas(tmp_path):
    profiles = read_capture(a121(tmp_path / "a.h5", sensors=(1, 2))).radar.profiles
    assert profiles[0, :, 0].tolist() == [100, 50]


def test_continuous_sweeps_each_count_as_a_frame(tmp_path, monkeypatch):
    monkeypatch.setattr(chirps, "BLOCK_BYTES", 7 * 32)
    radar = read_capture(a121(tmp_path / "a.h5", continuous_sweep_mode=True)).radar
    assert (radar.frames, radar.rate_hz) == (240, 80)
    assert turns(radar) == pytest.approx(TURN / 4, abs=1e-3)


def test_ticks_give_the_rate_and_the_gaps_though_they_wrap(tmp_path):
    ticks = (2**32 - 10**6 + 40_000 * np.delete(np.arange(62), [30, 31])) % 2**32
    with pytest.warns(InputWarning, match="2 missed frames"):
        radar = read_capture(a121(tmp_path / "a.h5", ticks=ticks, frame_rate=None)).radar
    assert radar.rate_hz == 25 and np.flatnonzero(radar.lost()).tolist() == [30, 31]


def test_a_late_frame_is_no_gap(tmp_path):
    ticks = 50_000 * np.arange(60)
    ticks[30] += 35_000
    with pytest.warns(InputWarning, match="stray from an even rate by up to 3[45] ms"):
        assert read_capture(a121(tmp_path / "a.h5", ticks=ticks)).radar.frames == 60


def test_the_longest_session_is_read(tmp_path):
    with h5py.File(a121(tmp_path / "a.h5"), "r+") as file:
        a121_session(file.create_group("sessions/session_1"), frames=90)
    with pytest.warns(InputWarning, match="2 sessions; only the longest, /sessions/session_1"):
        assert read_capture(tmp_path / "a.h5").radar.frames == 90


@pytest.mark.parametrize("name", ["a.h5", "a.npz"])
def test_a111_goes_by_its_stamps(tmp_path, name):
    with pytest.warns(InputWarning, match="10.225 Hz by its time stamps, but 10 Hz by its conf"):
        capture = read_capture(a111(tmp_path / name, period_s=0.0978))
    radar = capture.radar
    assert radar.rate_hz == pytest.approx(1 / 0.0978, rel=1e-5)
    assert radar.ranges_m[np.abs(radar.profiles[0, 0]).argmax()] == pytest.approx(0.505, abs=1e-3)
    assert turns(radar) == pytest.approx(TURN, abs=1e-5)
    assert (capture.start_s, capture.clipped_pct) == pytest.approx((1.6e9, 5), abs=0.02)


def test_a111_without_stamps_has_the_rate_that_was_set(tmp_path):
    assert read_capture(a111(tmp_path / "a.h5", sample_times=None)).radar.rate_hz == 10
    unset = a111(tmp_path / "b.h5", sample_times=None, sensor_config_dump='{"update_rate": null}')
    with pytest.raises(InputError, match="--rate-hz"):
        read_capture(unset)
    assert read_capture(unset, RadarOptions(rate_hz=30)).radar.rate_hz == 30


def test_a_sensor_set_to_look_near_keeps_all_its_ranges(tmp_path):
    ranges_m = read_capture(a111(tmp_path / "a.h5", start_m=0.06)).radar.ranges_m
    assert ranges_m[[0, -1]] == pytest.approx([0.065, 0.255], abs=1e-3)


@pytest.mark.parametrize("mode", ["envelope", "sparse", "power_bins"])
def test_services_without_phase_are_refused_by_name(tmp_path, mode):
    with pytest.raises(InputError, match=f"'{mode}' service, which keeps no phase"):
        read_capture(a111(tmp_path / "a.h5", mode=mode))


def test_another_hdf5_file_is_named_as_such(tmp_path):
    with h5py.File(tmp_path / "a.h5", "w") as file:
        file["weights"] = np.ones(3)
    with pytest.raises(InputError, match="not an Acconeer recording: it holds 'weights'"):
        read_capture(tmp_path / "a.h5")


def test_a_small_file_that_claims_terabytes_is_refused_unread(tmp_path):
    with h5py.File(a121(tmp_path / "a.h5"), "r+") as file:
        kind = file.pop(FRAMES).dtype
        file.create_dataset(FRAMES, (10**10, 4, 8), kind, chunks=(64, 4, 8))
    with pytest.raises(InputError, match="more than the file can hold"):
        read_capture(tmp_path / "a.h5")


def test_too_many_frames_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FRAMES", 59)
    with pytest.raises(InputError, match="60 frames, and the limit is 59"):
        read_capture(a121(tmp_path / "a.h5"))


def test_a_wiped_heap_of_texts_is_refused(tmp_path):
    """libhdf5 would never return from it."""
    data = bytearray(a121(tmp_path / "a.h5").read_bytes())
    heap = data.index(b"GCOL")
    data[heap + 16 : heap + 64] = bytes(48)
    (tmp_path / "a.h5").write_bytes(data)
    with pytest.raises(InputError, match="holds its text fields is damaged"):
        read_capture(tmp_path / "a.h5")


def test_a_real_a121_breathes_as_the_vendors_processor_says(real_data):
    radar = read_capture(real_data("captures") / "acconeer/a121-breathing-sitting.h5").radar
    assert (radar.profiles.shape, radar.rate_hz) == ((773, 1, 21), 20)
    assert vitals(radar).breathing_per_min == pytest.approx(18.7, abs=2)


def test_a_real_a111(real_data):
    path = real_data("captures") / "acconeer/a111-sleep-breathing.h5"
    with pytest.warns(InputWarning, match="but 10 Hz by its configuration"):
        radar = read_capture(path).radar
    with h5py.File(path) as file:
        span_s = np.ptp(file["sample_times"])
    assert radar.frames == 331 and radar.times_s[-1] == pytest.approx(span_s, abs=0.01)
    assert radar.ranges_m[[0, -1]] == pytest.approx([0.4, 0.8], abs=0.01)
