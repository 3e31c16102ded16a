import json
from pathlib import Path

import numpy as np
import pytest

from benchmark.captures import blocks
from benchmark.formats.reference_signals import plain_tables

RATE_HZ = 30.0

PLUGIN = """
import numpy as np
from benchmark import Method, Waveform

class Mine(Method):
    "Marks the radar's pulses, and cannot read where the echo is weak."
    name = "mine"
    late_s: float = 0.0

    def beats(self, radar):
        return radar.times_s[radar.profiles[:, 0, 0].imag > 0.5] + self.late_s

    def beat_confidence(self, radar):
        return np.full(len(self.beats(radar)), 0.5)

    def ecg(self, radar):
        times_s = np.arange(int(radar.duration_s * 70)) / 70
        return Waveform(np.interp(times_s, radar.times_s, radar.profiles[:, 0, 0].real), 70.0)

    def unreadable(self, radar):
        weak = radar.profiles[:, 0, 0].real < 1
        edges = np.flatnonzero(np.diff(weak, prepend=False, append=False))
        return edges.reshape(-1, 2) / radar.rate_hz
"""

CALIBRATING = """
    def calibrate(self, recording):
        beats = len(recording.beats)
        self.report("calibration", f"{recording.radar.duration_s:g} s, {beats} beats")
"""


def write_capture(duration_s, weak_s=(0, 0)):
    """I is 2 plus the time, or 0.5 where weak; Q has a pulse every 0.8 s from 0.4 s on."""
    frames = np.arange(round(duration_s * RATE_HZ))
    times_s = frames / RATE_HZ
    i = np.where((times_s >= weak_s[0]) & (times_s < weak_s[1]), 0.5, 2 + times_s)
    q = 1.0 * (frames % 24 == 12)
    plain_tables.write_columns(Path("a.csv"), ["time_s", "i", "q"], [times_s, i, q])
    Path("mine.py").write_text(PLUGIN)
    return times_s[frames % 24 == 12]


def predict(cli, *arguments, method="mine.py"):
    return cli(
        "predict", "a.csv", "--carrier-ghz", 24, "--method", method, "--out", "o", *arguments
    )


