import re

from leaderboard.reports.terminal import board_table, standings_beside
from leaderboard.standings.boards import boards


def test_the_table_has_shared_ranks_intervals_flags_and_reasons(field):
    table = board_table(boards(field)[0])
    assert re.search(r"^1= +twin-a +21\.0 +\[1\d\.\d, 2\d\.\d\] +0\.800$", table, re.M)
    assert re.search(r"^control +guess +111", table, re.M)
    assert "useless: does not beat the control" in table
    assert "needy: unsupported: needs 4 antennas" in table


def test_a_run_is_told_where_it_stands_among_comparable_entries(field, made_entry):
    mine = [made_entry("mine", range(50, 62))]
    assert standings_beside(mine, field).splitlines()[1:] == [
        "  mine ranks 4 of 5 in beats on toy: 55.5, against 21.0 for twin-a"
    ]
    assert standings_beside([made_entry("mine", [1] * 12, profile="quick")], field) == ""
    assert standings_beside(field, field) == ""


def test_an_entry_cannot_drive_the_terminal(made_entry):
    entry = made_entry("a\x1b[2J", [1.0], data={"caveat": "one\x07 sensor"})
    table = board_table(boards([entry])[0])
    assert table.replace("\n", "").isprintable()
    assert "one sensor" in table
