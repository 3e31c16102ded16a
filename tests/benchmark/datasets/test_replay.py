import io

import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat

from benchmark.datasets.replay import ReplayVhd, ao_is_steady
from benchmark.dsp.filters import bandpass, resample
from benchmark.errors import InputError
from benchmark.formats.reference_signals.vhd import find_patients, mark_files, read_patient
from benchmark.numerics.interpolation import sample_at
from benchmark.simulation.body.integration import integrate

R_PEAKS_S = np.arange(5.0, 18.0)
UNSTEADY = {f"CP-{n:02}" for n in (6, 24, 39, 41, 63)}
UNSTEADY |= {f"UP-{n:02}" for n in (1, 9, 10, 14, 17, 19, 28)}


def mat_bytes(variables):
    file = io.BytesIO()
    savemat(file, variables)
    return file.getvalue()


def write_marks(path, times_s, rate_hz):
    """As MATLAB stores durations: in a nameless variable that holds a second MAT stream."""
    cells = np.empty(3, object)
    cells[:] = [np.arange(9.0), 1000 * (times_s + 1 / rate_hz), 0.0]
    stream = np.frombuffer(bytes(8) + mat_bytes({"objects": cells})[128:], np.uint8)
    named, nameless = b"\x01\0\x01\0w\0\0\0", b"\x01" + bytes(7)
    path.write_bytes(mat_bytes({"w": stream}).replace(named, nameless))


def write_patient(root, name, rate_hz=256, ao_delay_s=0.0625, **signals):
    folder = root / "vhd" / "nested" / "MAT_Files"
    folder.mkdir(parents=True, exist_ok=True)
    times_s = np.arange(20 * rate_hz) / rate_hz
    spikes = 1.0 * (times_s % 1 == 0)
    columns = {f"{kind}_{axis}": 0 * times_s for kind in ("Accel_LN", "Gyro") for axis in "XYZ"}
    columns["Accel_LN_Z"] = 9.8 + 0.05 * np.sin(2 * np.pi * 12 * times_s)
    columns |= {
        "ECG_LARA_24BIT": spikes,
        "ECG_LLRA_24BIT": 3 * spikes,
        "ECG_LLLA_24BIT": 2 * spikes,
    }
    columns |= {stem: make(times_s) for stem, make in signals.items()}
    vectors = folder / f"{name}-Vectors.mat"
    savemat(vectors, {f"Shimmer_D0CD_{stem}_CAL1": v[:, None] for stem, v in columns.items()})
    write_marks(folder / f"{name}-ECG.mat", R_PEAKS_S, rate_hz)
    write_marks(folder / f"{name}-SCG.mat", R_PEAKS_S + ao_delay_s, rate_hz)
    return vectors


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setenv("PRECORDIA_DATA", str(tmp_path))
    return tmp_path


def load_only():
    dataset = ReplayVhd()
    (item,) = dataset.items()
    return dataset.load(item)


@pytest.mark.parametrize(("name", "rate_hz"), [("CP-70", 256), ("UP-21", 256), ("UP-22", 512)])
def test_the_marked_stretch_is_kept_and_marks_stay_on_their_samples(root, name, rate_hz):
    write_patient(root, name, rate_hz)
    recording = load_only()
    assert recording.radar.duration_s == pytest.approx(12 + 0.5 - 0.0625, abs=0.01)
    assert len(recording.beats) == 13
    np.testing.assert_allclose(sample_at(recording.ecg.main_lead, rate_hz, recording.beats), 3)
    np.testing.assert_allclose(recording.fiducials["AO"] - recording.beats, 0.0625)


@pytest.mark.parametrize(("name", "sign"), [("CP-38", -1), ("CP-39", 1), ("UP-01", 1)])
def test_reversed_y_axes_are_turned_back(root, name, sign):
    patient = read_patient(write_patient(root, name, Accel_LN_Y=np.ones_like, Gyro_Y=np.ones_like))
    assert patient.acceleration_m_s2[0, 1] == sign
    assert patient.rotation_rad_s[0, 1] == pytest.approx(sign * np.pi / 180)


def test_a_dead_lead_and_the_one_computed_from_it_are_left_out(root):
    write_patient(root, "UP-05", ECG_LLRA_24BIT=np.zeros_like)
    assert load_only().ecg.leads == ("lead_i",)


