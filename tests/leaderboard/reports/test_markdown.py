from leaderboard.reports.markdown import headline_table, methods_page, results_page


def test_the_headline_gives_each_tier_its_own_cell(field, made_entry):
    real = made_entry("third", [70, 80], data={"name": "lab", "tier": "real"})
    assert headline_table([*field, real]).splitlines()[2] == (
        "| Beats, error_ms ↓ | **21.0** twin-a, tied with 1 (toy, n = 12; control 111) "
        "| no data | **75.0** third (lab, n = 2) |"
    )


def test_a_smoke_test_or_an_old_version_never_takes_the_headline(made_entry):
    entries = [
        made_entry("current", [50], data={"version": 2}),
        made_entry("old", [1]),
        made_entry("smoke", [1], data={"version": 3}, profile="quick"),
    ]
    assert "**50.0** current (toy, n = 1) |" in headline_table(entries)
    assert headline_table(entries).count("**") == 2


def test_a_claim_stands_beside_its_rig_and_each_tier(made_entry):
    claim = {"task": "beats", "metric": "error_ms", "value": "5-7", "caveat": "At rest."}
    card = {"claims": [claim], "rig": "rig"}
    places = [("rig", "sim", 8), ("toy", "sim", 20), ("lab", "real", 90)]
    entries = [
        made_entry("paper", [error], "paper", card, {"name": name, "tier": tier})
        for name, tier, error in places
    ]
    row = "| beats error_ms | 5-7 | 8.00 (rig) | 20.0 (toy) | – | 90.0 (lab) | At rest. |"
    assert row in results_page(entries)
    assert "(rig" not in headline_table(entries)


def test_a_card_keeps_its_text_as_text(made_entry):
    fields = {"departures": ["<b> | [x](y)\n*z* in `fit`"], "doi": "10.1/a)b"}
    page = methods_page([made_entry("m", card=fields).method])
    assert r"  - \<b\> \| \[x\](y) \*z\* in `fit`" in page
    assert "(https://doi.org/10.1/a%29b)" in page


def test_a_caveat_follows_its_score_into_the_headline(made_entry):
    table = headline_table([made_entry("m", [1], data={"caveat": "One sensor gave both."})])
    assert "toy<sup>1</sup>" in table
    assert table.endswith("\n\n1. One sensor gave both.")
