"""The front page, the menu, the notes and the filters, in Chromium at three widths."""

import numpy as np
import pytest

from leaderboard.entries.entry import Cost
from leaderboard.entries.tracks import find_tracks
from leaderboard.site import pages, render
from leaderboard.site.known import KnownMethod

sync_api = pytest.importorskip("playwright.sync_api")

PHONE = {"viewport": {"width": 390, "height": 720}, "has_touch": True}
DESKTOP = {"viewport": {"width": 1280, "height": 800}}
PAPER, VARIANT = "ha2020-rf-scg", "ha2020-rf-scg-decoded"
LIMIT = "The clocks were fitted. " * 10
BROKEN_WORDS = """() => {
  const broken = [], range = document.createRange();
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (texts.nextNode()) {
    const text = texts.currentNode, isCommand = text.parentElement.closest("code");
    if (text.parentElement.closest(".skip, .visually-hidden")) continue;
    for (const word of text.data.matchAll(isCommand ? /\\S+/g : /[A-Za-z0-9.']+/g)) {
      range.setStart(text, word.index);
      range.setEnd(text, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map((box) => box.top)).size > 1) broken.push(word[0]);
    }
  }
  return broken;
}"""


@pytest.fixture(scope="module")
def folder(written, made_entry):
    """Eight tasks on each tier and in every track, with the longest texts that they may have."""
    long = "Many simulated scenes shaped it. " * 12
    paper = {"doi": "1/ha", "outside_data": long}
    claims = {"claims": [{"task": "task0", "metric": "error_ms", "value": "5"}]}
    methods = {
        "precordia-net": ("baseline", {"ours": True, "outside_data": long, "summary": long}),
        VARIANT: (
            "paper",
            paper | {"departures": ["It relies on `precordia-net` for its decoder."]},
        ),
        PAPER: ("paper", paper | claims),
        "ti-on-chip": ("baseline", {"needs": ["the radar's own estimate"]}),
        "metronome": ("control", {}),
    }
    datasets = [{"name": f"{tier}-set", "tier": tier} for tier in ("replay", "sim")]
    for track in find_tracks().values():
        source = "sim-set" * track.trains_elsewhere
        name = f"lab{track.suffix(source)}"
        datasets.append({"name": name, "tier": "real", "track": track.name, "trained_on": source})
    task = made_entry("any").task
    tasks = [
        task.model_copy(update={"name": f"task{n}", "title": f"Long task title {n}"})
        for n in range(8)
    ]
    entries = [
        made_entry(
            name,
            20 * place + 13.5 + np.arange(6),
            kind,
            card,
            data | {"caveat": LIMIT},
            task=task,
            cost=Cost(parameters=0, fit_s=0, times_real_time=10 * place, peak_memory_mb=1),
        )
        for task in tasks
        for data in datasets
        for place, (name, (kind, card)) in enumerate(methods.items())
    ]
    rates = {"precordia-net": 9, PAPER: 50, VARIANT: 50}
    known = [
        KnownMethod(entry.method, (), entry.method.kind == "paper", rates.get(entry.method.name, 0))
        for entry in entries[: len(methods)]
    ]
    absent = made_entry("xia2020-rdh").method
    known.append(KnownMethod(absent, (), trains=False, rate_hz=71))
    every_page = pages._pages
    with pytest.MonkeyPatch.context() as patch:
        # The boards' own pages would take most of the time, and no test here opens one.
        patch.setattr(pages, "_pages", lambda c: (p for p in every_page(c) if "board" not in p[2]))
        return written(render(entries, known_methods=known, manual=True))


def listed(page):
    return page.locator(".family tr:visible").evaluate_all(
        "rows => rows.map(r => r.dataset.method)"
    )


def test_the_front_page_is_short_and_answers_on_its_first_screen(visit):
    page = visit("index.html", **DESKTOP)
    assert page.locator("#tracks article").count() == len(find_tracks()) - 1 >= 3
    assert page.locator(".glance tbody tr").count() == 8
    assert page.evaluate("document.documentElement.scrollHeight") <= 3000
    assert "benchmark and leaderboard" in page.locator(".lead").inner_text()
    sync_api.expect(page.locator("#answer")).to_be_in_viewport(ratio=1)
    sync_api.expect(page.locator(".headline").first).to_be_in_viewport(ratio=1)


