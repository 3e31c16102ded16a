"""A board's page in Chromium: comparing, folding, scrolling and exporting."""

import csv
import io

import numpy as np
import pytest
from pytest import approx

from benchmark.api.comparison import compare
from leaderboard.entries.cards import Metric
from leaderboard.reports.wording import number, swap_text
from leaderboard.site import address, render
from leaderboard.standings.boards import boards

ODD = "mine[a=1,b=2] <i>&+%"
COUNTS = (2, 5, 8, 12, 13, 100)
PHONE = {"viewport": {"width": 390, "height": 720}, "has_touch": True, "is_mobile": True}


@pytest.fixture(scope="module")
def made(made_entry):
    """By dataset: boards of several sizes, and one with a paper's variants and many columns."""
    rng, entries = np.random.default_rng(0), []
    for count in COUNTS:
        for name, level in (("near", 30), (ODD, 32), ("far", 90)):
            errors, second = np.minimum(level * rng.lognormal(0, 0.4, (2, count)), 110).round(3)
            more, data = {"ao_score": second}, {"name": f"n{count}"}
            entries.append(made_entry(name, errors, more=more, data=data))
    metrics = [Metric(name=f"m{n}", unit="", better="lower", definition="") for n in range(15)]
    task = entries[0].task
    wide = {"more": {metric.name: [130] * 6 for metric in metrics}, "data": {"tier": "real"}}
    wide["task"] = task.model_copy(update={"metrics": (task.metrics[0], *metrics)})
    aided, paper = {"ours": True, "outside_data": "Pre-trained."}, {"doi": "10.1/x"}
    entries += [
        made_entry("net", 1 + np.arange(6), card=aided, **wide),
        made_entry("paper-tuned", 10 + np.arange(6), "paper", paper, **wide),
        made_entry("plain", 20 + np.arange(6), **wide),
        made_entry("paper", 30 + np.arange(6), "paper", paper, **wide),
        made_entry("paper-small", 40 + np.arange(6), "paper", paper, **wide),
    ]
    return {board.key.dataset: board for board in boards(entries)}


@pytest.fixture(scope="module")
def folder(written, made, stress):
    return written(render([e for board in made.values() for e in board.entries], stress=stress))


def names(page):
    return page.locator("[data-table] tbody tr:visible th a").all_inner_texts()


def exported(page, label):
    with page.expect_download() as download:
        page.get_by_role("button", name=label).click()
    return download.value.path().read_text(encoding="utf-8")


def test_a_linked_comparison_has_the_figures_of_result_compare(visit, folder, made):
    page, verdicts = visit(address.board(made["toy"])), set()
    for board in (made[f"n{count}"] for count in COUNTS):
        for ranking, pair in zip(board.rankings, [("near", "far"), (ODD, "near")], strict=True):
            link = address.comparison(board, *pair, ranking.metric.name)
            page.goto(f"{folder.as_uri()}/{link}")
            shown = page.locator(".finding dl").evaluate("list => ({...list.dataset})")
            expected = compare([(board, ranking)], *pair).iloc[0]
            for name in ("difference", "low", "high", "p", "wins", "subjects"):
                assert float(shown.get(name, "nan")) == approx(expected[name], nan_ok=True)
            assert shown["verdict"] == expected["verdict"]
            assert number(expected["difference"]).replace("-", "−") in page.inner_text(".finding")
            verdicts.add(shown["verdict"])
    assert {"better", "unclear"} <= verdicts


def test_choosing_two_methods_lists_each_subject_and_makes_a_link(visit, folder, made):
    page = visit(address.board(made["toy"]))
    page.get_by_label("First method").select_option("paper")
    cells = page.locator(".pairs tbody tr").first.locator("> *").all_inner_texts()
    assert cells[:5] == ["s00", "30.0", "10.0", "+20.0", "paper-tuned"]
    linked = visit(page.evaluate("location.href").removeprefix(f"{folder.as_uri()}/"))
    assert linked.inner_text(".conclusion") == "paper is worse than paper-tuned."
    linked.get_by_label("Compare plain with net").press("Enter")
    linked.get_by_text("plain is worse than net.").wait_for()


