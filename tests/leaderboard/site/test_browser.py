"""The folder, opened from disk in Chromium."""

import csv
import io
import shutil

import pytest

from leaderboard.site import render

sync_api = pytest.importorskip("playwright.sync_api")

AWKWARD = '=1+1 <b>"a,b"</b> | 5% \\x_{$}'
FIRST = "article[data-dataset=toy]"
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
PATIENCE_MS = 180_000
"""Playwright's own 5 and 30 s can pass on a busy machine."""


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if not path:
        pytest.skip("needs chromium on PATH")
    with sync_api.sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="module")
def folder(tmp_path_factory, entries, stress, made_entry):
    folder = tmp_path_factory.mktemp("site")
    awkward = made_entry(AWKWARD, [-1.5], data={"name": "odd"})
    for name, content in render([*entries, awkward], stress=stress).items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(content)
    return folder


@pytest.fixture
def visit(browser, folder):
    """Opens a page, and fails the test on any console error or request beyond the folder."""
    faults, pages = [], []

    def open_page(name="index.html", **options):
        pages.append(page := browser.new_page(offline=True, **options))
        page.set_default_timeout(PATIENCE_MS)
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url.startswith(folder.as_uri()) or faults.append(r.url))
        page.goto(f"{folder.as_uri()}/{name}")
        return page

    yield open_page
    for page in pages:
        page.close()
    assert faults == []


def methods(page, board=FIRST):
    return page.locator(f"{board} tbody tr:visible th a").all_inner_texts()


def exported(page, board, label):
    with page.expect_download() as download:
        page.locator(board).get_by_role("button", name=label).click()
    return download.value.path().read_text(encoding="utf-8")


def test_a_column_sorts_best_first_by_keyboard_with_empty_cells_last(visit):
    page = visit()
    button = page.locator(f"{FIRST} [data-column=f1] button")
    button.press("Enter")
    assert methods(page)[:3] == ["third", "twin-b", "twin-a"]
    button.press("Enter")
    assert methods(page)[:3] == ["twin-a", "twin-b", "third"]


def test_a_link_keeps_filters_and_order(visit):
    page = visit()
    page.get_by_label("Tier").select_option("real")
    page.get_by_role("searchbox").fill("TWIN")
    page.locator("[data-dataset=lab] [data-column=error_ms]").click()
    assert methods(page, "article") == ["twin-a", "twin-b"]
    # Not `page.url`, which learns of a change only by a later event.
    linked = visit(page.evaluate("location.href").rpartition("/")[2])
    assert methods(linked, "article") == ["twin-a", "twin-b"]
    linked.get_by_role("button", name="Reset").click()
    assert len(methods(linked)) == 7


def test_a_link_to_a_folded_and_filtered_board_shows_it(visit):
    page = visit("index.html?tier=real")
    page.locator(".claims td a").first.click()
    board = page.locator("article[data-dataset=rig] table")
    sync_api.expect(board).to_be_in_viewport(timeout=PATIENCE_MS)


def test_export_is_of_the_view(visit):
    page = visit("index.html?kind=paper")
    twin, needy = csv.DictReader(io.StringIO(exported(page, FIRST, "CSV")))
    assert (twin["rank"], twin["method"], twin["error_ms"]) == ("1", "twin-b", "21.2")
    assert float(twin["low_95"]) < 21.2 < float(twin["high_95"])
    assert (twin["f1"], twin["parameters"]) == ("0.9", "21000")
    assert (needy["error_ms"], needy["f1"], needy["note"]) == ("", "", "needs 4 antennas")


def test_text_stays_text_in_each_export(visit):
    page, board = visit(), "article[data-dataset=odd]"
    (row,) = csv.DictReader(io.StringIO(exported(page, board, "CSV")))
    assert (row["method"], row["error_ms"]) == (f"'{AWKWARD}", "-1.5")
    assert r'| =1+1 \<b\>"a,b"\</b\> \| 5% \\x\_{\$} |' in exported(page, board, "Markdown")
    latex = exported(page, board, "LaTeX")
    assert r"/b\textgreater{} \textbar{} 5\% \textbackslash{}x\_\{\$\} & baseline & -1.50" in latex


def test_the_tables_read_without_javascript(visit):
    page = visit(java_script_enabled=False)
    assert methods(page)[:3] == ["told", "twin-a", "twin-b"]
    assert page.locator("button:visible, select:visible").count() == 0


def test_no_page_is_wider_than_a_phone(visit, folder):
    page = visit(viewport={"width": 360, "height": 740})
    for path in folder.rglob("*.html"):
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") == 360, path.name


def luminance(colour):
    channels = [int(part) / 255 for part in colour[4:-1].split(",")]
    linear = [c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_every_text_colour_has_the_contrast_that_wcag_asks_for(visit, scheme):
    page = visit(color_scheme=scheme)
    paper = luminance(page.evaluate("getComputedStyle(document.body).backgroundColor"))
    inks = page.evaluate(
        "[...document.querySelectorAll('body *')].map(e => getComputedStyle(e).color)"
    )
    assert (paper > 0.5) == (scheme == "light")
    for ink in set(inks):
        darker, lighter = sorted([paper, luminance(ink)])
        assert (lighter + 0.05) / (darker + 0.05) >= 4.5, ink
