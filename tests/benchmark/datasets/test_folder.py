import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from benchmark.datasets.folder import Folder
from benchmark.errors import InputError
from benchmark.formats.notices import InputWarning
from benchmark.formats.reference_signals import plain_tables
from benchmark.recording import Waveform
from tests.benchmark.formats.radars.dca_files import encode, scene, write

pytestmark = pytest.mark.filterwarnings("error::benchmark.formats.notices.InputWarning")

BEATS_S = np.arange(0.5, 10, 0.8)
ECG_MV = np.exp(-(((np.arange(2500)[:, None] / 250 - BEATS_S) / 0.012) ** 2)).sum(axis=1)


def lab(folder, manifest, start_s=0.0):
    """Two ten-second radar tables, an ECG and beats, all on a clock that starts at `start_s`."""
    times_s = np.arange(200) / 20
    for turn, name in enumerate(("a.csv", "b.csv"), start=1):
        columns = [start_s + times_s, np.cos(turn * times_s), np.sin(turn * times_s)]
        plain_tables.write_columns(folder / name, ["time_s", "i", "q"], columns)
    plain_tables.write_times(start_s + BEATS_S, folder / "beats.csv")
    (folder / "recordings.csv").write_text(manifest, "utf-8")
    return Folder(folder)


def first(folder):
    return folder.load(folder.items()[0])


def test_it_is_named_after_its_folder(tmp_path, monkeypatch):
    (tmp_path / "ward 3").mkdir()
    lab(tmp_path / "ward 3", "")
    monkeypatch.chdir(tmp_path / "ward 3")
    for path in (".", "../ward 3/", "recordings.csv"):
        assert Folder(type(tmp_path)(path)).name == "ward 3"


@given(
    st.lists(
        st.sampled_from(["01", "NA", "1.0", "s", "nan", "=1+1", "Zoë"]), min_size=2, max_size=2
    ),
    st.sampled_from(",;\t"),
)
def test_subjects_stay_text(tmp_path_factory, subjects, mark):
    rows = [
        ["Subject", "RADAR", "beats"],
        [subjects[0], "a.csv", "beats.csv"],
        [subjects[1], "b.csv"],
    ]
    folder = lab(tmp_path_factory.mktemp("lab"), "\n".join(mark.join(row) for row in rows))
    assert [item.subject for item in folder.items()] == subjects


@pytest.mark.parametrize("start_s", [0, 500, 1.7e9])
def test_references_move_to_the_radars_clock_less_the_offset(tmp_path, start_s):
    header = "subject,radar,carrier_ghz,beats,ecg,fiducials,offset_ms\n"
    folder = lab(tmp_path, header + "x,a.csv,24,beats.csv,e.csv,f.csv,1000", start_s)
    plain_tables.write_waveform(Waveform(ECG_MV, 250, start_s), tmp_path / "e.csv", "ecg")
    plain_tables.write_fiducials({"AO": start_s + BEATS_S + 0.1}, tmp_path / "f.csv")
    recording = first(folder)
    assert recording.beats == pytest.approx(BEATS_S[1:] - 1)
    assert recording.fiducials["AO"] == pytest.approx(BEATS_S[1:] - 0.9)
    assert recording.ecg.start_s == 0 and np.array_equal(recording.ecg.values, ECG_MV[250:])
    assert recording.radar.carrier_hz == 24e9


def test_one_mat_file_gives_radar_and_ecg_and_beats_are_derived(tmp_path):
    echo = np.exp(0.1j * np.arange(200))
    savemat(tmp_path / "m.mat", {"x": echo.real, "y": echo.imag, "z": 1e3 * ECG_MV})
    header = "subject,radar,radar_channels,rate_hz,carrier_ghz,ecg,ecg_channel,ecg_rate_hz,ecg_unit"
    recording = first(lab(tmp_path, header + "\nx,m.mat,x;y,20,24,m.mat,z,250,uV"))
    assert recording.beats == pytest.approx(BEATS_S, abs=0.004)
    assert recording.ecg.values == pytest.approx(ECG_MV)


def test_one_stored_rate_is_not_taken_for_two_signals_of_different_lengths(tmp_path):
    savemat(tmp_path / "m.mat", {"iq": np.exp(0.1j * np.arange(200)), "ecg": ECG_MV, "fs": 20})
    header = "subject,radar,carrier_ghz,ecg,ecg_rate_hz\n"
    with pytest.raises(InputError, match=r"radar lasts 10\.0 s, but its reference lasts 125\.0 s"):
        first(lab(tmp_path, header + "x,m.mat,24,m.mat,"))
    recording = first(lab(tmp_path, header + "x,m.mat,24,m.mat,250"))
    assert (recording.radar.rate_hz, recording.ecg.rate_hz) == (20, 250)


