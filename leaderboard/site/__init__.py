"""The leaderboard as a static folder."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from leaderboard.boards import boards
from leaderboard.entry import Entry
from leaderboard.export import scores_csv
from leaderboard.text import board_table


def render(
    entries: Iterable[Entry],
    *,
    published: Iterable[Entry] = (),
    current_hashes: Mapping[str, str] | None = None,
    stress: Any = None,
    local: bool = False,
) -> dict[str, bytes]:
    """The folder's files by relative path."""
    entries = list(entries)
    tables = "".join(f"<pre>{escape(board_table(board))}</pre>" for board in boards(entries))
    page = f"<!doctype html><meta charset=utf-8><title>Precordia</title>{tables}"
    return {"index.html": page.encode(), "scores.csv": scores_csv(entries).encode()}
