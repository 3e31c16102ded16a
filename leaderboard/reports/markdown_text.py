"""Text and tables in Markdown. Text from entries stays text."""

import re
from collections.abc import Iterable, Mapping, Sequence

from leaderboard.entries.cards import Metric
from leaderboard.reports.wording import arrow, label, one_line
from leaderboard.standings.boards import Board


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Unpadded, so that one changed score changes one line."""
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, ["---"] * len(headings), *rows])


def escaped(text: str) -> str:
    """Escaped, except for code spans, which Markdown already shows as they are."""
    parts = re.split(r"(`[^`|]+`)", one_line(text))
    parts[::2] = [re.sub(r"[\\`*\[\]<>|&~$]|\b_|_\b|^#", r"\\\g<0>", part) for part in parts[::2]]
    return "".join(parts)


def caveat_mark(board: Board, caveats: Mapping[str, int]) -> str:
    footnote = caveats.get(board.dataset.caveat)
    return f"<sup>{footnote}</sup>" if footnote else ""


def dataset_label(board: Board, caveats: Mapping[str, int]) -> str:
    return escaped(board.key.dataset) + caveat_mark(board, caveats)


def footnotes(caveats: Mapping[str, int]) -> list[str]:
    return (
        ["\n".join(f"{n}. {escaped(caveat)}" for caveat, n in caveats.items())] if caveats else []
    )


def task_label(board: Board, metric: Metric | None = None) -> str:
    """A column heading such as "Beat intervals: error, ms ↓"."""
    metric = metric or board.ranking.metric
    words = label(metric).rpartition(" ")[2] if metric == board.ranking.metric else label(metric)
    measure = ", ".join(filter(None, [words, metric.unit]))
    return f"{escaped(board.task.title)}: {escaped(measure)} {arrow(metric)}"
