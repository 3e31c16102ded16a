import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.io import loadmat

from benchmark import Radar, Waveform
from benchmark.datasets.folder import Folder
from benchmark.datasets.folds import subject_folds
from benchmark.datasets.simulated import SimXu2021
from benchmark.exchange.export import export
from benchmark.exchange.layout import recording_ids
from benchmark.runner.caching.fingerprint import fingerprint
from tests.toy import Toy, run_toy, write_plugin, write_toy_folder

LEARNER = """
class Learner(Method):
    name = "learner"
    def fit(self, recordings):
        self.stretch = 1 + sum(len(r.beats) for r in recordings) / 1e4
    def beats(self, radar):
        return true_beats(radar) * self.stretch
    def offset(self, radar, ecg):
        return float(ecg.main_lead[:40].mean())
"""


class Short(SimXu2021):
    sizes = {"quick": (2, 8.0)}


class Unusual(Toy):
    """Motion with no echo, a typed rate, a fitted clock, and an ECG with a gap and no beats."""

    tier = "real"

    def load(self, item):
        recording = super().load(item)
        motion_m = 1e-4 * np.abs(recording.radar.profiles[:, 0]) * [1, 2, 3]
        values = recording.ecg.values.astype(np.float32)
        values[100:120] = np.nan
        return replace(
            recording,
            radar=Radar.from_motion(motion_m, 50.0, 79.2e9, np.arange(9.0).reshape(3, 3)),
            ecg=Waveform(values, 50.0, 0.013),
            beats=None,
            heart_rate_bpm=61.5,
            clock="fitted",
        )

    def on_chip_rate_bpm(self, item):
        return 123.456


def manifest(folder):
    return list(csv.DictReader((folder / "recordings.csv").read_text().splitlines()))


@pytest.mark.filterwarnings("ignore:.*20 of 600 samples are missing")
@pytest.mark.parametrize("kind", ["npz", "mat"])
@pytest.mark.parametrize("dataset", [Short("quick"), Unusual((1, 2, 3))], ids=["echo", "motion"])
def test_an_export_reads_back_as_the_same_recordings(tmp_path, dataset, kind):
    export(dataset, tmp_path, kind)
    copy = Folder(tmp_path)
    assert copy.tier == dataset.tier
    for item, copied in zip(dataset.items(), copy.items(), strict=True):
        one, other = dataset.load(item), copy.load(copied)
        assert fingerprint(other, "real") == fingerprint(one, "real")
        assert (copied.name, other.subject) == (item.name, item.subject)
        assert (other.heart_rate_bpm, other.clock) == (one.heart_rate_bpm, one.clock)
        assert (other.ecg.rate_hz, other.ecg.start_s) == (one.ecg.rate_hz, one.ecg.start_s)
        np.testing.assert_equal(vars(other.radar), vars(one.radar))
        np.testing.assert_array_equal(other.ecg.values, one.ecg.values)
        assert copy.on_chip_rate_bpm(copied) is None


@pytest.mark.usefixtures("only_controls")
def test_an_export_gives_the_scores_of_its_source(tmp_path):
    export(Toy(), tmp_path / "copy", "mat")
    plugin = write_plugin(tmp_path, LEARNER)
    source, copy = (run_toy(tmp_path, [plugin], d) for d in (Toy(), Folder(tmp_path / "copy")))
    assert {entry.task.name for entry in source.entries if entry.scores} >= {"beats", "sync"}
    assert [(e.subjects, e.scores, e.swapped) for e in copy.entries] == [
        (e.subjects, e.scores, e.swapped) for e in source.entries
    ]
    assert [row["fold"] for row in manifest(tmp_path / "copy")] == ["", "", "1", "1", "1"]


def test_the_command_writes_the_folds_of_its_seed(cli, tmp_path):
    lab = write_toy_folder(tmp_path / "lab", subjects=4)
    assert cli("export", "--data", lab, "--out", "out", "--format", "mat", "--seed", 5)[0] == 0
    rows = manifest(tmp_path / "out")
    folds = subject_folds([row["subject"] for row in rows], "quick", 5)
    assert all(row["subject"] in folds[int(row["fold"]) - 1].test for row in rows)
    assert loadmat(tmp_path / "out" / rows[0]["radar"])["profiles"].shape == (600, 1, 1)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (("\nperson-3,", "\nperson-2,"), "both the recording 'person-2'"),
        ((",person-1,", ",person-2,"), "another fold"),
    ],
)
def test_an_edit_that_confuses_recordings_or_folds_is_refused(cli, tmp_path, edit, message):
    export(Toy(), tmp_path / "copy")
    path = tmp_path / "copy/recordings.csv"
    path.write_text(path.read_text().replace(*edit))
    status, _, errors = cli("export", "--data", "copy", "--out", "out")
    assert status == 2 and message in errors


def test_an_export_replaces_no_file_of_the_users(cli, tmp_path):
    lab = write_toy_folder(tmp_path / "lab")
    before = (lab / "recordings.csv").read_bytes()
    status, _, errors = cli("export", "--data", lab, "--out", lab)
    assert status == 2 and "is in the way" in errors
    assert (lab / "recordings.csv").read_bytes() == before


@given(
    st.lists(st.text(max_size=8) | st.sampled_from(["a/b.csv", "a-b", "A-B", ".."]), unique=True)
)
def test_names_of_recordings_are_safe_distinct_and_survive_a_second_export(names):
    ids = list(recording_ids(names).values())
    assert len({name.lower() for name in ids}) == len(names)
    assert all(name[0] != "-" and name.replace("-", "_").isascii() for name in ids)
    assert not any(set(name) & set("./\\, ") for name in ids)
    assert list(recording_ids(ids).values()) == ids
