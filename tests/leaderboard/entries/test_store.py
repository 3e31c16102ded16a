import json

import pytest

from leaderboard.entries.store import entry_bytes, read_entry
from leaderboard.errors import BadEntry


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 3}, "Upgrade Precordia"),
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
