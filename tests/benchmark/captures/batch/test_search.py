from pathlib import Path

import pytest

from benchmark.captures.batch.search import find_captures, folder_names, is_one_capture
from benchmark.captures.sample import CONFIGURATION
from benchmark.errors import InputError
from benchmark.formats.radars.capture import RadarOptions
from tests.benchmark.formats.radars.infineon_files import infineon


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def found(folder, *paths):
    captures = find_captures(paths or [folder], RadarOptions())
    return [path.relative_to(folder).as_posix() for path in captures]


def test_a_capture_counts_once_without_its_companions(tmp_path):
    raw = {"a_Raw_0.bin": "\0" * 8, "a_Raw_1.bin": "\0" * 8, "a.cfg": CONFIGURATION}
    write(tmp_path, raw | {"a_Raw_LogFile.csv": "x", "day/b.CSV": "x", "._b.csv": "x", "c.png": ""})
    (tmp_path / "rec").mkdir()
    infineon(tmp_path / "rec")
    assert found(tmp_path) == ["a_Raw_0.bin", "day/b.CSV", "rec"]
    assert found(tmp_path, *sorted(tmp_path.glob("a*")), tmp_path / "a_Raw_0.bin") == [
        "a_Raw_0.bin"
    ]
    assert is_one_capture([tmp_path / "rec"]) and not is_one_capture([tmp_path / "day"])


def test_a_manifest_says_which_files_are_captures(tmp_path):
    write(
        tmp_path, {"recordings.csv": "subject,radar,ecg\n1,a.csv,b.csv", "a.csv": "x", "b.csv": "x"}
    )
    assert found(tmp_path) == ["a.csv"]


def test_a_folder_with_no_capture_is_refused(tmp_path):
    with pytest.raises(InputError, match="no capture was found"):
        found(tmp_path)


@pytest.mark.parametrize(
    ("paths", "names"),
    [
        (["x/a.csv", "y/b.csv"], ["a", "b"]),
        (["lab/p1/radar.csv", "lab/p2/Radar.csv"], ["p1_radar", "p2_Radar"]),
        (["a.csv", "a.npz", "a_csv.bin"], ["a_csv", "a_npz", "a_csv_2"]),
        (["...csv", "summary.csv.gz"], ["capture", "summary.csv_2"]),
    ],
)
def test_no_two_captures_share_an_output_folder(paths, names):
    assert folder_names([Path(path) for path in paths]) == names
