import numpy as np
import pytest

from benchmark.datasets.rhythms.records import read_record
from benchmark.dsp.fibrillation import is_fibrillation

SINUS = 0.85 + 0.03 * np.sin(1.3 * np.arange(300))
FIBRILLATION = np.random.default_rng(0).uniform(0.4, 1.0, 300)


@pytest.mark.parametrize(
    "intervals_s",
    [
        SINUS,
        [0.5, 1.1] * 40,
        ([0.8] * 10 + [0.5, 1.1]) * 6,
        np.insert(SINUS[:60], 30, 9.0),
        [],
        [1],
    ],
    ids=["sinus", "bigeminy", "premature beats", "pause", "none", "one"],
)
def test_other_rhythms_are_not_flagged(intervals_s):
    assert is_fibrillation(intervals_s).tolist() == [False] * len(intervals_s)


def test_an_episode_is_found_to_within_its_averaging():
    flags = is_fibrillation(np.r_[SINUS, FIBRILLATION, SINUS])
    assert flags[350:550].all() and not flags[:250].any() and not flags[650:].any()


def test_it_agrees_with_the_labels_of_a_record_about_as_its_paper_reports(real_data, monkeypatch):
    monkeypatch.setenv("PRECORDIA_DATA", str(real_data("rhythms").parent))
    record = read_record("afdb/04126")
    truth, flags = record.flags["fibrillation"][1:], is_fibrillation(np.diff(record.times_s))
    assert flags[truth].mean() > 0.9 and flags[~truth].mean() < 0.1
