import numpy as np

from leaderboard.entries.entry import Origin
from leaderboard.reports.readme import leaders_table, papers_table
from leaderboard.standings.boards import boards

LAB, REPLAY = {"name": "lab", "tier": "real"}, {"name": "patients", "tier": "replay"}
PEOPLE = np.arange(6.0)


def rows(table):
    return table.splitlines()[2:]


def test_only_real_boards_of_unseen_people_are_headlines(field, tracks):
    assert rows(leaders_table(boards([*field, *tracks]))) == [
        "| Beats: error, ms ↓ | 6 (lab) | **42.5** (paper) | **22.5** | 102 |"
    ]


def test_an_unchecked_entry_and_a_tiny_dataset_are_left_out(made_entry, tracks):
    forged = made_entry("forged", PEOPLE, data=LAB).with_origin(Origin("rescored"))
    tiny = made_entry("lucky", [1, 1], data={"name": "two", "tier": "real"})
    assert leaders_table(boards([*tracks, forged, tiny])) == leaders_table(boards(tracks))
    assert rows(leaders_table(boards([tiny]))) == []


def test_a_paper_has_one_row_with_its_best_variant_and_its_decoded_one(made_entry):
    card = {"rig": "its-rig", "citation": "Li and Wu (2020). Beats", "doi": "10.1/a"}
    card["claims"] = [{"task": "beats", "metric": "error_ms", "value": "5"}]
    errors = {"li-a": 120, "li-b": 110, "li-a-decoded": 30}
    entries = [
        *(made_entry(name, error + PEOPLE, "paper", card, LAB) for name, error in errors.items()),
        made_entry("li-a", 50 + PEOPLE, "paper", card, REPLAY),
        made_entry("not-core", PEOPLE, "paper", {"citation": "Ng (2021). Other"}, LAB),
        *(made_entry("guess", 100 + PEOPLE, "control", data=data) for data in (LAB, REPLAY)),
    ]
    assert rows(papers_table(boards(entries))) == [
        "| [Li 2020](https://doi.org/10.1/a): Beats | Beats: error, ms ↓ "
        "| **52.5** | 112 | **32.5** |"
    ]
