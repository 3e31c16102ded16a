"""The manual, as `make page` builds it."""

import re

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
    (tmp_path / "conf.py").write_text((SOURCES / "conf.py").read_text("utf-8"), "utf-8")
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
