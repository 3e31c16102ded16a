from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmark.datasets.folder import Folder
from benchmark.errors import InputError
from benchmark.formats.manifests.manifest import read_manifest
from benchmark.formats.notices import InputWarning, collected
from benchmark.formats.reference_signals.plain_tables import write_times
from tests.benchmark.dsp.chests import rhythm, write_chest

pytestmark = pytest.mark.filterwarnings("error::benchmark.formats.notices.InputWarning")


def rows_of(folder, text, encoding="utf-8"):
    (folder / "r.csv").touch()
    (folder / "recordings.csv").write_bytes(text.encode(encoding))
    return read_manifest(folder / "recordings.csv")


def test_a_version_1_file_opens_unchanged_whatever_its_own_columns_are_called(tmp_path):
    beats = rhythm(20)
    write_times(beats + 1.5, tmp_path / "b.csv")
    for name, seconds in (("p.csv", 20), ("q.csv", 21)):
        write_chest(tmp_path / name, beats, seconds)
    (tmp_path / "recordings.csv").write_text(
        "subject,radar,beats,offset_s,recording,fold,clock,notes\n"
        "x,p.csv,b.csv,1.5,rest,1,10:30,#REF!\n"
        "y,q.csv,b.csv,1.5,rest,1,11:15,\n"
    )
    with pytest.warns(InputWarning, match="'clock' is ignored"):
        items = (folder := Folder(tmp_path)).items()
    assert [item.name for item in items] == ["p.csv", "q.csv"]
    assert sorted(fold.test for fold in folder.folds(["x", "y"], 0)) == [("x",), ("y",)]
    found = folder.load(items[0])
    assert found.beats == pytest.approx(beats, abs=1e-6)
    assert (found.clock, found.references.present) == ("shared", ("beats",))


def test_the_new_columns_as_people_type_them(tmp_path):
    text = "subject;radar;Heart rate (bpm);Drift;Offset\n"
    text += "x;r.csv;72,5;;AUTO\ny;r.csv;60 bpm;-50 ppm;250 ms"
    one, other = rows_of(tmp_path, text)
    assert one.settings == {"heart_rate_bpm": 72.5, "offset_s": "auto"} and one.clock == "fitted"
    assert other.settings == {"heart_rate_bpm": 60, "drift_ppm": -50, "offset_s": 0.25}


@pytest.mark.parametrize(
    ("column", "cell", "cause"),
    [
        *(("offset_s", cell, "spreadsheet's error") for cell in ("#DIV/0!", "#N/A", "#NAME?")),
        *((column, "#VALUE!", "spreadsheet's error") for column in ("drift_ppm", "ecg_unit")),
        ("offset_s", "inf", "not finite"),
        ("offset_s", "automatic", "not a number"),
        ("heart_rate_bpm", "1.2", "not between 20 and 300"),
        ("drift_ppm", "-1000000", "not between"),
        ("clock", "fited", "shared or fitted"),
        ("offset_s,scg", "auto,r.csv", "needs an ecg or beats"),
    ],
)
def test_a_cell_that_would_be_scored_wrong_is_refused_with_its_line(tmp_path, column, cell, cause):
    with pytest.raises(InputError, match=f"line 3.*{cause}"):
        rows_of(tmp_path, f"subject,radar,{column}\nx,r.csv,\ny,r.csv,{cell}")


def test_a_reference_that_a_formula_did_not_find_is_left_out_aloud(tmp_path):
    with pytest.warns(InputWarning, match="line 2: beats is #N/A"):
        (row,) = rows_of(tmp_path, "subject,radar,beats\nx,r.csv,#N/A")
    assert list(row.files) == ["radar"]


@pytest.mark.parametrize(
    ("encoding", "names"), [("cp932", ["青木", "星野"]), ("cp1251", ["Ѓорѓи", "Ќира"])]
)
def test_another_code_page_keeps_people_apart_and_finds_their_files(tmp_path, encoding, names):
    for name in names:
        (tmp_path / f"{name}.csv").touch()
    text = "subject,radar\n" + "\n".join(f"{name},{name}.csv" for name in names)
    with pytest.warns(InputWarning, match="not UTF-8"):
        rows = rows_of(tmp_path, text, encoding)
    assert [row.files["radar"].stem for row in rows] == names
    assert len({row.subject for row in rows if row.subject.isprintable()}) == 2


@given(st.integers(0, 110), st.integers(0, 20), st.binary(max_size=4))
def test_a_damaged_manifest_is_read_or_refused(tmp_path_factory, at, cut, junk):
    text = "subject,radar,offset_s,drift_ppm,clock,heart_rate_bpm\nx,r.csv,auto,5,fitted,70\n"
    text += "y,r.csv,1.5,,shared,61\n"
    with collected(), suppress(InputError):
        damaged = text[:at] + junk.decode("latin-1") + text[at + cut :]
        rows = rows_of(tmp_path_factory.mktemp("lab"), damaged, "latin-1")
        assert all(row.subject and row.clock in ("shared", "fitted") for row in rows)
