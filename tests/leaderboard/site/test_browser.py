"""The folder, opened from disk in Chromium."""

import csv
import io
import shutil
import subprocess

import pytest

from leaderboard.entries.cards import Metric
from leaderboard.site import render

sync_api = pytest.importorskip("playwright.sync_api")

AWKWARD = '=1+1 <b>"a,b"</b> | 5% \\x_{$}'
UNUSUAL = ["[α_≥]*é-心电", "W" * 200, "µ±°ñ_" * 9]
FIRST = "article[data-dataset=toy]"
TASK = "tasks/beats.html"


def crowded(made_entry):
    """A board that is too wide and too long for one page, with names that pdfTeX cannot set."""
    metrics = [
        Metric(name=f"wave_{n}_error_pct", unit="%", better="lower", definition="")
        for n in range(20)
    ]
    task = made_entry("any").task
    task = task.model_copy(update={"name": "wide", "metrics": (task.metrics[0], *metrics)})
    fields = {"task": task, "data": {"name": "β≥" + "x_" * 60}, "reason": "so very long " * 30}
    more = {metric.name: [-1234.5] * 5 for metric in metrics}
    names = [AWKWARD, *UNUSUAL, *(f"plain-{n}" for n in range(5))]
    return [made_entry(name, range(5), more=more, **fields) for name in names]


@pytest.fixture(scope="module")
def folder(written, entries, stress, made_entry):
    awkward = made_entry(AWKWARD, [-1.5], data={"name": "odd"})
    return written(render([*entries, awkward, *crowded(made_entry)], stress=stress))


def board_page(folder, dataset):
    return next(folder.glob(f"boards/beats-{dataset}-*")).relative_to(folder).as_posix()


def methods(page, board=FIRST):
    return page.locator(f"{board} tbody tr:visible th a").all_inner_texts()


def exported(page, board, label):
    with page.expect_download() as download:
        page.locator(board).get_by_role("button", name=label).click()
    return download.value.path().read_text(encoding="utf-8")


def test_a_column_sorts_best_first_by_keyboard_with_empty_cells_last(visit, folder):
    page = visit(board_page(folder, "toy"))
    button = page.locator("[data-column=f1] button")
    button.press("Enter")
    assert methods(page, ".board")[:3] == ["third", "twin-b", "twin-a"]
    button.press("Enter")
    assert methods(page, ".board")[:3] == ["twin-a", "twin-b", "third"]


def test_a_link_keeps_filters_and_order(visit, folder):
    page = visit()
    page.get_by_label("Tier").select_option("real")
    page.get_by_role("searchbox").fill("TWIN")
    page.locator("[data-dataset=lab] [data-column=error_ms]").click()
    assert methods(page, "article") == ["twin-a", "twin-b"]
    # Not `page.url`, which learns of a change only by a later event.
    linked = visit(page.evaluate("location.href").removeprefix(f"{folder.as_uri()}/"))
    assert methods(linked, "article") == ["twin-a", "twin-b"]
    linked.get_by_role("button", name="Reset").click()
    assert len(methods(linked)) == 6


def test_a_link_to_a_folded_and_filtered_board_shows_it(visit):
    page = visit(f"{TASK}?tier=real")
    page.evaluate("location.hash = document.querySelector('[data-dataset=rig]').id")
    board = page.locator("article[data-dataset=rig] table")
    sync_api.expect(board).to_be_in_viewport()


def test_export_is_of_the_view(visit):
    page = visit(f"{TASK}?kind=paper")
    (twin,) = csv.DictReader(io.StringIO(exported(page, FIRST, "CSV")))
    assert (twin["rank"], twin["method"], twin["error_ms"]) == ("2", "twin-b", "21.2")
    assert float(twin["low_95"]) < 21.2 < float(twin["high_95"])
    assert (twin["rank_range"], twin["against_control"], twin["wins"]) == ("1–2", "better", "12")
    assert float(twin["difference_low_95"]) < -89.8 < float(twin["difference_high_95"])


def test_a_method_without_a_score_is_exported_with_its_reason(visit, folder):
    text = exported(visit(board_page(folder, "toy")), ".board", "CSV")
    *_, needy = csv.DictReader(io.StringIO(text))
    assert (needy["error_ms"], needy["wins"], needy["note"]) == ("", "", "needs 4 antennas")


def test_text_stays_text_in_each_export(visit):
    page, board = visit(f"{TASK}?dataset=odd"), "article[data-dataset=odd]"
    (row,) = csv.DictReader(io.StringIO(exported(page, board, "CSV")))
    assert (row["method"], row["error_ms"]) == (f"'{AWKWARD}", "-1.5")
    assert r'| =1+1 \<b\>"a,b"\</b\> \| 5% \\x\_{\$} |' in exported(page, board, "Markdown")
    latex = exported(page, board, "LaTeX")
    assert r"/b\textgreater{} \textbar{} 5\% \textbackslash{}x\_\{\$\}" in latex
    assert r"& \textbf{$-$1.50} &" in latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex on PATH")
@pytest.mark.parametrize(("board", "packages"), [("beats-toy", ""), ("wide", "booktabs,graphicx")])
def test_latex_is_one_table_that_fits_an_article_page(visit, folder, tmp_path, board, packages):
    page = visit(next(folder.glob(f"boards/{board}-*")).relative_to(folder).as_posix())
    table = exported(page, ".board", "LaTeX")
    assert table.count(r"\begin{table}") == 1
    assert board != "wide" or (r"$\alpha$\_$\geq$" in table and table.count("$-$1234") == 9 * 2)
    preamble = r"\documentclass{article}" + rf"\usepackage{{{packages}}}" * bool(packages)
    source = f"{preamble}\\begin{{document}}\n{table}\\end{{document}}"
    (tmp_path / "paper.tex").write_text(source, encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert "Overfull" not in done.stdout
    assert "too large" not in done.stdout


def test_the_keyboard_alone_leads_from_the_list_of_boards_to_a_board(visit):
    page = visit("boards.html")
    for key in ("Tab", "Enter", "Tab", "Tab"):
        page.keyboard.press(key)
    assert page.evaluate("getComputedStyle(document.activeElement).outlineStyle") == "solid"
    with page.expect_navigation():
        page.keyboard.press("Enter")
    assert page.locator("h1").inner_text().startswith("Beats on toy")


def test_the_tables_read_without_javascript(visit):
    page = visit(java_script_enabled=False)
    assert methods(page)[:3] == ["told", "twin-a", "twin-b"]
    assert page.locator("button:visible, select:visible").count() == 0


def test_no_page_is_wider_than_a_phone(visit, folder):
    page = visit(viewport={"width": 360, "height": 740})
    kinds = ["index.html", TASK, "methods/rigged.html", "methods/third.html", "datasets/toy.html"]
    for path in (folder / name for name in [*kinds, board_page(folder, "toy")]):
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
