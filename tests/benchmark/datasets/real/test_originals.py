"""The loaders of pinned files: on small files pinned here, and on the originals if present."""

import hashlib
import io
from datetime import timedelta

import numpy as np
import pytest

from benchmark.datasets.folder import Folder
from benchmark.datasets.real import small_real
from benchmark.datasets.real.held_out import HELD_OUT
from benchmark.datasets.real.iwr1443 import CLOCKS, Iwr1443, Iwr1443Obstacle
from benchmark.datasets.real.small_real import Bgt60, Ltr11
from benchmark.datasets.real.vsd import Vsd
from benchmark.downloads import pinned
from benchmark.dsp.filters import resample
from benchmark.errors import InputError
from benchmark.plugins.discovery import find_datasets
from benchmark.runner.caching.fingerprint import fingerprint
from benchmark.simulation import EASY, simulate_heart

START_S = 1_746_000_000


@pytest.fixture
def pin(tmp_path, monkeypatch):
    """Writes `{recording: {path: content}}` into a folder, as all that a dataset has."""
    monkeypatch.setenv("PRECORDIA_DATA", str(tmp_path))
    monkeypatch.setattr(pinned, "CHECKSUMS", tmp_path)

    def write(dataset, folder, recordings):
        rows = ["recording\tpath\tbytes\tsha256"]
        for name, files in recordings.items():
            for path, content in files.items():
                (tmp_path / folder / path).parent.mkdir(parents=True, exist_ok=True)
                (tmp_path / folder / path).write_bytes(content)
                rows += [f"{name}\t{path}\t{len(content)}\t{hashlib.sha256(content).hexdigest()}"]
        (tmp_path / f"{dataset}.tsv").write_text("\n".join(rows))
        return tmp_path / folder

    return write


def table(header, *columns):
    rows = (",".join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows]).encode()


def log(frames, rate_hz):
    header = "Timestamp,heartRateEst_FFT,unwrapPhasePeak_mm"
    return table(header, START_S + frames / rate_hz, 0 * frames + 77, np.sin(frames / 20))


def npy(value):
    np.save(file := io.BytesIO(), np.array(value, object))
    return file.getvalue()


def pin_bgt60(pin, stored):
    files = {"record3/1.npy": npy(stored), "record3/1.csv": b"t_s,voltage\n0.5,3\n1.5,3\n2.1,3\n"}
    return pin("bgt60", "bgt60-source", {"00_radar.csv": files})


def pin_vsd(pin):
    profiles = b"rangeBinInde\n" + b'"[1, 2, 3, 4]"\n' * 40
    files = {"p01/Range_bins_0.csv": profiles, "p01/0.csv": log(np.arange(40), 20)}
    return pin("vsd", "vsd", {"p01/0": files | {"p01/0.txt": b"84"}})


def test_iwr1443_puts_the_beats_on_the_radars_clock_and_marks_lost_frames(pin):
    heart = simulate_heart(10_000, 30, EASY)
    volts = resample(heart.ecg.main_lead, heart.ecg.rate_hz, 125) / 1000
    ecg = table("timestamp,value", START_S - 2 + np.arange(len(volts)) / 125, volts)
    files = {"radar.csv": log(np.r_[0:500, 501:1000, 1025:1250], 50), "attys.csv": ecg}
    pin("iwr1443", "iwr1443", {"subject02": files})
    dataset = Iwr1443()
    recording = dataset.load(item := dataset.items()[0])
    beats = (1 + 650e-6) * (heart.beats - 2) + 0.88
    assert recording.beats == pytest.approx(beats[(beats > 0) & (beats < 25)], abs=0.006)
    assert recording.ecg.values.max() == pytest.approx(1000 * volts.max(), rel=0.1)
    assert (recording.radar.duration_s, recording.clock) == (25, "fitted")
    assert np.flatnonzero(recording.radar.lost()).tolist() == [500, *range(1000, 1025)]
    assert (recording.heart_rate_bpm, dataset.on_chip_rate_bpm(item)) == (None, 77)


def test_the_stress_cases_are_apart_and_nobody_is_trained_on_and_tested(pin):
    names = ("subject03", "obstacle", "behind-obstacle", "empty-room")
    pin("iwr1443", "iwr1443", {name: {f"{name}.csv": log(np.arange(99), 50)} for name in names})
    assert [item.name for item in Iwr1443().items()] == ["subject03", "obstacle"]
    behind, empty = Iwr1443().stress_cases()
    assert Iwr1443().load(empty).references.present == ()
    assert Iwr1443Obstacle().items()[1:] == [behind]
    (fold,) = Iwr1443Obstacle().folds(["obstacle", "subject03"], seed=0)
    assert (fold.training, fold.test) == (("subject03",), ("obstacle",))


def test_vsd_has_the_typed_rate_and_ignores_other_people(pin):
    folder = pin_vsd(pin)
    (folder / "p04").mkdir()
    (folder / "p04/Range_bins_0.csv").write_text("someone else's")
    (item,) = Vsd().items()
    recording = Vsd().load(item)
    assert (recording.subject, recording.heart_rate_bpm) == ("p01", 84)
    assert recording.radar.profiles[0, 0].tolist() == [1 + 2j, 3 + 4j]
    assert Vsd().on_chip_rate_bpm(item) == 77


