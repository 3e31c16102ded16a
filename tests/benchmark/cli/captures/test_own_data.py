import json
from pathlib import Path

import numpy as np
import pytest

from benchmark.captures import fitting, sample
from benchmark.datasets.folder import Folder
from benchmark.formats.reference_signals import plain_tables
from benchmark.simulation import NORMAL, simulate
from tests.benchmark.formats.radars.infineon_files import infineon

PLUGIN = """
import numpy as np
from benchmark import Method, Needs

class Mine(Method):
    "Counts its training recordings."
    name = "mine"
    outside_data = "a textbook"
    output_needs = {"ecg": Needs(training=("ecg",)), "scg": Needs(rate_hz=5000)}

    def fit(self, recordings):
        self.count = len(recordings)

    def beats(self, radar):
        return np.array([1.0, 2.0])

    def beat_confidence(self, radar):
        return np.array([0.25, 0.5])

    def unreadable(self, radar):
        return np.array([[3.0, 4.5]])

    def ecg(self, radar):
        return np.full(radar.frames, float(self.count))

    def scg(self, radar):
        return np.zeros(radar.frames)
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("sample")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sample, "SUBJECTS", 3)
        sample.write_sample(path)
    return path


def test_the_samples_raw_capture_decodes_to_the_simulators_echo(folder):
    dataset = Folder(folder)
    raw, stored, _ = (dataset.load(item) for item in dataset.items())
    ideal = simulate(sample.FIRST_SEED, sample.DURATION_S, sample.RIG, NORMAL).radar
    for radar in (raw.radar, stored.radar):
        assert radar.ranges_m == pytest.approx(ideal.ranges_m)
        assert radar.antennas_m == pytest.approx(ideal.antennas_m)
    assert np.corrcoef(raw.radar.displacement(), ideal.displacement())[0, 1] > 0.99
    assert raw.references.present == ("ecg", "scg", "beats", "fiducials")
    assert dataset.tier == "sim"


def test_inspect_prints_json_alone_and_draws(cli, folder):
    status, output, _ = cli("inspect", folder / "capture.bin", "--json")
    found = json.loads(output)
    facts = [found[key] for key in ("frames", "antennas", "rate_hz", "duration_s", "lost_pct")]
    assert status == 0 and facts == [4000, 8, 200, 20, 0]
    assert found["range_m"] == pytest.approx(0.5, abs=0.1)
    assert Path(found["figure"]).read_bytes().startswith(b"\x89PNG")


def test_predict_trains_on_the_other_recordings_and_says_so(cli, folder):
    Path("mine.py").write_text(PLUGIN)
    arguments = ("--method", "mine.py", "--data", folder, "--out", "out")
    status, output, _ = cli("predict", folder / "capture.bin", *arguments)
    assert status == 0 and np.loadtxt("out/ecg.csv", delimiter=",", skiprows=1)[0, 1] == 2
    for words in (
        "2 recordings of 2 subjects",
        "a textbook",
        "not for diagnosis",
        "No scg: it needs",
    ):
        assert words in output
    assert Path("out/beats.csv").read_text() == "time_s,confidence\n1.0,0.25\n2.0,0.5\n"
    assert Path("out/unreadable.csv").read_text() == "start_s,end_s\n3.0,4.5\n"


def test_a_capture_is_known_by_its_folder_and_from_a_manifest_further_up(cli, tmp_path):
    for name, target in (("a", 6), ("b", 9)):
        Path("day", name).mkdir(parents=True)
        infineon(tmp_path / "day" / name, target=target)
    Path("beats.csv").write_text("time_s\n1\n2")
    rows = (f"{name},day/{name}/RadarIfxAvian_00/radar.npy,beats.csv,1\n" for name in "ab")
    Path("recordings.csv").write_text("subject,radar,beats,max_range_m\n" + "".join(rows))
    training_set = fitting.folder_training_set(tmp_path, "quick", Path("day/a"))
    assert [recording.subject for recording in training_set.recordings] == ["b"]
    assert json.loads(cli("inspect", "day/a", "--json")[1])["range_bins"] == 8


def test_a_faulty_manifest_is_not_passed_over_in_silence(cli):
    Path("a.csv").write_text("time_s,i,q\n0,1,2\n0.1,3,4")
    Path("recordings.csv").write_text("subject,radar,iq_order\nx,a.csv,qi\ny,gone.csv,qi")
    status, _, errors = cli("inspect", "a.csv")
    assert status == 0 and "no settings are taken" in errors and "gone.csv" in errors


def test_without_data_it_trains_on_the_simulator_and_a_fault_spares_the_rest(
    cli, folder, monkeypatch
):
    monkeypatch.setattr(fitting, "SIMULATED_SUBJECTS", 1)
    Path("faulty.py").write_text(PLUGIN.replace("np.array([1.0, 2.0])", "1 / 0"))
    status, output, errors = cli("predict", folder / "sim2_radar.npz", "--method", "faulty.py")
    assert status == 1 and "from the simulator" in output and "beats: ZeroDivisionError" in errors
    assert output.startswith("Failed: mine")
    assert Path("runs/predict/ecg.csv").exists() and not Path("runs/predict/beats.csv").exists()


def test_predict_does_not_overwrite_the_users_reference(cli, folder):
    Path("beats.csv").write_text("mine")
    status, _, errors = cli(
        "predict", folder / "capture.bin", "--method", "metronome", "--out", "."
    )
    assert status == 2 and "in the way" in errors and Path("beats.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("inspect", "gone.bin"), "gone.bin: there is no such file"),
        (("inspect", "nan.csv"), "every sample is NaN"),
        (("inspect", "nan.csv", "--lanes", "3"), "must be 2 or 4"),
        (("predict", "nan.csv", "--method", "oracle-mean-beat"), "must be given the truth"),
    ],
)
def test_bad_input_gets_one_message_and_status_2(cli, arguments, cause):
    Path("nan.csv").write_text("time_s,i,q\n0,nan,nan\n0.1,nan,nan\n")
    status, output, errors = cli(*arguments)
    assert (status, output, errors.count("error:")) == (2, "", 1) and cause in errors


def test_a_real_chest_capture(cli, real_data):
    path = real_data("captures") / "iwr6843-chest/adc_data.bin"
    found = json.loads(cli("inspect", path, "--json")[1])
    assert found["range_m"] == pytest.approx(0.70, abs=0.005)
    assert found["breathing_per_min"] == pytest.approx(15.2, abs=0.5)
    assert cli("predict", path, "--method", "phase-peaks")[0] == 0
    assert 15 < len(plain_tables.read_times(Path("runs/predict/beats.csv"))) < 35


def test_inspect_is_unsure_of_the_breathing_rate_when_many_frames_are_lost(cli):
    times_s = np.arange(1200) / 20
    echo = np.exp(2j * np.sin(2 * np.pi * 0.25 * times_s))
    for name, kept in (("whole.npz", 1), ("gappy.npz", times_s % 3 < 2)):
        np.savez(name, iq=echo * kept, rate_hz=20.0, carrier_hz=60e9)
    assert json.loads(cli("inspect", "whole.npz", "--json")[1])["breathing_sure"] is True
    _, output, errors = cli("inspect", "gappy.npz")
    [line] = [line for line in output.splitlines() if line.startswith("breathing")]
    assert line.endswith("(unsure)") and "too many frames are lost" in errors
