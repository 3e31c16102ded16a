from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmark.errors import InputError
from benchmark.formats.notices import collected
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.radars.ti import vitals_log
from benchmark.formats.radars.ti.host_stamps import frame_clock
from benchmark.formats.radars.ti.vitals_log import (
    is_vitals_log,
    on_chip_rate_bpm,
    read_vitals_log,
    vitals_log_files,
)

START_S = 1_700_000_000.25


def stamps_s(frames, rate_hz):
    """As on Windows, whose clock ticks 64 times a second."""
    return np.ceil((START_S + frames / rate_hz) * 64) / 64


def phase_of(frames):
    return 40 + 9 * np.sin(frames / 30)


def write_phase_log(path, frames, rates_bpm=None):
    rates_bpm = np.full(len(frames), 72.0) if rates_bpm is None else rates_bpm
    header = "Timestamp,heart_rate_est_fft_4hz,heart_rate_est_fft,unwrapPhasePeak_mm,sumEnergy"
    rows = np.c_[stamps_s(frames, 50), 2 * rates_bpm, rates_bpm, phase_of(frames), frames]
    np.savetxt(path, rows, "%.6f", ",", header=header, comments="")
    return path


def write_profiles(folder, count=60):
    """Frame n holds n - 3j and -n + 7j."""
    dates = (datetime.fromtimestamp(START_S + n / 20, UTC) for n in range(count))
    rows = "".join(f"1.5,81.0,{date:%Y-%m-%d %H:%M:%S.%f}\n" for date in dates)
    (folder / "4.csv").write_text(f"unwrapPhasePeak_mm,heartRateEst_FFT,datetime\n{rows}")
    lists = "".join(f'"{[n, -3, -n, 7]}"\n' for n in range(count))
    (folder / "Range_bins_4.csv").write_text(f"rangeBinInde\n{lists}")
    return folder / "Range_bins_4.csv"


def test_a_logged_phase_is_a_unit_echo_in_radians(tmp_path):
    frames = np.arange(1000)
    capture = read_vitals_log(write_phase_log(tmp_path / "radar.csv", frames))
    assert capture.radar.motion_m is None
    assert capture.radar.rate_hz == 50
    assert capture.start_s == pytest.approx(START_S, abs=1 / 64)
    np.testing.assert_allclose(capture.radar.echo(), np.exp(1j * phase_of(frames)), atol=1e-5)


@pytest.mark.parametrize("missed", [np.r_[400:425], np.r_[400:425, 440:450]])
def test_frames_after_a_gap_keep_their_times(tmp_path, missed):
    frames = np.delete(np.arange(1500), missed)
    with collected() as warnings:
        capture = read_vitals_log(write_phase_log(tmp_path / "radar.csv", frames))
    assert np.flatnonzero(capture.radar.lost()).tolist() == missed.tolist()
    assert capture.lost_pct == pytest.approx(len(missed) / 15)
    assert "the first at 8.000 s" in warnings[0]


def test_the_step_to_another_range_bin_is_no_motion(tmp_path):
    frames = np.arange(300)
    in_next_bin = (frames >= 128) & (frames < 256)
    # The upper half of the index is another field, as one logger reads it.
    index = 10 + in_next_bin + 2**16 * frames
    rows = np.c_[stamps_s(frames, 50), index, 0.02 * frames + 0.9 * in_next_bin]
    header = "Timestamp,rangeBinPhaseIndex,unwrapPhasePeak_mm"
    np.savetxt(tmp_path / "radar.csv", rows, "%.6f", ",", header=header, comments="")
    capture = read_vitals_log(tmp_path / "radar.csv")
    np.testing.assert_allclose(capture.radar.echo(), np.exp(0.02j * frames), atol=1e-5)
    assert "2 changes of range bin" in capture.decisions[0]


def test_a_host_that_stalls_and_catches_up_loses_nothing(tmp_path):
    stamps = stamps_s(np.arange(1000), 50)
    stamps[300:340] = stamps[340]
    assert frame_clock(tmp_path, stamps).frames.tolist() == list(range(1000))


def test_a_period_of_no_whole_milliseconds_is_kept(tmp_path):
    assert frame_clock(tmp_path, stamps_s(np.arange(3000), 30)).rate_hz == pytest.approx(30, 1e-3)


def test_two_recordings_in_one_log_are_refused(tmp_path):
    path = write_phase_log(tmp_path / "radar.csv", np.r_[0:500, 900_000:900_500])
    with pytest.raises(InputError, match=r"at line 502.*\n.*split the file"):
        read_vitals_log(path)


def test_range_profiles_take_their_times_and_estimate_from_the_log_beside_them(tmp_path):
    path = write_profiles(tmp_path)
    capture = read_vitals_log(path)
    assert capture.radar.profiles[5, 0].tolist() == [5 - 3j, -5 + 7j]
    assert (capture.radar.frames, capture.radar.rate_hz) == (60, 20)
    assert capture.start_s == pytest.approx(START_S, abs=1e-3)
    assert vitals_log_files(path) == (path, tmp_path / "4.csv")
    assert on_chip_rate_bpm(path) == 81


