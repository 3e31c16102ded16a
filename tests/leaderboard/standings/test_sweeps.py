from leaderboard.site import render
from leaderboard.standings.boards import boards
from leaderboard.standings.sweeps import sweeps


def test_boards_of_several_latencies_make_one_curve_that_ends_offline(made_entry):
    errors = {"toy+live[latency_s=5.0]": 12, "toy+live": 20, "toy+live[latency_s=0.5]": 90}
    entries = [
        *(made_entry("m", [e], data={"name": name, "track": "live"}) for name, e in errors.items()),
        made_entry("once", [5], data={"name": "toy+live", "track": "live"}),
        made_entry("m", [10]),
        made_entry("m", [30], data={"name": "lab+live", "track": "live"}),
    ]
    (sweep,) = sweeps(boards(entries))
    ((card, rows),) = sweep.rows()
    assert (sweep.option, list(sweep.boards)) == ("latency_s", [0.5, 2, 5])
    assert (card.name, [row.mean for row in rows]) == ("m", [90, 20, 12, 10])
    assert b"Error against latency on toy" in render(entries)["tasks/beats.html"]
