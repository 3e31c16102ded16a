from dataclasses import replace

import numpy as np
import pytest

from benchmark.datasets.exported import verbatim_recording, write_references
from benchmark.datasets.folder import Folder
from benchmark.datasets.rhythms import SimRhythms
from benchmark.datasets.rhythms.dataset import RECORDS, untested_records
from benchmark.datasets.rhythms.excerpts import excerpt, simulate_rhythm, with_pauses
from benchmark.datasets.rhythms.records import LabelledBeats, person_of, read_record
from benchmark.downloads.catalogue import RHYTHMS
from benchmark.formats.manifests.manifest import Row
from benchmark.simulation import Rig
from tests.toy import write_toy_folder

FLAGS = ("premature", "ventricular", "fibrillation", "atrial_kick", "doubtful")


def beats(count, **flagged):
    """One beat a second, with these flags on the beats at these times."""
    times_s = np.arange(float(count))
    return LabelledBeats(times_s, {name: np.isin(times_s, flagged.get(name, [])) for name in FLAGS})


@pytest.fixture
def marks(real_data, monkeypatch):
    monkeypatch.setenv("PRECORDIA_DATA", str(real_data("rhythms").parent))


def test_no_person_is_used_twice_or_also_offered_for_tuning():
    tested = [person_of(record) for records in RECORDS.values() for record in records]
    assert len(set(tested)) == len(tested) == 24
    assert set(tested).isdisjoint(map(person_of, untested_records()))
    assert "mitdb/201" not in untested_records() and "mitdb/100" in untested_records()


def test_the_marks_come_from_physionet():
    url = RHYTHMS.repository.file_url("afdb/04746.qrs")
    assert url == "https://physionet.org/files/afdb/1.0.0/04746.qrs"


def test_an_excerpt_is_the_first_that_is_full_of_its_kind_and_has_no_doubtful_beat():
    record = beats(300, fibrillation=range(100, 300), doubtful=[110])
    chosen = excerpt(record, "fibrillation", 20)
    assert chosen.flags["fibrillation"].all() and not chosen.flags["doubtful"].any()
    assert chosen.times_s.tolist() == list(range(-2, 22))


@pytest.mark.parametrize("seed", range(20))
def test_added_pauses_lie_inside_and_leave_the_other_intervals_alone(seed):
    paused = with_pauses(beats(62, premature=range(0, 62, 2)), seed, 2, 60)
    added, intervals_s = paused.flags["added_pause"], np.diff(paused.times_s)
    assert added.sum() == 2 and paused.times_s[added].max() <= 58
    assert intervals_s[~added[1:]] == pytest.approx(1)
    assert np.all((intervals_s[added[1:]] >= 2) & (intervals_s[added[1:]] <= 10))
    assert not (added & paused.flags["premature"]).any()


def test_labels_survive_an_export(tmp_path):
    paused = with_pauses(beats(20, premature=[3], ventricular=[3]), 1, 1, 16)
    recording = simulate_rhythm(1, paused, 16, Rig(rate_hz=20, range_bins=1))
    labels = recording.beat_labels
    assert set(labels) == {"premature", "ventricular", "pause", "added_pause"}
    assert labels["pause"] == labels["added_pause"] == paused.times_s[paused.flags["added_pause"]]
    cells = write_references(replace(recording.references, ecg=None, scg=None), tmp_path, "a")
    row = Row("a", 2, {name: tmp_path / path for name, path in cells.items()}, {})
    np.testing.assert_equal(verbatim_recording(row, recording.radar).beat_labels, labels)


def test_a_record_has_the_counts_that_physionet_lists(marks):
    record = read_record("mitdb/100")
    counts = [record.flags[name].sum() for name in ("sinus", "premature", "ventricular")]
    assert counts == [2239, 33 + 1, 1] and len(record.times_s) == 2273


def test_a_person_in_fibrillation_has_the_sources_intervals_and_an_added_pause(marks):
    dataset = SimRhythms()
    items = {item.subject: item for item in dataset.items()}
    assert sum(item.settings["pauses"] for item in items.values()) == 30
    recording = dataset.load(items["fibrillation-221"])
    np.testing.assert_equal(recording.beat_labels["fibrillation"], recording.beats)
    samples = 360 * np.diff(recording.beats)
    is_added = np.isin(recording.beats[1:], recording.beat_labels["added_pause"])
    assert is_added.sum() == 1 and samples[~is_added] == pytest.approx(samples[~is_added].round())


def test_a_labs_folder_may_label_its_beats(tmp_path):
    folder = write_toy_folder(tmp_path / "lab", subjects=1)
    (folder / "labels.csv").write_text("label,time_s\nPremature,3.5\npause,9.5\n")
    row = "a,0.csv,60,0b.csv,labels.csv,0.5"
    (folder / "recordings.csv").write_text(
        f"subject,radar,carrier_ghz,beats,beat_labels,offset_s\n{row}"
    )
    dataset = Folder(folder)
    labels = dataset.load(dataset.items()[0]).beat_labels
    np.testing.assert_equal(labels, {"premature": [3.0], "pause": [9.0]})
