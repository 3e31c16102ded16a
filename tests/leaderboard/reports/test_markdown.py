from leaderboard.reports.markdown import headline_table, methods_page, results_page


def test_the_headline_opens_on_real_radar_and_keeps_tiers_and_tracks_apart(field, tracks):
    lines = headline_table([*field, *tracks]).splitlines()
    assert lines[4] == (
        "| Beats: error, ms ↓ | lab | 6 | **22.5** net (ours) | 42.5 paper | 62.5 | 102 "
        "| better, wins 6 of 6 |"
    )
    assert lines[10] == (
        "| Beats: error, ms ↓ | **21.0** twin-a, may rank 1–2<br>n = 12; control 111, better |"
    )
    assert lines[12].startswith("**Calibrated track**")
    assert lines[14] == "| Task | lab+calibrated (real) |"
    assert "**7.50** net (ours)<br>n = 6" in lines[16]
    assert "from-toy" not in "".join(lines)


def test_the_results_have_the_transfer_matrix_and_the_spread_between_seeds(tracks):
    page = results_page(tracks)
    assert "| Method | within the set | from toy |" in page
    assert "| net (ours) | 22.5 better | 52.5 better |" in page
    assert "| paper | 42.5 better | cannot<sup>1</sup> |" in page
    assert "1. its network is tied to 12 antennas" in page
    assert "| beats | lab | net (ours) | 3 | 22.5 | 1.00 | 21.5 | 23.5 | no other method |" in page


def test_the_results_go_from_real_to_sim_to_the_other_tracks(field, tracks):
    page = results_page([*field, *tracks])
    titles = [line.split(" (")[0] for line in page.splitlines() if line.startswith("#")]
    assert titles[1:7] == [
        *("## Unseen track", "### beats on lab", "### toy"),
        *("## Calibrated track", "### lab+calibrated", "## Transfer track"),
    ]
    assert "| twin-a | **21.0**, 1 (1–2), better |" in page


def test_the_results_give_the_rank_agreement_of_a_simulated_rig_with_the_real_one(made_entry):
    places = {"a": (1, 1), "b": (2, 3), "c": (3, 2)}
    entries = [
        made_entry(name, [errors[side]] * 5, data=data)
        for name, errors in places.items()
        for side, data in enumerate([{"name": "sim-lab"}, {"name": "lab", "tier": "real"}])
    ]
    assert "| beats | sim-lab (sim) | lab (real) | 3 | 0.50 |" in results_page(entries)


def test_a_calibrated_figure_never_stands_in_a_tiers_column_of_claims(tracks):
    assert "| 5-7 | – | 42.5 (lab) | – | – | 12.5 (lab+calibrated) |" in results_page(tracks)


def test_a_smoke_test_or_an_old_version_never_takes_the_headline(made_entry):
    entries = [
        made_entry("current", [50], data={"version": 2}),
        made_entry("old", [1]),
        made_entry("smoke", [1], data={"version": 3}, profile="quick"),
    ]
    assert "| **50.0** current<br>n = 1 |" in headline_table(entries)
    assert headline_table(entries).count("n = ") == 1


def test_a_claim_stands_beside_its_rig_and_each_tier(made_entry):
    claim = {"task": "beats", "metric": "error_ms", "value": "5-7", "caveat": "At rest."}
    card = {"claims": [claim], "rig": "rig"}
    places = [("rig", "sim", 8), ("toy", "sim", 20), ("lab", "real", 90)]
    entries = [
        made_entry("paper", [error], "paper", card, {"name": name, "tier": tier})
        for name, tier, error in places
    ]
    row = "| beats error_ms | 5-7 | 8.00 (rig) | 90.0 (lab) | – | 20.0 (toy) | At rest. |"
    assert row in results_page(entries)
    assert "(rig" not in headline_table(entries)


def test_a_card_keeps_its_text_as_text(made_entry):
    fields = {"departures": ["<b> | [x](y)\n*z* in `fit`, `m[n=1]`"], "doi": "10.1/a)b"}
    page = methods_page([made_entry("m", card=fields).method])
    assert r"  - \<b\> \| \[x\](y) \*z\* in `fit`, `m[n=1]`" in page
    assert "(https://doi.org/10.1/a%29b)" in page


def test_a_caveat_follows_its_score_into_the_headline(made_entry):
    table = headline_table([made_entry("m", [1], data={"caveat": "One sensor gave both."})])
    assert "n = 1<sup>1</sup>" in table
    assert table.endswith("\n\n1. One sensor gave both.")