@pytest.mark.parametrize("stem", ["Accel_LN_X", "Accel_LN_Y", "Gyro_X", "Gyro_Y"])
def test_other_axes_and_rotation_reach_the_radar_but_not_the_reference(root, stem):
    write_patient(root, "CP-50")
    plain = load_only()
    write_patient(root, "CP-50", **{stem: lambda t: 0.5 * np.sin(2 * np.pi * 7 * t)})
    mixed = load_only()
    np.testing.assert_array_equal(plain.scg.values, mixed.scg.values)
    change = bandpass(mixed.radar.profiles - plain.radar.profiles, 250, 4, 12)
    assert np.abs(change).std(axis=0).max() > 1e-3


def test_a_patient_without_usable_ao_marks_keeps_the_other_references(root):
    vectors = write_patient(root, "CP-50", ao_delay_s=0.25)
    assert load_only().references.present == ("ecg", "scg", "beats")
    mark_files(vectors)[1].unlink()
    assert load_only().references.present == ("ecg", "scg", "beats")


def test_ao_marks_that_hop_between_two_peaks_are_unsteady():
    hops_s = np.resize([0.04, 0.09], len(R_PEAKS_S))
    assert not ao_is_steady(R_PEAKS_S, R_PEAKS_S + hops_s)
    assert ao_is_steady(R_PEAKS_S, np.delete(R_PEAKS_S + 0.04, 3))


def test_missing_and_damaged_files_are_named(root):
    with pytest.raises(InputError, match=r"vhd holds no file.*\n.*PRECORDIA_DATA"):
        ReplayVhd().items()
    vectors = write_patient(root, "CP-50")
    mark_files(vectors)[0].unlink()
    with pytest.raises(InputError, match=r"CP-50-ECG\.mat"):
        load_only()
    vectors.write_bytes(vectors.read_bytes()[:999])
    with pytest.raises(InputError, match=r"CP-50-Vectors\.mat cannot be read"):
        load_only()


@pytest.mark.parametrize("frequency_hz", [1, 3, 35])
def test_integration_keeps_amplitude_and_phase_from_the_heart_rate_to_the_valves(frequency_hz):
    turn = 2 * np.pi * frequency_hz
    motion = integrate(9.8 + np.cos(turn * np.arange(5121) / 256)[:, None], 256, times=2)[:, 0]
    expected = -np.cos(turn * np.arange(len(motion)) / 500) / turn**2
    assert np.abs(motion - expected)[4000:-4000].max() < 0.01 / turn**2


def test_integration_drops_the_tilt_of_breathing():
    turn = 2 * np.pi * 0.4
    motion = integrate(np.cos(turn * np.arange(5121) / 256)[:, None], 256, times=2)[:, 0]
    assert np.abs(motion)[4000:-4000].max() < 0.01 / turn**2


def test_real_marks_rates_and_unsteady_patients_are_the_known_ones(real_data):
    folder = real_data("vhd")
    if not (folder / "expected_marks.csv").exists():
        pytest.skip("needs vhd/expected_marks.csv")
    expected = pd.read_csv(folder / "expected_marks.csv", index_col="patient")
    summary = pd.read_excel(folder / "Summary_Pub_Deidentified.xlsx", index_col="Patient ID")
    files = find_patients(folder)
    for name, row in expected.iterrows():
        patient = read_patient(files[name])
        r_peaks_s, ao_s = patient.r_peaks_s, patient.ao_s
        assert (len(r_peaks_s), len(ao_s)) == (row.r_peaks, row.ao_marks)
        assert (r_peaks_s[0], ao_s[0]) == pytest.approx((row.first_r_s, row.first_ao_s), abs=1e-4)
        assert patient.rate_hz == pytest.approx(summary.loc[name, "Sampling rate(Hz)"], rel=0.001)
        assert ao_is_steady(r_peaks_s, ao_s) == (name not in UNSTEADY)


def test_a_real_patients_radar_resembles_the_scg_without_being_it(real_data):
    real_data("vhd/MAT_Files/CP-07-Vectors.mat")
    dataset = ReplayVhd("quick")
    recording = dataset.load(next(item for item in dataset.items() if item.name == "CP-07"))
    scg = bandpass(resample(recording.scg.values, 256, 250), 250, 5, 25)
    seen = bandpass(-np.gradient(np.gradient(recording.radar.displacement())), 250, 5, 25)
    assert recording.radar.duration_s == 40
    assert 0.2 < np.corrcoef(scg, seen)[0, 1] < 0.98
