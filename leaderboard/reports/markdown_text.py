"""Text and tables in Markdown. Text from entries stays text."""

import re
from collections.abc import Iterable, Mapping, Sequence

from leaderboard.reports.wording import arrow, one_line
from leaderboard.standings.boards import Board


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Unpadded, so that one changed score changes one line."""
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, ["---"] * len(headings), *rows])


def escaped(text: str) -> str:
    """Escaped, except for code spans, which Markdown already shows as they are."""
    parts = re.split(r"(`[^`|<>\[\]\\]+`)", one_line(text))
    parts[::2] = [re.sub(r"[\\`*\[\]<>|&~$]|\b_|_\b|^#", r"\\\g<0>", part) for part in parts[::2]]
    return "".join(parts)


def dataset_label(board: Board, caveats: Mapping[str, int]) -> str:
    footnote = caveats.get(board.dataset.caveat)
    return escaped(board.key.dataset) + (f"<sup>{footnote}</sup>" if footnote else "")


def footnotes(caveats: Mapping[str, int]) -> list[str]:
    return (
        ["\n".join(f"{n}. {escaped(caveat)}" for caveat, n in caveats.items())] if caveats else []
    )


def task_label(board: Board) -> str:
    metric = board.ranking.metric
    return f"{escaped(board.task.title)}, {escaped(metric.name)} {arrow(metric)}"
