"""The entries and generated docs that the project ships."""

import json
import shutil

import pytest

from benchmark.publishing.docs import generated_docs
from leaderboard.entries.store import PUBLISHED, entry_files, entry_path, read_entry, read_stress
from leaderboard.errors import BadEntry

CHEAP = PUBLISHED / "standard/sim-xia2020/beats/xia2020-rae.json"


def test_every_entry_is_valid_and_in_its_place():
    files = entry_files(PUBLISHED)
    assert CHEAP in files
    assert [PUBLISHED / entry_path(read_entry(path)) for path in files] == files
    assert read_stress(PUBLISHED).curves


def test_the_results_stay_under_10_mb():
    assert sum(path.stat().st_size for path in PUBLISHED.rglob("*.*")) < 10e6


def test_a_cheap_entry_is_reproduced(tmp_path, cli):
    status, output, _ = cli("verify", shutil.copy(CHEAP, tmp_path))
    assert status == 0, output
    assert "ran the method again" in output


def test_the_generated_docs_are_not_stale():
    stale = [p.name for p, text in generated_docs().items() if p.read_text("utf-8") != text]
    assert not stale, "run `make docs`"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 3}, "Upgrade Precordia"),
        ({"subjects": ["s01"]}, "values for 1 subjects"),
        ({"scores": {"f1": [float("nan")]}}, "finite"),
        ({"command": "echo"}, "command: Extra inputs"),
    ],
)
def test_a_bad_entry_is_refused_with_its_cause(tmp_path, change, message):
    path = tmp_path / "entry.json"
    path.write_text(json.dumps(json.loads(CHEAP.read_bytes()) | change))
    with pytest.raises(BadEntry, match=message):
        read_entry(path)