@pytest.mark.parametrize(
    ("content", "fault"),
    [(None, "missing"), (b"8", "cut short"), (b"85", "changed"), (b"84\n", "changed")],
)
def test_a_file_that_is_not_the_original_is_named_with_the_command(pin, content, fault):
    path = pin_vsd(pin) / "p01/0.txt"
    path.unlink() if content is None else path.write_bytes(content)
    with pytest.raises(InputError, match=rf"0\.txt: .*{fault}.*\n.*data fetch vsd"):
        Vsd().load(Vsd().items()[0])


def test_bgt60_drops_beats_past_the_radars_end(pin):
    pin_bgt60(pin, {"z_tau": np.full(72, 0.5 + 2j, np.complex64), "ratio": np.float64(3)})
    recording = Bgt60().load(Bgt60().items()[0])
    assert (recording.subject, recording.beats.tolist()) == ("series-b", [0.5, 1.5])
    assert recording.radar.echo()[0] == 0.5 + 2j


def test_a_pickle_may_build_only_arrays(pin):
    pin_bgt60(pin, {"z_tau": timedelta(1)})
    with pytest.raises(InputError, match=r"1\.npy: its pickle calls datetime\.timedelta"):
        Bgt60().load(Bgt60().items()[0])


def test_a_changed_pickle_is_not_opened(pin, monkeypatch):
    path = pin_bgt60(pin, {"z_tau": np.ones(72)}) / "record3/1.npy"
    path.write_bytes(npy({"z_tau": np.zeros(72)}))
    monkeypatch.setattr(small_real, "unpickle_arrays", lambda *_: pytest.fail("it was opened"))
    with pytest.raises(InputError, match=r"1\.npy: it has been changed"):
        Bgt60().load(Bgt60().items()[0])


def test_a_prepared_folder_is_read_only_without_the_originals(pin, tmp_path):
    source = pin_bgt60(pin, {"z_tau": np.ones(72)})
    (prepared := tmp_path / "bgt60").mkdir()
    (prepared / "recordings.csv").write_text("subject,radar,carrier_ghz,beats\nmine,r.csv,60,b.csv")
    times_s = np.arange(108) / 36
    (prepared / "r.csv").write_bytes(table("time_s,i,q", times_s, np.cos(times_s), np.sin(times_s)))
    (prepared / "b.csv").write_text("time_s\n0.4\n1.2\n2.0\n")
    assert Bgt60().items()[0].subject == "series-b"
    source.rename(tmp_path / "elsewhere")
    assert Bgt60().load(Bgt60().items()[0]).beats.tolist() == [0.4, 1.2, 2.0]


def test_the_pins_hold_the_people_that_the_rest_of_the_project_names():
    assert {*CLOCKS, "empty-room"} == set(pinned.pinned_recordings("iwr1443"))
    assert set(HELD_OUT["iwr1443"]) < set(CLOCKS)
    people = {name.split("/")[0] for name in pinned.pinned_recordings("vsd")}
    assert len(people) == 24
    assert set(HELD_OUT["vsd"]) < people


def test_every_real_dataset_states_its_terms_and_shows_signals_only_under_an_open_licence():
    real = [dataset for dataset in find_datasets().values() if dataset.tier == "real"]
    assert len(real) >= 9
    for dataset in real:
        assert dataset.credit
        assert dataset.licence
        assert dataset.traces == (dataset.licence in ("CC BY 4.0", "Apache-2.0"))


@pytest.mark.parametrize("dataset", [Bgt60, Ltr11])
def test_the_originals_give_the_recordings_of_the_prepared_folder(real_data, dataset):
    real_data(dataset.source.folder_name)
    sources = (dataset(), Folder(real_data(dataset.name)))
    original, prepared = (
        [(i.subject, i.name, fingerprint(source.load(i), "real")) for i in source.items()]
        for source in sources
    )
    assert original == prepared


def test_a_real_chest_vibrates_at_the_fitted_beat_times(real_data):
    real_data("iwr1443")
    dataset = Iwr1443()
    recording = dataset.load(next(item for item in dataset.items() if item.name == "subject07"))
    radar, lags_s = recording.radar, np.arange(0, 0.5, 0.02)
    acceleration = np.gradient(np.gradient(radar.displacement()))
    early, late = (
        np.median(np.interp(beats[:, None] + lags_s, radar.times_s, acceleration), axis=0)
        for beats in np.array_split(recording.beats, 2)
    )
    # Without the drift of 350 ppm, the two halves would lie 75 ms apart.
    assert np.corrcoef(early, late)[0, 1] > 0.5


@pytest.mark.parametrize(
    ("name", "lost"), [("subject01", 0), ("subject02", 21), ("subject03", 4), ("subject07", 0)]
)
def test_the_real_iwr1443_loses_the_frames_that_its_range_bin_cycle_lacks(real_data, name, lost):
    """The demo changes its range bin only every 128 frames, which counts them independently.

    The host's clock of `subject01` steps by a few milliseconds, which is no lost frame.
    """
    real_data("iwr1443")
    item = next(item for item in Iwr1443().items() if item.name == name)
    missing = Iwr1443().load(item).radar.lost()
    bins = np.loadtxt(item.files[0], delimiter=",", skiprows=1, usecols=9) % 2**16
    changes = np.flatnonzero(~missing)[1:][np.diff(bins) != 0]
    assert (missing.sum(), len(set(changes % 128))) == (lost, 1)
