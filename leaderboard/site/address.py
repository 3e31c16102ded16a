"""Where each page is. Only a board's address changes with a version, since its scores do."""

from urllib.parse import quote

from leaderboard.entries.store import safe_name
from leaderboard.standings.boards import Board

MANUAL_PAGES = (
    *("index", "install", "add-a-method", "training", "own-data", "verification"),
    *("protocol", "statistics", "glossary", "datasets", "findings", "precordia-net"),
    *("equal-terms", "contributing"),
)
"""The pages of the manual that the site may link to. Each is made from `docs/NAME.md`."""


def board_id(board: Board) -> str:
    return f"{safe_name(board.key.task)}-{safe_name(board.key.dataset)}-{board.key.digest}"


def method_id(name: str) -> str:
    return f"method-{safe_name(name)}"


def board(board: Board) -> str:
    return f"boards/{board_id(board)}.html"


def comparison(of: Board, first: str, second: str, metric: str | None = None) -> str:
    """Two methods on a board, by its first metric unless another is named."""
    query = f"?metric={quote(metric, safe='')}" if metric else ""
    return f"{board(of)}{query}#compare={quote(first, safe='')},{quote(second, safe='')}"


def task(name: str) -> str:
    return f"tasks/{safe_name(name)}.html"


def method(name: str) -> str:
    return f"methods/{safe_name(name)}.html"


def dataset(name: str) -> str:
    return f"datasets/{safe_name(name)}.html"


def manual(name: str) -> str:
    return f"manual/{name}.html"
