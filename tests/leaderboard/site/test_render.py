import posixpath
import re
from html.parser import HTMLParser

import pytest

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
        "21.0 ms twin-a tied with 1",
        "needs 4 antennas",
        "useless does not beat the control",
        "too few for intervals or ties",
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


def test_only_an_entry_whose_method_has_changed_is_marked(field):
    text = index_text(field, current_hashes={"third": "new", "twin-a": "old"})
    assert re.findall(r"(\S+) code changed since", text) == ["third"]


def test_a_local_run_stands_beside_comparable_published_entries(field, made_entry):
    old = made_entry("outdated", [1] * 12, data={"version": 0})
    text = index_text([made_entry("mine", range(50, 62))], published=[*field, old], local=True)
    assert re.search(r"third .* 4 mine this run", text)
    assert "outdated" not in text
    assert "Not shown: 1 of the published entries" in text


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
    del files["scores.csv"]
    for path, page in files.items():
        assert re.fullmatch(r"(boards/)?[a-z0-9-]+\.html", path)
        assert "x" not in Document(page).ids
        assert MARKUP in Document(page).text


def test_a_page_with_no_scores_says_why(made_entry):
    assert "no entries yet" in index_text([])
    assert "Failed: it hung" in index_text([made_entry("m", status="failed", reason="it hung")])


def test_the_same_entries_give_the_same_bytes_in_any_order(entries):
    assert render(entries) == render(entries[::-1])
