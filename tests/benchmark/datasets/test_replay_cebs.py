import numpy as np
import pytest
import wfdb

from benchmark.datasets.replay_cebs import ReplayCebs
from benchmark.dsp.filters import bandpass, resample
from benchmark.errors import InputError
from benchmark.numerics.interpolation import sample_at
from benchmark.simulation import simulate_heart

RATE_HZ = 5000

pytestmark = pytest.mark.filterwarnings("ignore:The inplace keyword")  # wfdb's use of pandas


@pytest.fixture(scope="module")
def heart():
    return simulate_heart(11, 12)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("PRECORDIA_DATA", str(tmp_path))
    (tmp_path / "cebsdb" / "files").mkdir(parents=True)
    return tmp_path / "cebsdb" / "files"


def write_record(folder, name, heart, channels=("I", "II", "RESP", "SCG")):
    """As published: four channels in mV, a missing sample, and each beat marked on two leads."""
    columns = np.c_[heart.ecg.values[:, :2], heart.lung_volume, 70 * heart.scg.values]
    signals = resample(columns, 500, RATE_HZ)
    signals[1234, 3] = np.nan
    wfdb.wrsamp(
        name, RATE_HZ, ["mV"] * 4, list(channels), signals, fmt=["16"] * 4, write_dir=folder
    )
    marks = np.round(heart.beats[:, None] * RATE_HZ + [-20, 0]).astype(int).ravel()
    leads = np.resize([0, 1], len(marks))
    wfdb.wrann(name, "atr", marks, ["N"] * len(marks), chan=leads, write_dir=folder)


def test_copied_records_are_left_out_and_a_person_is_one_subject(folder):
    for name in ("b001", "b002", "m001", "p001", "p002"):
        for suffix in (".hea", ".dat", ".atr"):
            (folder / f"{name}{suffix}").touch()
    found = [(item.name, item.subject) for item in ReplayCebs().items()]
    assert found == [("b001", "001"), ("m001", "001"), ("p001", "001"), ("p002", "002")]


def test_a_record_gives_single_marks_its_own_signals_and_a_radar_that_follows_them(folder, heart):
    write_record(folder, "m001", heart)
    dataset = ReplayCebs()
    recording = dataset.load(dataset.items()[0])
    np.testing.assert_allclose(recording.beats, heart.beats, atol=1 / RATE_HZ)
    assert np.corrcoef(recording.ecg.values[:, 2], heart.ecg.values[:, 2])[0, 1] > 0.999
    assert np.corrcoef(recording.scg.values, heart.scg.values)[0, 1] > 0.999
    assert 0.1 < np.ptp(recording.scg.values[500:1000]) < 0.25
    assert recording.fiducials is None

    outward_m = -recording.radar.displacement()
    lungs = sample_at(heart.lung_volume, 500, recording.radar.times_s)
    assert np.corrcoef(outward_m, lungs)[0, 1] > 0.8
    pair = (np.gradient(np.gradient(outward_m)), heart.scg.values[::2])
    assert np.corrcoef([bandpass(values, 250, 5, 25) for values in pair])[0, 1] > 0.3


def test_what_is_wrong_with_a_folder_is_named(folder, heart):
    dataset = ReplayCebs()
    with pytest.raises(InputError, match="cebsdb holds no record"):
        dataset.items()
    write_record(folder, "p003", heart, channels=("I", "II", "RESP", "PPG"))
    with pytest.raises(InputError, match=r"p003\.hea has no channel SCG"):
        dataset.load(dataset.items()[0])
    (folder / "p003.dat").write_bytes(bytes(100))
    with pytest.raises(InputError, match=r"p003\.hea cannot be read"):
        dataset.load(dataset.items()[0])
    (folder / "p003.atr").unlink()
    with pytest.raises(InputError, match=r"p003\.atr is missing"):
        dataset.items()
