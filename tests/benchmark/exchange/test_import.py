import csv
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmark import Radar
from benchmark.exchange.export import export
from benchmark.exchange.scoring import import_predictions
from benchmark.formats.notices import InputWarning
from benchmark.formats.reference_signals.plain_tables import write_times
from benchmark.system.locations import PROJECT_ROOT
from leaderboard.entries.store import read_entry
from leaderboard.standings.boards import board_key
from tests.toy import ECHO_DELAY_S, Toy, by_name, run_toy, write_plugin

pytestmark = pytest.mark.usefixtures("only_controls", "toy_by_name")

METHOD = """
class Swell(Method):
    name = "swell"
    def beats(self, radar):
        return 0.1 + radar.times_s[np.abs(radar.profiles[:, 0, 0]) > 1.97]
    def ecg(self, radar):
        return np.abs(radar.profiles[:, 0, 0]).astype(float)
    def offset(self, radar, ecg):
        return float(ecg.main_lead[:40].mean())
"""


@pytest.fixture
def toy_by_name(monkeypatch):
    known = {"toy": lambda profile: Toy()}
    monkeypatch.setattr("benchmark.runner.planning.plan.find_datasets", lambda: known)
    monkeypatch.setattr("benchmark.publishing.verify.find_datasets", lambda: known)


@pytest.fixture
def exported(tmp_path):
    """With the true beats, as late as the echo, for predictions."""
    export(Toy(), folder := tmp_path / "exported")
    for item in Toy().items():
        (folder / "predictions" / item.name).mkdir(parents=True)
        beats = Toy().load(item).beats + ECHO_DELAY_S
        write_times(beats, folder / "predictions" / item.name / "beats.csv")
    return folder


def write_table(path, header, *columns):
    np.savetxt(path, np.column_stack(columns), "%.17g", ",", header=header, comments="")


def test_predictions_from_the_exported_files_score_as_the_method_does(exported, tmp_path):
    for row in csv.DictReader((exported / "recordings.csv").read_text().splitlines()):
        radar, folder = (
            np.load(exported / row["radar"]),
            exported / "predictions" / row["recording"],
        )
        swell = np.abs(radar["profiles"][:, 0, 0])
        times_s = np.arange(len(swell)) / radar["rate_hz"]
        write_table(folder / "beats.csv", "time_s", 0.1 + times_s[swell > 1.97])
        write_table(folder / "ecg.csv", "time_s,ecg", times_s, swell)
        ecg = np.load(exported / "inputs" / row["recording"] / "sync-1.npz")["values"]
        write_table(folder / "sync.csv", "offset_s", [ecg[:40, 0].mean()])
    imported = import_predictions(exported, "outside", jobs=1)
    ran = run_toy(tmp_path, [write_plugin(tmp_path, METHOD)])
    assert not imported.faults and not imported.notes
    for task in ("beats", "rate", "ecg", "sync"):
        ours, theirs = by_name(imported.run, task)["outside"], by_name(ran, task)["swell"]
        assert ours.scores and (ours.subjects, ours.scores) == (theirs.subjects, theirs.scores)
        assert ours.swapped == (() if task == "sync" else theirs.swapped)
        assert board_key(ours) == board_key(theirs)
        assert (ours.scored_from, theirs.scored_from) == ("predictions", "method")
    assert "metronome" in by_name(imported.run)


def test_a_folds_own_predictions_set_its_delay(exported):
    for item in Toy().items()[:2]:
        (folder := exported / "predictions" / item.name / "fold-1").mkdir()
        write_times(Toy().load(item).beats + 0.25, folder / "beats.csv")
    entry = by_name(import_predictions(exported, "outside", jobs=1).run)["outside"]
    assert entry.reports["delay_ms"] == pytest.approx(250, abs=1)


def test_a_confidence_stays_with_its_beat_in_any_order_of_rows(exported):
    def error_coverage(order):
        for item in Toy().items():
            beats = Toy().load(item).beats + ECHO_DELAY_S
            late_s = 0.05 * (np.arange(len(beats)) == 3)
            path = exported / "predictions" / item.name / "beats.csv"
            write_table(path, "time_s,confidence", (beats + late_s)[order], 1 - late_s[order])
        imported = import_predictions(exported, "outside", jobs=1)
        return by_name(imported.run)["outside"].samples.error_coverage

    with pytest.warns(InputWarning, match="were sorted"):
        backwards = error_coverage(slice(None, None, -1))
    assert backwards is not None and backwards == error_coverage(slice(None))


