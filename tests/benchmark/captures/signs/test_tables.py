import numpy as np
import pytest
import wfdb

from benchmark.api.signals import read_beats
from benchmark.captures.signs import exports
from benchmark.captures.signs.tables import vital_signs

BEATS = np.r_[np.arange(1.0, 31.0), np.arange(40.0, 60.0, 0.5), np.arange(64.5, 80.0, 0.5)]
"""60 bpm, a gap from 30 to 40 s, 120 bpm, a pause from 59.5 to 64.5 s, and 120 bpm again."""
SIGNS = vital_signs(80.0, BEATS, np.array([[30.5, 39.75]]))


def test_a_gap_is_no_interval_and_a_pause_is_one():
    assert SIGNS.intervals.interval_ms.value_counts().to_dict() == {500: 69, 1000: 29, 5000: 1}
    assert SIGNS.pauses.to_numpy().tolist() == [[59.5, 64.5]]
    assert SIGNS.normal_intervals.interval_ms.max() == 1000


def test_the_heart_rate_is_unknown_in_a_gap_and_falls_in_a_pause():
    bpm = SIGNS.heart_rate.set_index("time_s").heart_rate_bpm
    assert (bpm[2.0:30.0] == 60).all() and (bpm[40.0:54.0] == 120).all()
    assert bpm[31.0:39.0].isna().all()
    # From 57 to 67 s there are ten short intervals and the pause.
    assert bpm[62.0] == 66


def test_wfdb_reads_the_beats_and_the_unreadable_stretch(tmp_path):
    exports.write_wfdb(SIGNS, tmp_path)
    marks = wfdb.rdann(str(tmp_path / "beats"), "qrs")
    times_s, is_noise = marks.sample / marks.fs, np.array(marks.symbol) == "~"
    assert times_s[~is_noise] == pytest.approx(BEATS) and set(marks.symbol) == {"N", "~"}
    assert times_s[is_noise].tolist() == [30.5, 39.75]
    assert marks.subtype[is_noise].tolist() == [-1, 0]
    assert wfdb.rdheader(str(tmp_path / "beats")).fs == 1000
    assert read_beats(tmp_path / "beats.qrs") == pytest.approx(BEATS)


def test_the_kubios_file_counts_from_the_first_beat_and_keeps_the_gap(tmp_path):
    exports.write_kubios(SIGNS, tmp_path)
    lines = (tmp_path / exports.KUBIOS).read_text().splitlines()
    assert lines[0] == "1.0000 1.0000" and len(lines) == 99
    assert lines[28:30] == ["29.0000 1.0000", "39.5000 0.5000"]