def test_variants_fold_under_their_paper_unless_that_would_hide_its_best(visit, made):
    page = visit(address.board(made["toy"]))
    assert names(page) == ["net", "paper-tuned", "plain", "paper"]
    assert "paper-small" not in exported(page, "LaTeX")
    page.get_by_role("button", name="1 variant, at rank 5").press("Enter")
    page.locator("th.score").click()
    assert names(page) == ["paper", "paper-small", "plain", "paper-tuned", "net"]
    assert "“Error”, descending" in page.inner_text(".sorted")
    assert "paper-small" in exported(page, "LaTeX")


def test_every_export_names_its_board_and_marks_outside_data(visit, made):
    page = visit(address.board(made["toy"]))
    net, _, plain, *_ = csv.DictReader(io.StringIO(exported(page, "CSV")))
    assert (net["outside_data"], net["ours"], plain["outside_data"]) == ("yes", "yes", "no")
    context = ("task", "dataset", "tier", "track", "task_version", "dataset_version")
    assert [plain[name] for name in context] == ["beats", "toy", "real", "unseen", "1", "1"]
    assert "| net (ours, outside data) | 3.50 \\[" in exported(page, "Markdown")
    latex = exported(page, "LaTeX")
    assert "net (ours)$^{a}$" in latex
    assert r"$^a$\,Uses outside data." in latex


def test_on_a_phone_no_number_is_cut_and_a_tap_shows_more(visit, made):
    page = visit(address.board(made["toy"]), **PHONE)
    halved = """() => [...document.querySelectorAll('[data-table] td[data-value]:not(.cut)')]
        .map(cell => cell.getBoundingClientRect())
        .filter(box => box.left < 365 && box.right > 390).length"""
    more = page.locator(".board .more-columns")
    assert "more columns" in more.inner_text()
    assert page.locator("td.score").first.bounding_box()["x"] < 300
    more.tap()
    page.wait_for_function(f"document.querySelector('.scroll').scrollLeft && !({halved})()")
    page.get_by_text("All methods on each subject").tap()
    bar = page.locator(".strips td.bar").first
    bar.tap(position={"x": 5, "y": 5})
    assert page.locator(".strips .chosen").all_inner_texts()[:3] == ["s00", "1.00", "10.0"]


def test_stress_values_open_by_touch_and_by_keyboard(visit):
    page = visit("tasks/beats.html#stress", **PHONE)
    readings = page.locator(".curves dl")
    page.locator(".panel svg").tap()
    assert readings.inner_text().split() == ["0", "15.0", "ms", "5", "70.0", "ms"]
    page.get_by_label("values").press("Space")
    assert readings.is_hidden()


def test_a_board_links_to_the_same_task_on_other_tracks_and_datasets(field, tracks):
    found = {board.key.dataset: address.board(board) for board in boards([*field, *tracks])}
    page = render([*field, *tracks])[found["lab+calibrated"]].decode()
    links = page.partition('aria-label="Related boards"')[2].partition("</nav>")[0]
    assert all(link in links for link in found.values())


def test_the_swap_check_says_why_a_lower_value_passes(made_entry):
    (board,) = boards(
        [
            made_entry("guess", [140, 140], "control"),
            made_entry("good", [40, 40], swapped=[130, 130]),
            made_entry("weak", [135, 135], swapped=[136, 136]),
            made_entry("mixed", [50, 50], swapped=[110, 150]),
        ]
    )
    assert {row.name: swap_text(row) for row in board.ranking.ranked} == {
        "good": "passes: keeps 10 % of its lead",
        "mixed": "passes: beats the control on 1 of 2",
        "weak": "fails: keeps 80 % of its lead",
    }
