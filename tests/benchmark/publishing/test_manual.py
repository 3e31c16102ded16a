"""The manual, as `make page` builds it."""

import re
import shutil

import pytest

from benchmark.errors import InputError
from benchmark.publishing.manual import SOURCES, broken_links, build_manual


def test_links_into_and_out_of_the_manual_are_checked():
    site = {
        "index.html": b'<a href="manual/a.html#here"></a><a href="manual/gone.html"></a>'
        b'<a href="#a-state-of-the-page"></a>',
        "manual/a.html": b'<h1 id="here"><a href="../index.html"></a><a href="#nowhere"></a>'
        b'<img alt="" src="gone.png"><a href="https://doi.org/10.1/a"></a><a href="#"></a>',
    }
    assert list(broken_links(site)) == [
        "index.html links to manual/gone.html",
        "manual/a.html links to #nowhere",
        "manual/a.html links to gone.png",
    ]


def test_a_link_to_a_missing_heading_fails_the_build(tmp_path):
    shutil.copy(SOURCES / "conf.py", tmp_path)
    (tmp_path / "index.md").write_text("# Manual\n\n## Guides\n\n- [One](one.md)\n")
    (tmp_path / "one.md").write_text("# One\n\nSee [the guides](index.md#guidse).\n")
    with pytest.raises(InputError, match=r"one\.md:3: .*guidse"):
        build_manual(tmp_path)


def test_without_its_sources_the_error_says_what_to_do(tmp_path):
    with pytest.raises(InputError, match="make page"):
        build_manual(tmp_path)


def test_the_readme_links_only_to_files_that_exist():
    for page in SOURCES.parent.glob("*.md"):
        links = re.findall(r"\]\((?!https:)([^)#]+)", page.read_text("utf-8"))
        assert links and [link for link in links if not (page.parent / link).exists()] == []


def words(pages):
    return {page.name: len(page.read_text("utf-8").split()) for page in pages}


def test_the_guides_are_under_15000_words_and_all_pages_under_30000():
    listed = (SOURCES / "index.md").read_text("utf-8").split("## Guides")[1].split("##")[0]
    guides = words(SOURCES / name for name in ["install.md", *re.findall(r"\((.*)\)", listed)])
    everything = words(SOURCES.rglob("*.md"))
    assert len(guides) > 5 and sum(guides.values()) < 15_000, guides
    assert sum(everything.values()) < 30_000, everything
