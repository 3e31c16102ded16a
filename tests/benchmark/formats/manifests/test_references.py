import numpy as np
import pytest

from benchmark.datasets.folder import Folder
from benchmark.errors import InputError
from benchmark.formats.manifests.references import read_ecg_or_beats
from benchmark.formats.notices import InputWarning
from benchmark.formats.reference_signals.leads import Choice
from benchmark.formats.reference_signals.plain_tables import (
    write_columns,
    write_fiducials,
    write_times,
)
from tests.benchmark.dsp.chests import rhythm, write_chest, write_ecg

pytestmark = pytest.mark.filterwarnings("error::benchmark.formats.notices.InputWarning")

BEATS = rhythm(60)


def load(folder, start_s=0.0, **cells):
    write_chest(folder / "r.csv", BEATS, 60, start_s)
    cells = {"subject": "x", "radar": "r.csv"} | cells
    rows = (",".join(cells), ",".join(map(str, cells.values())))
    (folder / "recordings.csv").write_text("\n".join(rows))
    return Folder(folder).load(Folder(folder).items()[0])


@pytest.mark.parametrize(("start_s", "origin_s"), [(0, 2), (500, 504.5), (1.7e9, 1.7e9 + 2)])
def test_drift_counts_from_time_0_or_from_the_first_frames_date(tmp_path, start_s, origin_s):
    theirs = origin_s + 1.005 * BEATS
    write_ecg(tmp_path / "e.csv", theirs)
    write_fiducials({"AO": theirs}, tmp_path / "f.csv")
    found = load(tmp_path, start_s, ecg="e.csv", fiducials="f.csv", offset_s=2, drift_ppm=5000)
    assert found.beats == pytest.approx(BEATS, abs=0.005) and found.clock == "shared"
    assert found.fiducials["AO"] == pytest.approx(BEATS, abs=1e-5)
    assert found.ecg.rate_hz == pytest.approx(125 * 1.005)


@pytest.mark.parametrize(("column", "write"), [("ecg", write_ecg), ("beats", None)])
def test_auto_fits_the_clock_and_says_so(tmp_path, column, write):
    theirs = 3600 + 1.002 * BEATS
    write(tmp_path / "e.csv", theirs) if write else write_times(theirs, tmp_path / "e.csv")
    found = load(tmp_path, offset_s="Auto", **{column: "e.csv"})
    assert found.clock == "fitted" and found.beats == pytest.approx(BEATS, abs=0.04)


def test_an_auto_that_is_not_sure_is_not_scored_and_keeps_a_typed_rate(tmp_path):
    write_times(rhythm(60, seed=1), tmp_path / "b.csv")
    with pytest.warns(InputWarning, match=r"b\.csv: .* not sure: .* not scored"):
        found = load(tmp_path, beats="b.csv", offset_s="auto", heart_rate_bpm=75)
    assert found.references.present == ("heart_rate_bpm",)


def test_a_heart_rate_is_reference_enough(tmp_path):
    found = load(tmp_path, heart_rate_bpm=75, clock="Fitted")
    assert (found.heart_rate_bpm, found.beats, found.clock) == (75, None, "fitted")


def test_a_lone_file_is_known_for_an_ecg_or_for_beats(tmp_path):
    write_ecg(tmp_path / "a.csv", BEATS)
    write_times(BEATS, tmp_path / "b.csv")
    write_columns(tmp_path / "c.csv", ["time_s", "rr_ms"], [BEATS[1:], 1e3 * np.diff(BEATS)])
    found = [read_ecg_or_beats(tmp_path / f"{name}.csv", Choice()) for name in "abc"]
    assert [beats.column for beats in found] == ["ecg", "beats", "beats"]
    assert all(beats.times_s[-50:] == pytest.approx(BEATS[-50:], abs=0.005) for beats in found)
    (tmp_path / "d.csv").write_text("name,age\nx,30\ny,40")
    with pytest.raises(InputError, match="neither an ECG nor beats"):
        read_ecg_or_beats(tmp_path / "d.csv", Choice())