def test_no_page_overflows_breaks_a_word_or_hides_a_menu_item(visit, folder):
    page = visit("index.html")
    for name in (*pages.TOP_PAGES, f"methods/{PAPER}.html", "datasets/lab.html"):
        page.goto((folder / name).as_uri())
        for width in (390, 1280, 1920):
            page.set_viewport_size({"width": width, "height": 800})
            assert page.evaluate("document.documentElement.scrollWidth") == width, name
            assert page.evaluate(BROKEN_WORDS) == [], (name, width)
            edges = page.locator(".masthead nav > *").evaluate_all(
                "items => items.map(item => item.getBoundingClientRect().right)"
            )
            assert len(edges) == 7
            assert max(edges) <= width


def test_the_menu_and_a_footnote_open_by_touch(visit):
    page = visit("index.html", **PHONE)
    page.locator(".menu summary").tap()
    sync_api.expect(page.locator(".menu a").last).to_be_in_viewport(ratio=1)
    page.locator("#answer .limits").tap()
    assert not page.locator(".menu a").last.is_visible()
    page.locator("a.note").first.tap()
    note = page.locator(".note-text")
    sync_api.expect(note).to_be_in_viewport(ratio=1)
    assert note.inner_text().startswith("Limits of lab")
    note.get_by_role("link").tap()
    assert page.locator("dt:target + dd").inner_text() == LIMIT.strip()


def test_the_menu_and_a_footnote_open_and_close_by_keyboard(visit):
    page = visit("index.html", **DESKTOP)
    for key in ("Tab", "Tab", "Tab", "Enter", "Tab"):
        page.keyboard.press(key)
    assert page.locator(":focus").inner_text() == "Long task title 0"
    page.keyboard.press("Escape")
    assert not page.locator(".menu a").first.is_visible()
    letter = page.locator("a.note").first
    letter.press("Enter")
    assert LIMIT.strip() in page.locator(".note-text").inner_text()
    page.keyboard.press("Escape")
    sync_api.expect(page.locator(".note-text")).to_have_count(0)
    sync_api.expect(letter).to_be_focused()


def test_a_long_table_starts_short_only_on_a_phone(visit):
    page = visit("datasets/sim-set.html", **DESKTOP)
    rows = page.locator(".leaders tbody tr:visible")
    assert rows.count() == 8
    page.set_viewport_size(PHONE["viewport"])
    assert rows.count() == 4
    page.get_by_role("button", name="Show all 8 rows").click()
    assert rows.count() == 8


def test_methods_fold_sort_and_filter(visit):
    page = visit("methods.html", **DESKTOP)
    assert listed(page) == [PAPER, "precordia-net", "ti-on-chip", "xia2020-rdh", "metronome"]
    page.get_by_text("1 variant").click()
    page.get_by_role("button", name="Speed").press("Enter")
    assert listed(page) == [
        "metronome",
        "ti-on-chip",
        PAPER,
        VARIANT,
        "precordia-net",
        "xia2020-rdh",
    ]
    page.get_by_text("1 variant").click()
    for query in ("RF SCG", "Ha 2020", "Ha et al., 2020"):
        page.get_by_role("searchbox").fill(query)
        assert listed(page) == [PAPER, VARIANT]
    page.get_by_role("button", name="Reset").click()
    page.get_by_label("Works at").select_option("9")
    assert listed(page) == ["metronome", "ti-on-chip", "precordia-net"]
    assert page.locator(".filters output").inner_text() == "3 of 6 methods"


def test_choosing_a_tier_while_scrolled_down_shows_that_tier_and_counts_its_boards(visit):
    page = visit("tasks/task0.html", viewport={"width": 1280, "height": 500})
    page.locator(".board:visible").last.scroll_into_view_if_needed()
    page.get_by_label("Tier").select_option("real")
    shown = page.locator(".board:visible")
    sync_api.expect(shown.first).to_be_in_viewport()
    assert shown.count() == len(find_tracks())
    assert (
        page.locator(".filters output").inner_text()
        == f"{shown.count()} of {shown.count() + 2} boards"
    )
    assert page.locator("[data-tier]:not([data-tier=real]):visible").count() == 0


def test_searching_for_a_method_that_is_not_on_a_board_shows_the_reason(visit):
    page = visit("tasks/task0.html?dataset=sim-set&method=Xia+2020", **PHONE)
    reason = page.locator(".board:visible .absent p:visible")
    assert reason.inner_text() == "Gives no output that this task can score. xia2020-rdh"
    assert page.locator(".board table:visible").count() == 0
