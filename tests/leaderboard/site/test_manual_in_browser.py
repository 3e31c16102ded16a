"""The manual's theme and search, opened as files with no network."""

import shutil

import pytest

from benchmark.publishing.manual import SOURCES, build_manual
from benchmark.system.output_folder import OutputFolder


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A site whose manual has the real settings and two small pages."""
    sources, site = tmp_path_factory.mktemp("docs") / "docs", tmp_path_factory.mktemp("site")
    shutil.copytree(SOURCES, sources, ignore=shutil.ignore_patterns("*.md", "api"))
    (sources / "index.md").write_text("# Manual\n\n## Guides\n\n- [Rhythms](rhythms.md)\n")
    (sources / "rhythms.md").write_text("# Rhythms\n\nBigeminy is scored: `site/boards.html`.\n")
    pages = {f"{name}.html": f"<title>{name}</title>".encode() for name in ("index", "boards")}
    OutputFolder(site).write(build_manual(sources) | pages)
    return site


def test_the_search_finds_a_page_that_links_to_the_leaderboard(visit):
    page = visit("manual/index.html")
    page.get_by_placeholder("Search").fill("bigeminy")
    page.keyboard.press("Enter")
    page.locator("ul.search").get_by_role("link", name="Rhythms").click()
    page.get_by_role("link", name="site/boards.html").click()
    assert page.title() == "boards"


def test_the_sidebar_lists_the_pages_and_leads_back_to_the_leaderboard(visit):
    page = visit("manual/index.html")
    page.locator(".sidebar-tree").get_by_role("link", name="Rhythms").click()
    page.get_by_role("link", name="Leaderboard").click()
    assert page.title() == "index"
