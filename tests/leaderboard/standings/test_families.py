from leaderboard.entries.cards import Claim, MethodCard
from leaderboard.standings.families import parents, reliances


def card(name, kind="baseline", **fields):
    return MethodCard(name=name, kind=kind, summary="", source_hash="", **fields)


def test_methods_that_cite_one_paper_fold_under_the_one_that_its_claims_are_about():
    claims = [Claim(task="beats", metric="f1", value="0.9")]
    cards = [
        card("li2020-a", "paper", doi="1/li"),
        card("li2020-main", "paper", doi="1/li", claims=claims),
        card("li2020-main[k=2]", "paper", doi="1/li", claims=claims, parameters={"k": "2"}),
        card("its-baseline", doi="1/li"),
        card("wu2021", "paper", doi="1/wu"),
    ]
    expected = dict.fromkeys(["li2020-a", "li2020-main[k=2]", "its-baseline"], "li2020-main")
    assert parents(cards) == parents(cards[::-1]) == expected


def test_a_longer_name_is_a_variant_only_as_an_ablation_or_with_parameters():
    names = {"net": "baseline", "net-plus": "baseline", "net[k=2]": "baseline"}
    names |= {"net-bare": "ablation", "net-bare-more": "ablation", "network": "ablation"}
    found = parents(card(name, kind) for name, kind in names.items())
    assert found == dict.fromkeys(["net[k=2]", "net-bare", "net-bare-more"], "net")


def test_a_departure_can_say_what_a_method_relies_on_and_a_mere_mention_does_not():
    departures = ["It relies on `a-b` for a rate within 1.3 times. So on.", "It fits as `c` does."]
    assert reliances(card("m", departures=departures)) == [("a-b", "a rate within 1.3 times")]