def test_blocks_join_into_what_one_pass_gives(cli, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_S", 13.0)
    monkeypatch.setattr(blocks, "MARGIN_S", 2.1)
    beats = write_capture(50)
    assert predict(cli)[0] == 0
    assert plain_tables.read_times(Path("o/beats.csv")) == pytest.approx(beats, abs=1e-4)
    times_s, ecg = np.loadtxt("o/ecg.csv", delimiter=",", skiprows=1).T
    assert np.diff(times_s) == pytest.approx(1 / 70, abs=1e-6) and times_s[-1] > 49.9
    assert ecg[:-3] == pytest.approx(2 + times_s[:-3], abs=1e-3)


@pytest.mark.parametrize("block_s", [13.0, 600.0])
def test_nothing_is_written_for_an_unreadable_stretch(cli, monkeypatch, block_s):
    monkeypatch.setattr(blocks, "BLOCK_S", block_s)
    beats = write_capture(50, weak_s=(29.3, 31.3))
    assert predict(cli)[0] == 0
    kept = beats[(beats < 29.3) | (beats > 31.3)]
    assert plain_tables.read_times(Path("o/beats.csv")) == pytest.approx(kept, abs=1e-4)
    times_s, ecg = np.loadtxt("o/ecg.csv", delimiter=",", skiprows=1).T
    assert times_s[np.isnan(ecg)][[0, -1]] == pytest.approx([29.3, 31.3], abs=0.02)
    assert np.loadtxt("o/unreadable.csv", delimiter=",", skiprows=1) == pytest.approx([29.3, 31.3])
    # The 2.4 s from the last beat before the gap to the first after it is no interval.
    assert np.loadtxt("o/heart_rate.csv", skiprows=1) == pytest.approx(75, abs=0.01)


def test_a_wholly_unreadable_capture_gives_no_beats_rate_or_ecg(cli):
    write_capture(20, weak_s=(0, 20))
    status, output, _ = predict(cli)
    record = json.loads(Path("o/prediction.json").read_text())
    assert status == 0 and "0 beats" in output and "bpm" not in output
    assert output.startswith("Heart not readable: mine could read 0 %")
    assert not {"heart_rate.csv", "ecg.csv", "kubios_rr.txt", "beats.qrs"} & set(record["files"])
    assert Path("o/intervals.csv").read_text() == "time_s,interval_ms\n"
    assert Path("o/hrv.csv").read_text().splitlines()[1:] == ["0.0,20.0,,,0.0"]
    assert record["heart_rate_bpm"] is None
    assert Path("o/beats.csv").read_text() == "time_s,confidence\n"


def test_a_method_without_calibration_has_its_delay_fitted(cli):
    beats = write_capture(60)
    plain_tables.write_times(beats[(beats > 10) & (beats < 40)] + 100, Path("marks.csv"))
    arguments = ("--calibrate", "marks.csv", "--offset-s", 100)
    status, output, _ = predict(cli, *arguments, method="mine.py[late_s=0.1]")
    assert status == 0 and "Calibrated on 10 to 40 s" in output and "only its delay" in output
    assert plain_tables.read_times(Path("o/beats.csv")) == pytest.approx(beats, abs=0.005)
    assert json.loads(Path("o/prediction.json").read_text())["calibrated_s"] == [10, 40]


def test_calibrate_is_given_the_stretch_that_an_ecg_covers(cli):
    beats = write_capture(60)
    Path("mine.py").write_text(PLUGIN + CALIBRATING)
    times_s = np.arange(0, 20, 0.004)
    ecg = np.exp(-0.5 * ((times_s[:, None] - beats) / 0.012) ** 2).sum(axis=1)
    ecg += np.random.default_rng(0).normal(0, 0.005, len(ecg))
    plain_tables.write_columns(Path("ecg.csv"), ["time_s", "ecg_mv"], [times_s, ecg])
    status, output, _ = predict(cli, "--calibrate", "ecg.csv")
    assert status == 0 and "20 s, 25 beats" in output
    assert "shape is remembered from calibration" in output


@pytest.mark.parametrize(
    ("text", "arguments", "cause"),
    [
        ("time_s\n1\n2\n3\n", (), "covers 2.0 s of the capture"),
        ("name,age\nx,1\n", (), "neither an ECG nor beats"),
        ("time_s\n1\n2\n3\n", ("--offset-s", "soon"), "must be a number of seconds or auto"),
        ("time_s\n1\n2\n3\n", ("--device", "tpu"), "tpu"),
    ],
)
def test_an_unusable_calibration_is_refused_and_nothing_is_written(cli, text, arguments, cause):
    write_capture(20)
    Path("reference.csv").write_text(text)
    status, _, errors = predict(cli, "--calibrate", "reference.csv", *arguments)
    assert status == 2 and cause in errors and not Path("o").exists()


def test_an_output_that_a_subclass_withdraws_is_not_asked_for(cli):
    write_capture(10)
    Path("mine.py").write_text(f"{PLUGIN}\n    ecg = None\n")
    assert predict(cli)[0] == 0
    assert (Path("o/beats.csv").exists(), Path("o/ecg.csv").exists()) == (True, False)


def test_only_the_chosen_outputs_are_computed_and_written(cli):
    write_capture(20)
    Path("mine.py").write_text(f"{PLUGIN}\n    def ecg(self, radar): 1 / 0\n")
    status, output, _ = predict(cli, "--outputs", "hrv,Beats", "--outputs", "scg")
    written = sorted(path.name for path in Path("o").glob("[!.]*"))
    assert status == 0 and "No scg: it does not offer" in output
    assert written == ["beats.csv", "hrv.csv", "prediction.json", "unreadable.csv"]
    assert "Did you mean 'kubios'?" in predict(cli, "--outputs", "kubois")[2]
    assert "Give 10 s or more" in predict(cli, "--hrv-window-s", "nan")[2]


@pytest.mark.parametrize(("scale", "first"), [(1 / 7, "0.286"), (1e-6 / 7, "2.86e-07")])
def test_a_waveform_keeps_three_digits_whatever_its_size(cli, scale, first):
    write_capture(4)
    body = f"{PLUGIN}\n    def ecg(self, radar): return {scale} * radar.profiles[:, 0, 0].real\n"
    Path("mine.py").write_text(body)
    assert predict(cli, "--outputs", "ecg")[0] == 0
    assert Path("o/ecg.csv").read_text().splitlines()[1] == f"0.0,{first}"


def test_the_verdict_comes_first_and_is_about_the_method_alone(cli):
    write_capture(50, weak_s=(10, 30))
    Path("mine.py").write_text(f"{PLUGIN}\n    outside_data = 'A textbook.'\n")
    _, output, errors = predict(cli, "--outputs", "beats")
    assert output.startswith("Heart partly readable: mine could read 60 % of the capture")
    assert "Neither a pause nor an unreadable stretch is a diagnosis." in output
    assert not any(words in output + errors for words in ("may well be wrong", "SCG", "textbook"))
    assert "A textbook." in json.loads(Path("o/prediction.json").read_text())["training"]
