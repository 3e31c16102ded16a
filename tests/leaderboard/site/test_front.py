"""What the front page claims, and what the pages of methods and datasets explain."""

import html
import re

import numpy as np
import pytest

from benchmark.publishing.context import site_context
from benchmark.runner.planning.catalogue import read_catalogue
from leaderboard.site import absence, address, render
from leaderboard.site.known import KnownMethod
from leaderboard.standings.families import parents, reliances

LAB = {"name": "lab", "tier": "real"}
HARDNESS, WOBBLE = np.arange(8.0), np.resize([3.0, -3.0], 8)


def words(files, path="index.html"):
    text = html.unescape(re.sub(r"<[^>]*>", "", files[path].decode()))
    return " ".join(text.split())


@pytest.fixture(scope="module")
def real(made_entry):
    """`real(name, mean)` is an entry on eight real people."""

    def make(name, mean, kind="baseline", wobble=0, swapped=(), **card):
        errors = mean + HARDNESS - 3.5 + wobble * WOBBLE
        return made_entry(name, errors, kind, card, LAB, swapped=swapped)

    return make


@pytest.fixture(scope="module")
def built_in():
    return site_context(read_catalogue())


@pytest.mark.parametrize(
    ("leader", "claim"),
    [
        ({"mean": 20}, "measure beats (mean error 20.0 ms in 8 people) better than a control"),
        ({"mean": 99.5, "wobble": 1}, "real radar has not been shown to do better"),
        ({"mean": 120}, "even the best method on real radar is worse than a control"),
        ({"mean": 20, "swapped": tuple(20 + HARDNESS)}, "has not been shown to do better"),
    ],
)
def test_the_answer_is_the_verdict_against_the_control(real, leader, claim):
    text = words(render([real("m", **leader), real("guess", 100, "control")]))
    assert claim in text
    assert ("the best methods measure" in text) == claim.startswith("measure")
    assert "comes from 8 people in 1 dataset" in text


@pytest.mark.parametrize("data", [{"tier": "sim"}, {"tier": "replay"}, LAB])
def test_simulation_or_two_people_give_no_answer_about_real_radar(made_entry, data):
    people = 2 if data is LAB else 8
    entries = [
        made_entry("m", [1.25] * people, data=data),
        made_entry("guess", [100] * people, "control", data=data),
    ]
    text = words(render(entries))
    assert "too few real recordings to judge beats" in text
    assert "the best methods measure" not in text
    assert ("1.25" in text) == (people == 8)


def test_a_leader_is_called_ahead_only_if_the_tests_say_so(real):
    others = [real("far", 60), real("farther", 80)]
    assert "significantly ahead of all 2 other methods" in words(render([real("m", 20), *others]))
    tied = words(render([real("m", 20, wobble=1), real("twin", 20.5, wobble=-1), *others]))
    assert "has the best mean of 4 methods, but 1 other may be as good" in tied


def test_our_model_is_disclosed_and_a_rival_that_uses_it_is_not_independent(real):
    borrowing = ["It relies on `net` for its decoder."]
    entries = [
        real("net", 20, ours=True, outside_data="Many simulated scenes."),
        real("helped", 30, "paper", departures=borrowing),
        real("alone", 50),
    ]
    text = words(render(entries))
    assert "Leader, our own model net ours outside data 20.0" in text
    assert "Best paper helped 30.0 Best independent method alone 50.0" in text
    assert "The best independent method, alone, scores 50.0 ms." in text
    assert "helped relies on net (ours) for its decoder." in text
    assert "Its outside data. Many simulated scenes." in text


def test_the_built_in_methods_declare_their_help_and_fold_under_their_papers(built_in):
    cards = [known.card for known in built_in["known_methods"]]
    helpers = {card.name: [found.method for found in reliances(card)] for card in cards}
    for name in ("zhao2016-eq-radio", "bruser2013-clie", "parlato2025-template", "vmd-peaks"):
        assert helpers[name] == ["harmonic-sum"]
    for name in ("unet", "bilstm", *(name for name in helpers if name.endswith("-decoded"))):
        assert helpers[name] == ["precordia-net"]
    assert set(parents(cards).values()) == {
        *("chen2022-mmecg", "grisot2023-argmax", "ha2020-rf-scg", "xia2020-rdh"),
        *("xu2021-cardiacwave", "zhang2024-radarode", "precordia-net"),
    }


def test_a_methods_page_says_why_it_misses_each_task_and_board(made_entry):
    ecg = made_entry("any").task.model_copy(update={"name": "ecg", "title": "ECG"})
    entries = [
        made_entry("m", [1]),
        made_entry("m", data={"name": "slow"}, reason="needs 80 frames/s"),
        made_entry("m", data={"name": "odd"}, status="failed", reason="it hung"),
        made_entry("other", [1], "paper", {"rig": "rig"}, {"name": "rig"}),
        made_entry("other", [1], "paper", {"rig": "rig"}, {"name": "new"}),
        made_entry("other", [1], "paper", {"rig": "rig"}, task=ecg),
    ]
    known = KnownMethod(entries[0].method, ("beats",), trains=False, rate_hz=8)
    files = render(entries, known_methods=[known])
    text = words(files, "methods/m.html")
    assert "Has a score on 1 board." in text
    assert "slow. Cannot run: needs 80 frames/s." in text
    assert "odd. Failed: it hung." in text
    assert f"rig. {absence.OTHER_RIG}" in text
    assert f"new. {absence.NOT_RUN}" in text
    assert f"ECG no {absence.NO_OUTPUT}" in text
    assert absence.NO_OUTPUT not in words(files, "methods/other.html")
    assert "The excerpts" not in text


def test_every_built_in_method_and_dataset_is_described_without_any_entry(built_in):
    files = render([], **built_in)
    for known in built_in["known_methods"]:
        text = words(files, address.method(known.card.name))
        for fact in (*known.card.departures, *known.card.needs, known.card.outside_data):
            assert " ".join(fact.replace("`", "").split()) in text

    def page(name):
        return words(files, address.dataset(name))

    for name in ("mmecg", "vitalsense"):
        assert "cannot download it for you" in page(name)
        assert "data fetch" not in page(name)
    assert "precordia data fetch iwr1443 " in page("iwr1443-obstacle")
    facts = ("30 people", "6.0 GB", "never been run on the original files")
    assert [fact for fact in facts if fact not in page("schellenberger2020")] == []
    assert "never been run" not in page("iwr1443")
    assert "2 people, inferred" in page("ltr11")


def test_a_claim_measured_on_two_people_says_so(made_entry):
    claims = {"claims": [{"task": "beats", "metric": "error_ms", "value": "5"}]}
    files = render([made_entry("m", [7, 9], "paper", claims, LAB)])
    assert "8.00 lab, only 2 people" in words(files, "methods/m.html")


def test_the_manual_is_linked_only_where_it_exists(made_entry, request):
    entries = [made_entry("m", [1], card={"summary": "See docs/protocol.md or docs/absent.md."})]

    def linked(files):
        return set(
            re.findall(r'href="[./]*manual/([\w-]+)\.html"', b"".join(files.values()).decode())
        )

    assert linked(render(entries)) == set()
    files = render(entries, manual=True)
    assert {"index", "install", "add-a-method"} < linked(files) <= set(address.MANUAL_PAGES)
    assert "See the manual or docs/absent.md." in words(files, "methods/m.html")
    docs = request.config.rootpath / "docs"
    assert [name for name in address.MANUAL_PAGES if not (docs / f"{name}.md").exists()] == []
