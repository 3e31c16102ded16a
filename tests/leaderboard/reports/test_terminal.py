import re

from leaderboard.reports.terminal import board_table, standings_beside
from leaderboard.standings.boards import boards


def test_the_table_has_ranges_intervals_verdicts_and_reasons(field):
    table = board_table(boards(field)[0])
    assert re.search(r"^1 \(1–2\) +twin-a +21\.0 +\[1\d\.\d, 2\d\.\d\] +0\.800$", table, re.M)
    assert re.search(r"^control +guess +111", table, re.M)
    assert re.search(r"^third +better +-70\.0 \[-70\.0, -70\.0\] +12 of 12$", table, re.M)
    assert re.search(
        r"^useless +unclear \(needs about \d+ people\) +-0\.100 .* 6 of 12$", table, re.M
    )
    assert "!" not in table
    assert "needy: unsupported: needs 4 antennas" in table


def test_the_table_says_where_a_second_metric_gives_another_order(made_entry):
    sharp = made_entry("sharp", [2], more={"ao_score": [9]})
    blurred = made_entry("blurred", [1], more={"ao_score": [3]})
    table = board_table(boards([sharp, blurred])[0])
    assert (
        "By ao_score the order differs from that by error_ms: blurred 1 to 2, sharp 2 to 1" in table
    )


def test_the_table_says_how_an_entry_was_made(made_entry):
    fields = {"scored_from": "predictions", "device": "cuda", "seed_means": (8, 10, 12)}
    entries = [made_entry("net", [10], card={"ours": True}, **fields)]
    table = board_table(boards([*entries, made_entry("near", [13]), made_entry("far", [15])])[0])
    assert "net (ours): scored from predictions" in table
    assert "net (ours): run on cuda" in table
    assert re.search(r"^net \(ours\) +3 +10\.0 +2\.00 +8\.00 +12\.0 +near$", table, re.M)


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
