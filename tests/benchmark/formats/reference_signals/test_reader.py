import json
import pickle
import zlib

import edfio
import h5py
import numpy as np
import pytest
import wfdb
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import savemat

from benchmark.delineation.detection import r_peaks
from benchmark.errors import InputError
from benchmark.formats import limits
from benchmark.formats.notices import InputWarning
from benchmark.formats.reference_signals.leads import Choice
from benchmark.formats.reference_signals.reader import read_reference
from benchmark.formats.timeseries.mat import read_mat
from benchmark.formats.timeseries.reader import signal_files

pytestmark = pytest.mark.filterwarnings("error::benchmark.formats.notices.InputWarning")

WAVE_MV = np.sin(np.arange(500) / 9).round(3)
TIMES_S = np.arange(500) / 250
MILLIVOLTS = st.lists(st.integers(-2000, 2000), min_size=2, max_size=20).map(
    lambda microvolts: np.array([-900, 900, *microvolts]) / 1e3
)


def ecg_in(path, **choice):
    return read_reference(path, "ecg", Choice(**choice))[0]


def ecg_of(tmp_path_factory, lines):
    path = tmp_path_factory.mktemp("export") / "export.txt"
    path.write_text("\n".join(lines))
    return ecg_in(path)


def opensignals(codes, numbers):
    device = {"sampling rate": 100, "column": ["nSeq", "I1", "A1", "A2"], "device": "bitalino"}
    device |= {"label": ["A1", "A2"], "sensor": ["EDA", "ECG"], "resolution": [4, 1, 6, 10]}
    head = ["# OpenSignals Text File Format", f"# {json.dumps({'00': device})}", "# EndOfHeader"]
    return head + [f"{n % 16}\t1\t7\t{code}\t" for n, code in zip(numbers, codes, strict=True)]


@given(st.lists(st.integers(0, 1023), max_size=40), st.integers(0, 15))
def test_opensignals_codes_become_millivolts(tmp_path_factory, codes, first):
    codes = np.array([200, 800, *codes])
    ecg = ecg_of(tmp_path_factory, opensignals(codes, first + np.arange(len(codes))))
    assert ecg.rate_hz == 100
    assert ecg.values == pytest.approx((codes / 1024 - 0.5) * 3.3 / 1100 * 1000)


def test_a_skip_in_opensignals_sequence_numbers_is_a_gap(tmp_path_factory):
    numbers = np.delete(np.arange(200), [15, 16, 17])
    with pytest.warns(InputWarning):
        ecg = ecg_of(tmp_path_factory, opensignals(3 * numbers, numbers))
    assert np.flatnonzero(np.isnan(ecg.values)).tolist() == [15, 16, 17]


@given(MILLIVOLTS)
def test_polar_is_timed_by_the_sensor_and_not_the_phone(tmp_path_factory, values):
    lines = ["Phone timestamp;sensor timestamp [ns];timestamp [ms];ecg [uV]"]
    lines += [
        f"2022-04-25T11:39:{59 - k:02}.000;{6 * 10**17 + k * 7_812_500};0;{1e3 * v:.0f};"
        for k, v in enumerate(values)
    ]
    ecg = ecg_of(tmp_path_factory, lines)
    assert (ecg.rate_hz, ecg.start_s) == pytest.approx((128, 0), abs=0.01)
    assert ecg.values == pytest.approx(values)


@given(MILLIVOLTS, st.sampled_from(",\t"))
def test_shimmer_gives_limb_leads_and_unix_time(tmp_path_factory, values, mark):
    names = ["Timestamp_Unix_CAL", "ECG_LA-RA_24BIT_CAL", "ECG_LL-RA_24BIT_CAL", "Accel_LN_Z_CAL"]
    rows = [[f"S_9F46_{name}" for name in names], ["ms", "mV", "mV", "m/(s^2)"]]
    rows += [[f"{1.7e12 + 4 * k}", f"{v / 2}", f"{v}", "9.8"] for k, v in enumerate(values)]
    ecg = ecg_of(tmp_path_factory, [f'"sep={mark}"', *(mark.join(row) + mark for row in rows)])
    assert ecg.leads == ("lead_i", "lead_ii") and np.array_equal(ecg.main_lead, values)
    assert (ecg.rate_hz, ecg.start_s) == pytest.approx((250, 1.7e9), abs=0.05, rel=0)


