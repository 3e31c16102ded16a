import posixpath
import re
from html.parser import HTMLParser

import pytest

from leaderboard.entries.stress import VelocitySnr
from leaderboard.reports.markdown import results_page
from leaderboard.site import render

MARKUP = '<i id="x">\'&{{ 7 }}'


class Document(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.tags, self.ids, self.links, self.text = set(), [], [], ""
        self.feed(re.sub(r"(?s)<(style|script).*?</\1>", "", page.decode()))
        self.text = " ".join(self.text.split())

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.ids += [value for name, value in attrs if name == "id"]
        self.links += [value for name, value in attrs if name == "href"]

    def handle_data(self, data):
        self.text += data


def index_text(entries, **options):
    return Document(render(entries, **options)["index.html"]).text


def test_every_link_leads_to_a_file_and_an_anchor_in_the_folder(entries, stress):
    files = render(entries, stress=stress)
    pages = {path: Document(page) for path, page in files.items() if path.endswith(".html")}
    assert len(pages) == 4
    for path, page in pages.items():
        assert len(page.ids) == len(set(page.ids))
        for link in set(page.links) - {"data:,"}:
            name, _, anchor = link.partition("#")
            target = posixpath.normpath(f"/{path}/../{name}")[1:] if name else path
            assert target in files
            assert not anchor or anchor in pages[target].ids


@pytest.mark.parametrize(
    "text",
    [
        "21.0 ms twin-a",
        "control 111 best paper 21.2, twin-b",
        "needs 4 antennas",
        "too few to tell",
        "How far off.",
        "output drawn 0.01 times its size",
        "Bland–Altman: 1 ± 20 ms",
        "0: 15.0; 5: 70.0",
        "3−1.00",
        "Lent by a lab.",
        "python -m benchmark run --method rigged --profile standard --dataset rig",
    ],
)
def test_the_page_says(entries, stress, text):
    assert text in index_text(entries, stress=stress)


def test_a_caveat_stands_beside_the_leader_the_board_the_outputs_and_the_cost(entries):
    limited = entries[0].dataset.model_copy(update={"caveat": "One sensor gave both."})
    toy = [e.model_copy(update={"dataset": limited}) for e in entries if e.dataset.name == "toy"]
    text = index_text(toy)
    assert "toya, n = 12" in text
    assert text.count("One sensor gave both.") == 4


def test_only_an_entry_whose_method_has_changed_is_marked(field):
    text = index_text(field, current_hashes={"third": "new", "twin-a": "old"})
    assert re.findall(r"(\S+) code changed since", text) == ["third"]


def test_a_local_run_stands_beside_comparable_published_entries(field, made_entry):
    old = made_entry("outdated", [1] * 12, data={"version": 0})
    text = index_text([made_entry("mine", range(50, 62))], published=[*field, old], local=True)
    assert re.search(r"third .* 4 mine this run", text)
    assert "outdated" not in text
    assert "Not shown: 1 of the published entries" in text


def test_published_smoke_tests_stay_off_the_page_unless_they_add_a_method(field, made_entry):
    smoke = made_entry("third", [1], profile="quick")
    assert render([*field, smoke]) == render(field)
    text = index_text([*field, smoke, made_entry("newcomer", [0.5], profile="quick")])
    assert re.search(r"21.0 ms twin-a .* 1 further board: .* quick profile .* newcomer", text)


def test_a_file_that_could_not_be_imported_is_named_with_the_reason():
    text = index_text([], local=True, unloaded={"<mine>.py": "failed at import: SyntaxError"})
    assert "<mine>.py has no scores: failed at import: SyntaxError" in text


def test_a_claim_about_lost_packets_is_answered_from_the_stress_run(made_entry, stress):
    claim = {"task": "stress", "metric": "velocity_snr_db", "value": "11.25"}
    entry = made_entry("third", [1], card={"claims": [claim]})
    found = VelocitySnr(method="third", lost_pct=1, snr_db=(40, 50))
    measured = stress.model_copy(update={"velocity": (found,)})
    assert "velocity_snr_db dB ↑ 11.25 45.0 –" in index_text([entry], stress=measured)
    assert "velocity_snr_db dB ↑ 11.25 – –" in index_text([entry])
    assert "| 11.25 | 45.0 (stress) |" in results_page([entry], measured)


def test_the_commands_for_a_method_in_a_file_name_that_file(made_entry):
    files = render([made_entry("mine", [1])], local=True, method_files={"mine": "my idea.py"})
    index, board = (Document(files[path]).text for path in files if path.endswith(".html"))
    assert "run --method 'my idea.py' --profile standard" in index
    assert "beats/mine.json --method 'my idea.py'" in board


def test_only_quick_scores_are_called_a_smoke_test(made_entry):
    assert "smoke test" in index_text([made_entry("m", [1], profile="quick")])
    assert "smoke test" not in index_text([made_entry("m", [1])])


def test_text_from_entries_stays_text(made_entry):
    claim = dict.fromkeys(["task", "metric", "value", "caveat"], MARKUP)
    card = dict.fromkeys(["summary", "citation", "doi", "outside_data"], MARKUP)
    card |= {"departures": [MARKUP], "needs": [MARKUP], "claims": [claim]}
    data = dict.fromkeys(["summary", "credit", "caveat"], MARKUP) | {"name": f"../{MARKUP}"}
    entry = made_entry(MARKUP, [1], card=card, data=data, reason=MARKUP, reports={MARKUP: MARKUP})
    files = render([entry])
    del files["scores.csv"], files["standings.csv"]
    for path, page in files.items():
        assert re.fullmatch(r"(boards/)?[a-z0-9-]+\.html", path)
        assert "x" not in Document(page).ids
        assert MARKUP in Document(page).text


def test_a_page_with_no_scores_says_why(made_entry):
    assert "no entries yet" in index_text([])
    assert "Failed: it hung" in index_text([made_entry("m", status="failed", reason="it hung")])


def test_the_same_entries_give_the_same_bytes_in_any_order(entries):
    assert render(entries) == render(entries[::-1])