def test_range_profiles_alone_need_their_rate(tmp_path):
    path = write_profiles(tmp_path)
    (tmp_path / "4.csv").unlink()
    with pytest.raises(InputError, match=r"4\.csv, or give --rate-hz"):
        read_vitals_log(path)
    assert read_vitals_log(path, RadarOptions(rate_hz=25)).radar.duration_s == 60 / 25
    assert on_chip_rate_bpm(path) is None


def test_the_chips_estimate_is_the_median_once_it_has_one(tmp_path):
    rates_bpm = np.repeat([0.0, 60, 70, 110], [500, 100, 200, 200])
    path = write_phase_log(tmp_path / "radar.csv", np.arange(1000), rates_bpm)
    assert on_chip_rate_bpm(path) == 70
    assert on_chip_rate_bpm(path, until_s=12) == 60


def test_other_files_are_not_taken_for_logs(tmp_path):
    (tmp_path / "iq.csv").write_text("time_s,i,q\n0,1,2\n")
    for path in (tmp_path / "iq.csv", tmp_path / "absent.csv", tmp_path):
        assert not is_vitals_log(path)
        assert on_chip_rate_bpm(path) is None


def test_a_last_row_that_is_cut_short_is_left_out(tmp_path):
    log = write_phase_log(tmp_path / "radar.csv", np.arange(60))
    for path, cut in ((log, 17), (write_profiles(tmp_path), 8)):
        path.write_bytes(path.read_bytes()[:-cut])
        with collected() as warnings:
            assert read_vitals_log(path).radar.frames == 59
        assert "line 61, is cut short" in warnings[0]


def test_a_log_past_the_limit_is_refused_unread(tmp_path):
    path = write_phase_log(tmp_path / "radar.csv", np.arange(60))
    with path.open("r+b") as file:
        file.truncate(vitals_log.LOG_BYTES + 1)
    with pytest.raises(InputError, match="the limit is 200 MB"):
        read_vitals_log(path)


@settings(max_examples=150)
@given(
    st.sampled_from(["radar.csv", "4.csv", "Range_bins_4.csv"]),
    st.floats(0, 1),
    st.lists(st.tuples(st.floats(0, 1), st.sampled_from(b'\0\n\xff"[],.-e9: ')), max_size=4),
)
def test_a_cut_or_corrupted_log_is_read_or_refused_by_name(tmp_path_factory, name, kept, changes):
    folder = tmp_path_factory.mktemp("log")
    paths = (write_phase_log(folder / "radar.csv", np.arange(60)), write_profiles(folder))
    content = bytearray((folder / name).read_bytes())
    for place, byte in changes:
        content[int(place * (len(content) - 1))] = byte
    (folder / name).write_bytes(content[: round(len(content) * min(1, 2 * kept))])
    with collected():
        try:
            radar = read_vitals_log(paths[name != "radar.csv"]).radar
        except InputError as error:
            outcome = str(folder) in str(error)
        else:
            outcome = radar.frames <= 130 and np.isfinite(radar.profiles).all()
    assert outcome


def test_a_real_logs_phase_turns_with_the_range_bin_that_it_names(real_data):
    folder = real_data("vsd/dataset/p01/0.8")
    logged = read_vitals_log(folder / "0.csv").radar.profiles[:40, 0, 0]
    # The log follows bin 25 here, and the profiles begin at bin 11.
    raw = read_vitals_log(folder / "Range_bins_0.csv").radar.profiles[:40, 0, 25 - 11]
    np.testing.assert_allclose(np.angle(logged / logged[0] / (raw / raw[0])), 0, atol=1e-3)


@pytest.mark.parametrize(
    ("largest_step", "unit", "scale"),
    [(3.1, "", 1), (0.97, "", 4 * np.pi / 3.9), (0.97, "rad", 1), (0.3, "mm", 4 * np.pi / 3.9)],
)
def test_millimetres_are_known_by_where_the_steps_stop(tmp_path, largest_step, unit, scale):
    frames = np.arange(1500)
    index = frames // 128 % 2
    rows = np.c_[stamps_s(frames, 50), index, 0.01 * frames + (largest_step - 0.01) * index]
    header = "Timestamp,rangeBinPhaseIndex,unwrapPhasePeak_mm"
    np.savetxt(tmp_path / "radar.csv", rows, "%.6f", ",", header=header, comments="")
    echo = read_vitals_log(tmp_path / "radar.csv", RadarOptions(unit=unit)).radar.echo()
    # Millimetres come from the xWR14xx, whose demo exchanges I and Q.
    phase = 0.01 * frames if scale == 1 else np.pi / 2 - 0.01 * scale * frames
    np.testing.assert_allclose(echo, np.exp(1j * phase), atol=1e-4)