@given(MILLIVOLTS, st.sampled_from(",\t"), st.booleans())
def test_biopac_counts_are_not_data(tmp_path_factory, values, mark, timed):
    lines = ["a.acq", "Recording on: x", "0.5 msec/sample", "2 channels"]
    lines += ["RSP100C", "Volts", "ECG100C", "Volts"]
    rows = [["sec", "CH1", "CH2"], ["", str(len(values)), str(len(values))]]
    rows += [[f"{k / 2000}", "3", f"{v / 1e3}"] for k, v in enumerate(values)]
    ecg = ecg_of(tmp_path_factory, lines + [mark.join(row[not timed :]) + mark for row in rows])
    assert ecg.rate_hz == 2000 and ecg.values == pytest.approx(values)


@pytest.mark.parametrize("counts", ["", ",500 samples,\n"])
def test_biopac_with_no_counts_or_with_the_student_labs(saved, counts):
    head = "a.acq\n4 msec/sample\n1 channels\nECG (.5 - 35 Hz)\nmV\nsec,CH2,\n"
    rows = "".join(f"{k / 250},{value},\n" for k, value in enumerate(WAVE_MV))
    assert ecg_in(saved(head + counts + rows)).values == pytest.approx(WAVE_MV)


def test_biopac_as_a_mat_file(tmp_path):
    variables = {"data": np.column_stack([2 * WAVE_MV, WAVE_MV / 1e3]), "isi": 0.5}
    variables |= {"isi_units": "ms", "labels": ["RSP100C", "ECG100C"], "units": ["mV", "Volts"]}
    savemat(tmp_path / "a.mat", variables)
    ecg = ecg_in(tmp_path / "a.mat")
    assert ecg.rate_hz == 2000 and ecg.values == pytest.approx(WAVE_MV)


def test_shimmer_with_formatted_times(saved):
    head = "S_B64E_TimestampSync_FormattedUnix_CAL\tS_B64E_ECG_LL-RA_24BIT_CAL\t\n"
    rows = "".join(f"2023/11/14 22:13:20.{4 * k:03}\t{k}\t\n" for k in range(9))
    ecg = ecg_in(saved(f"{head}yyyy/mm/dd hh:mm:ss.000\tmV\t\n{rows}"))
    assert (ecg.rate_hz, ecg.start_s, len(ecg.values)) == (250, 1.7e9, 9)


def test_wfdb_signals(tmp_path):
    signals = np.column_stack([1e3 * WAVE_MV, 50 * WAVE_MV])
    wfdb.wrsamp("r", 250, ["uV", "mg"], ["II", "SCG"], signals, fmt=["16"] * 2, write_dir=tmp_path)
    ecg = ecg_in(tmp_path / "r.dat")
    assert ecg.leads == ("lead_ii",) and ecg.main_lead == pytest.approx(WAVE_MV, abs=1e-4)
    scg, _ = read_reference(tmp_path / "r.hea", "scg", Choice())
    assert scg.values == pytest.approx(0.05 * 9.80665 * WAVE_MV, abs=1e-4)
    assert signal_files(tmp_path / "r.hea") == (tmp_path / "r.hea", tmp_path / "r.dat")


def test_edf_channels_keep_their_own_rates(tmp_path):
    signals = [
        edfio.EdfSignal(WAVE_MV[:50], 25, label="Resp"),
        edfio.EdfSignal(1e3 * WAVE_MV, 250, label="EKG", physical_dimension="uV"),
    ]
    edfio.Edf(signals).write(tmp_path / "a.edf")
    ecg = ecg_in(tmp_path / "a.edf")
    assert ecg.rate_hz == 250 and ecg.values == pytest.approx(WAVE_MV, abs=1e-4)


def test_a_mat_variable_can_be_named_and_its_rate_is_never_assumed(tmp_path):
    path = tmp_path / "a.mat"
    savemat(path, {"rec": {"chest": WAVE_MV / 1e3, "other": WAVE_MV}})
    with pytest.raises(InputError, match=r"rec\.chest.*\n.*ecg_channels"):
        ecg_in(path)
    with pytest.raises(InputError, match="ecg_rate_hz"):
        ecg_in(path, channels=("chest",))
    ecg = ecg_in(path, channels=("rec.chest",), rate_hz=125, unit="V")
    assert ecg.rate_hz == 125 and ecg.values == pytest.approx(WAVE_MV)


