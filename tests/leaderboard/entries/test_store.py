import json
from pathlib import Path

import pytest

from leaderboard.entries.store import entry_bytes, read_entry
from leaderboard.errors import BadEntry


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 4}, "Upgrade Precordia"),
        ({"subjects": ["s01"]}, "values for 1 subjects"),
        ({"scores": {"f1": [float("nan")]}}, "finite"),
        ({"command": "echo"}, "command: Extra inputs"),
    ],
)
def test_a_bad_entry_is_refused_with_its_cause(tmp_path, made_entry, change, message):
    path = tmp_path / "entry.json"
    path.write_text(json.dumps(json.loads(entry_bytes(made_entry("m", [1, 2]))) | change))
    with pytest.raises(BadEntry, match=message):
        read_entry(path)


def holds(whole, part):
    if isinstance(part, dict):
        return all(holds(whole[key], value) for key, value in part.items())
    if isinstance(part, list):
        return all(holds(*pair) for pair in zip(whole, part, strict=True))
    return whole == part


@pytest.mark.parametrize("version", [1, 2])
def test_an_entry_that_an_earlier_release_wrote_opens_whole(tmp_path, version):
    path = Path(__file__).with_name(f"entry_v{version}.json")
    entry = read_entry(path)
    assert entry.format_version == version
    assert holds(entry.model_dump(mode="json"), json.loads(path.read_bytes()))
    (tmp_path / "again.json").write_bytes(entry_bytes(entry))
    assert read_entry(tmp_path / "again.json") == entry
