"""Every file of the site."""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any

from markupsafe import Markup

from leaderboard.entries.cards import DatasetCard
from leaderboard.entries.ladders import Ladders
from leaderboard.entries.stress import Stress
from leaderboard.reports.export import tables
from leaderboard.site import address, figures, sparklines
from leaderboard.site.content import Content, KnownDataset
from leaderboard.site.templating import fill
from leaderboard.standings.boards import Board
from leaderboard.standings.claims import comparisons
from leaderboard.standings.ranking import Row

TOP_PAGES = (
    *("index.html", "boards.html", "methods.html", "datasets.html"),
    *("reading.html", "contribute.html"),
)
STYLES = ("page.css", "front.css", "boards.css")
SCRIPTS = (
    *("view.js", "export.js", "compare.js", "scrolling.js"),
    *("filter.js", "methods.js", "long_tables.js", "overlays.js"),
)
"""Joined into one, since a browser imports no module from a file on disk."""


def site_files(
    content: Content, stress: Stress | None, ladders: Ladders | None = None
) -> dict[str, str]:
    """The text of every file of the site, by its relative path."""

    @cache
    def outputs(row: Row, board: Board) -> Markup:
        """Drawn once, for both the board's page and the method's."""
        return Markup(fill("sections/outputs.html", plots=figures.output_plots(row.entry, board)))

    shared = {
        "content": content,
        "stress": stress,
        "papers": ladders,
        "grids": {t.name: sparklines.grid(stress, t) for t in stress.tasks} if stress else {},
        "comparisons": {card.name: rows for card, rows in comparisons(content.boards, stress)},
        "outputs": outputs,
    }
    pages = {
        path: fill(template, path=path, root="../" * path.count("/"), **shared, **values)
        for path, template, values in _pages(content)
    }
    assets = {"page.css": _joined(STYLES), "page.js": _joined(SCRIPTS)}
    return pages | assets | tables(content.boards)


def _pages(content: Content) -> Iterator[tuple[str, str, dict[str, Any]]]:
    for path in TOP_PAGES:
        yield path, path, {}
    for board in content.boards:
        yield address.board(board), "board.html", {"board": board}
    for task in content.tasks:
        yield address.task(task.name), "task.html", {"task": task}
    for card in content.methods:
        yield address.method(card.name), "method.html", {"card": card}
    datasets: list[DatasetCard | KnownDataset] = [*content.datasets, *content.unscored_datasets]
    for dataset in datasets:
        yield address.dataset(dataset.base_name), "dataset.html", {"dataset": dataset}


def _joined(names: tuple[str, ...]) -> str:
    folder = files("leaderboard.site") / "static"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in names)
