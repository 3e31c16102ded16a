"""Sphinx's settings for the manual. `make page` builds it into site/manual/.

The pages are plain Markdown, so that they also read well on a code host. The functions at the end
add what plain text lacks: a table of contents, and links to the leaderboard and from docstrings.
"""

import re

from docutils import nodes

import precordia

project = "Precordia"
release = precordia.__version__

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_heading_anchors = 4
smartquotes_action = "D"  # Dashes only: docstrings quote Python strings.

default_role = "py:obj"
add_module_names = False
autodoc_mock_imports = ["torch"]
autodoc_default_options = {"members": True}
autodoc_preserve_defaults = True
autodoc_typehints = "none"  # The docstrings give the types, with their shapes and units.
napoleon_google_docstring = False
napoleon_use_ivar = True
napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = "Precordia manual"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_copy_source = False
html_show_copyright = False
# A browser does not let a page that was opened as a file fetch the excerpts of search results.
html_show_search_summary = False
templates_path = ["_templates"]
html_theme_options = {
    "light_css_variables": {"color-brand-primary": "#0068a5", "color-brand-content": "#0068a5"},
    "dark_css_variables": {"color-brand-primary": "#62b9ec", "color-brand-content": "#62b9ec"},
}


def add_table_of_contents(app, docname, source):
    """Turn each list of pages in index.md into a section of the sidebar."""
    if docname == "index":
        for section in source[0].split("\n## ")[1:]:
            pages = "\n".join(re.findall(r"(?m)^- \[.*?\]\((.*?)\)", section))
            caption = section.partition("\n")[0]
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{pages}\n```\n"


def link_to_leaderboard(app, doctree, docname):
    """Turn a path such as `site/index.html` into a link to that page of the leaderboard."""
    to_site = "../" * (docname.count("/") + 1)
    for code in list(doctree.findall(nodes.literal)):
        if page := re.fullmatch(r"site/([\w./-]+\.(?:html|csv)(?:#[\w-]+)?)", code.astext()):
            code.replace_self(nodes.reference("", "", code.deepcopy(), refuri=to_site + page[1]))


def link_from_docstring(app, what, name, documented, options, lines):
    """Turn a path such as docs/protocol.md into a link to that page of the manual."""
    lines[:] = [re.sub(r"\bdocs/([\w-]+)\.md\b", r":doc:`/\1`", line) for line in lines]


def setup(app):
    app.connect("autodoc-process-docstring", link_from_docstring)
    app.connect("source-read", add_table_of_contents)
    app.connect("doctree-resolved", link_to_leaderboard)