def test_headings_and_units_as_people_type_them(tmp_path):
    text = "Subject ID,Radar file,Carrier,Beats file,Offset\nx,a.csv,24125 MHz,beats.csv,100 ms"
    recording = first(lab(tmp_path, text))
    assert recording.radar.carrier_hz == pytest.approx(24.125e9)
    assert recording.beats == pytest.approx(BEATS_S - 0.1)


def test_a_folder_is_real_unless_it_says_otherwise_and_never_both(tmp_path):
    text = "subject,radar,beats,tier\nx,a.csv,beats.csv,{}\ny,b.csv,beats.csv,{}"
    assert lab(tmp_path, text.format("", "")).tier == "real"
    assert lab(tmp_path, text.format("sim", "SIM")).tier == "sim"
    with pytest.raises(InputError, match="never pooled"):
        lab(tmp_path, text.format("sim", "")).items()


def test_a_reference_with_no_common_clock_is_said_to_have_none(tmp_path):
    savemat(tmp_path / "e.mat", {"ecg": ECG_MV, "fs": 250})
    folder = lab(tmp_path, "subject,radar,carrier_ghz,ecg\nx,a.csv,24,e.mat", start_s=500)
    with pytest.warns(InputWarning, match="shares no clock"):
        assert first(folder).ecg.start_s == 0


def test_a_reference_that_misses_the_radar_is_refused(tmp_path):
    folder = lab(tmp_path, "subject,radar,carrier_ghz,beats\nx,a.csv,24,beats.csv")
    plain_tables.write_times(3600 + BEATS_S, tmp_path / "beats.csv")
    with pytest.raises(InputError, match="and the radar from 0 to 10"):
        first(folder)


def test_a_workbook_with_windows_paths_lists_every_file_of_a_split_capture(tmp_path):
    (raw := tmp_path / "Raw").mkdir()
    data = encode(scene(), 2)
    parts = [write(raw, data[k * 50_000 :][:50_000], name=f"run_Raw_{k}.bin") for k in (0, 1)]
    plain_tables.write_times(np.array([0.1, 0.7]), tmp_path / "beats.csv")
    book = openpyxl.Workbook()
    for row in (["subject", "radar", "beats"], [7, r".\raw\RUN_Raw_0.bin", r"D:\study\beats.csv"]):
        book.active.append(row)
    book.save(tmp_path / "Recordings.xlsx")
    with pytest.warns(InputWarning, match="not on this machine"):
        (item,) = (folder := Folder(tmp_path)).items()
    assert item.subject == "7" and item.files == (*parts, raw / "run.cfg", tmp_path / "beats.csv")
    assert folder.load(item).radar.frames == 40


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("", "lists no recordings"),
        ("x,gone.csv,24,beats.csv", "line 2, column 'radar': 'gone.csv' is not there"),
        ("x,a.csv,24,beats.csv\ny,./a.csv,24,beats.csv", "same radar file"),
        ("x,a.csv,24,beats.csv\nX,b.csv,24,beats.csv", "only in case"),
        (",a.csv,24,beats.csv", "is no subject"),
        ("x,a.csv,24,", "no recording has a reference"),
        ("x,a.csv,,beats.csv", "carrier_ghz"),
        ("x,a.csv,24e9,beats.csv", "line 2: carrier_ghz is 2.4e"),
    ],
)
def test_a_faulty_manifest_is_refused_with_its_cause(tmp_path, rows, cause):
    with pytest.raises(InputError, match=cause):
        first(lab(tmp_path, f"subject,radar,carrier_ghz,beats\n{rows}"))


def test_a_rate_with_a_thousands_point_is_not_taken_for_a_few_hertz(tmp_path):
    with pytest.raises(InputError, match=r"'2\.000' may be in thousands"):
        lab(tmp_path, "subject;radar;beats;rate_hz\nx;a.csv;beats.csv;2.000").items()


def test_a_mistyped_column_is_pointed_out(tmp_path):
    with pytest.warns(InputWarning, match="Did you mean 'offset_s'"):
        lab(tmp_path, "subject,radar,beats,ofset_s,age\nx,a.csv,beats.csv,1,30").items()


@pytest.mark.parametrize(("name", "count", "rate_hz"), [("bgt60", 44, 36), ("ltr11", 6, 500)])
def test_real_folders(real_data, name, count, rate_hz):
    folder = Folder(real_data(name))
    recording = first(folder)
    assert len(folder.items()) == count and recording.radar.rate_hz == rate_hz
    assert 60 < 60 / np.median(np.diff(recording.beats)) < 100