def test_a_stored_rate_is_the_signals_own_and_is_not_overruled(tmp_path):
    savemat(tmp_path / "a.mat", {"ecg": WAVE_MV, "fs": 2000, "fs_ecg": 500})
    assert ecg_in(tmp_path / "a.mat").rate_hz == 500
    with pytest.raises(InputError, match="its own rate is 500 Hz, but 250"):
        ecg_in(tmp_path / "a.mat", rate_hz=250)


@pytest.mark.parametrize(
    "variables",
    [
        {"ecg": {"data": WAVE_MV, "fs": 250}, "radar": {"iq": WAVE_MV, "fs": 50}},
        {"a": {"iq": WAVE_MV, "fs": 50}, "b": {"ecg": WAVE_MV, "fs": 250}, "c": {"fs": 9}},
        {"a": {"iq": WAVE_MV, "t": TIMES_S * 5}, "b": {"ecg": WAVE_MV, "t": TIMES_S}},
        {"iq": WAVE_MV, "t": TIMES_S * 5, "fs": 50, "ecg": WAVE_MV, "t_ecg": TIMES_S},
        {"ecg": WAVE_MV, "settings": {"fs_khz": 0.25}},
        {"ecg": np.column_stack([TIMES_S, WAVE_MV])},
    ],
)
def test_an_ecg_goes_by_its_own_clock_or_rate(tmp_path, variables):
    savemat(tmp_path / "a.mat", variables)
    ecg = ecg_in(tmp_path / "a.mat")
    assert ecg.rate_hz == 250 and ecg.values == pytest.approx(WAVE_MV)


def test_an_ecg_in_raw_codes_draws_a_warning_and_one_of_nans_an_error(saved):
    with pytest.warns(InputWarning, match="set ecg_unit"):
        ecg_in(saved("time_s,ecg\n0,100\n0.01,900\n"))
    with pytest.warns(InputWarning), pytest.raises(InputError, match="all NaN"):
        ecg_in(saved("time_s,ecg\n0,nan\n0.01,nan\n"))


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return open, (str(self.path), "w")


def test_nothing_is_unpickled(tmp_path):
    trap = Trap(tmp_path / "sprung")
    np.save(tmp_path / "a.npy", np.array([trap]))
    np.savez(tmp_path / "a.npz", ecg=np.array([trap]))
    for name in ("a.pkl", "b.npy", "b.npz"):
        (tmp_path / name).write_bytes(pickle.dumps(trap))
    for name in ("a.npy", "a.npz", "a.pkl", "b.npy", "b.npz"):
        with pytest.raises(InputError):
            ecg_in(tmp_path / name)
    assert not trap.path.exists()


@pytest.mark.parametrize("name", ["a.mat", "a.edf", "a.hea", "a.npz", "a.npy", "a.xlsx"])
def test_a_damaged_file_is_refused_by_name(saved, name):
    with pytest.raises(InputError, match=name):
        ecg_in(saved(zlib.compress(bytes(range(256)) * 9), name))


def test_a_mat_file_is_refused_by_its_unpacked_size(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "ARRAY_BYTES", 100_000)
    savemat(tmp_path / "5.mat", {"s": {"x": np.zeros(100_000)}}, do_compression=True)
    with h5py.File(tmp_path / "7.mat", "w") as file:
        file.create_dataset("x", (10**9,), "f8", chunks=True)
    for name in ("5.mat", "7.mat"):
        with pytest.raises(InputError, match="the limit is"):
            read_mat(tmp_path / name)


def test_a_real_opensignals_export(real_data):
    ecg = ecg_in(real_data("captures") / "opensignals-ecg/SampleECG.txt")
    assert (len(ecg.values), ecg.rate_hz) == (22_350, 1000)
    assert ecg.values[0] == pytest.approx(-0.0469, abs=1e-4)
    beats = r_peaks(ecg.values, ecg.rate_hz)
    assert len(beats) == 29 and beats[[0, -1]] == pytest.approx([0.669, 22.293], abs=0.002)
    assert 60 / np.diff(beats).mean() == pytest.approx(77.7, abs=0.05)