def test_missing_extra_and_malformed_predictions_are_named(cli, exported):
    predictions = exported / "predictions"
    (predictions / "person-0/beats.csv").rename(predictions / "person-0/beets.csv")
    (predictions / "person-2").rename(predictions / "person_2")
    (predictions / "person-3/beats.csv").write_text("time_s\n1.0\nsoon\n")
    (predictions / "person-4/beats.csv").rename(predictions / "person-4/Beats.CSV")
    (predictions / "person-4/.DS_Store").write_text("")
    status, _, errors = cli("import", exported, "--name", "outside", "--out", "out", "--jobs", 1)
    assert status == 1
    assert f"missing: {predictions / 'person-2/beats.csv'}" in errors
    assert f"malformed: {predictions / 'person-3/beats.csv'}" in errors and "'soon'" in errors
    assert f"{predictions / 'person-0/beats.csv'}, so the delay" in errors
    assert errors.count("extra: ") == 2
    assert "beets.csv" in errors and "Did you mean person-2?" in errors
    path = Path("out/entries/quick/toy/beats/outside.json")
    assert read_entry(path).scores["f1"] == (0, 0, 1)
    assert str(exported) not in path.read_text()


def test_verify_scores_the_saved_predictions_again(cli, exported):
    for item in Toy().items():
        write_table(exported / "predictions" / item.name / "sync.csv", "offset_s", [0.5])
    assert cli("import", exported, "--name", "outside", "--out", "out", "--jobs", 1)[0] == 0
    shutil.rmtree(exported)
    for task in ("beats", "rate", "sync"):
        path = Path(f"out/entries/quick/toy/{task}/outside.json")
        status, output, errors = cli("verify", path)
        assert status == 0, output + errors
        assert (read_entry(path).verified, read_entry(path).scored_from) == (
            "rescored",
            "predictions",
        )


def test_without_the_original_the_exported_copy_is_scored(exported, monkeypatch):
    known = {"toy": lambda profile: Toy((1, 2, 3, 4, 5))}
    monkeypatch.setattr("benchmark.runner.planning.plan.find_datasets", lambda: known)
    with pytest.warns(InputWarning, match="changed since the export"):
        entry = by_name(import_predictions(exported, "outside", jobs=1).run)["outside"]
    assert (entry.dataset.name, entry.scores["f1"]) == ("exported", (1, 1, 1))


@pytest.mark.parametrize(
    ("name", "message"), [("metronome", "installed method"), ("../x", "cannot name an entry")]
)
def test_a_name_that_is_taken_or_unsafe_is_refused(cli, exported, name, message):
    status, _, errors = cli("import", exported, "--name", name)
    assert status == 2 and message in errors


def test_a_folder_with_nothing_to_score_is_refused(cli, exported):
    for path in exported.glob("predictions/*/beats.csv"):
        path.rename(path.with_suffix(".mat"))
    status, _, errors = cli("import", exported, "--name", "outside")
    assert status == 2 and "beats.mat" in errors and "person-0/beats.csv" in errors


class Vibrating(Toy):
    """A breathing chest that rings after each R peak: as an echo with lost frames, or as motion."""

    def load(self, item):
        recording, times_s = super().load(item), np.arange(self.duration_s * 200) / 200
        since_s = times_s[:, None] - recording.beats - 0.1
        ringing = np.sin(2 * np.pi * 15 * since_s) * np.exp(-0.5 * (since_s / 0.03) ** 2)
        motion_m = 2e-3 * np.sin(1.5 * times_s) + 5e-5 * ringing.sum(axis=1)
        if item.settings["seed"] % 2:
            return replace(recording, radar=Radar.from_motion(motion_m, 200.0, 60e9))
        profiles = np.ones((len(times_s), 2, 3), np.complex64)
        profiles[:, :, 1] = np.exp(4j * np.pi * motion_m / 5e-3)[:, None] * [1, -1]
        profiles[:3] = 0
        radar = Radar(profiles, 200.0, 60e9, np.array([0.4, 0.5, 0.6]), np.zeros((2, 2)))
        return replace(recording, radar=radar)


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="needs GNU Octave: octave-cli on PATH")
def test_the_matlab_example_finds_the_beats_in_octave(tmp_path, monkeypatch):
    known = {"toy": lambda profile: Vibrating()}
    monkeypatch.setattr("benchmark.runner.planning.plan.find_datasets", lambda: known)
    export(Vibrating(), tmp_path, "mat")
    call = ["--path", PROJECT_ROOT / "docs/examples", "--eval", "envelope_beats('.')"]
    command = ["octave-cli", "--norc", "--no-history", *call]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    imported = import_predictions(tmp_path, "envelope-matlab", jobs=1)
    entry = by_name(imported.run)["envelope-matlab"]
    assert not imported.faults
    assert min(entry.scores["f1"]) > 0.9
    assert entry.reports["delay_ms"] == pytest.approx(100, abs=15)
