"""Numbers and verdicts as the terminal, the page and the docs all put them."""

import math

from leaderboard.entries.cards import Metric
from leaderboard.standings.boards import Board
from leaderboard.standings.ranking import Row

NO_VALUE = "–"
NOT_ABOVE_CONTROL = "does not beat the control"
IGNORES_RADAR = "still beats the control on another subject's radar"


def number(value: float | None) -> str:
    """Three decimals below 1, and three significant digits or more above."""
    if value is None or math.isnan(value):
        return NO_VALUE
    if abs(value) >= 1e9:
        return f"{value:.3g}"
    decimals = 3 if abs(value) < 1 else max(0, 2 - math.floor(math.log10(abs(value))))
    return f"{value:z.{decimals}f}"


def interval_text(row: Row) -> str:
    return f"[{number(row.interval[0])}, {number(row.interval[1])}]" if row.interval else ""


def rank_text(row: Row) -> str:
    """Such as "1=" for a shared rank; empty if the row has none."""
    return "" if row.rank is None else f"{row.rank}{'=' * row.shares_rank}"


def flags(row: Row) -> list[str]:
    verdicts = {NOT_ABOVE_CONTROL: row.beats_control, IGNORES_RADAR: row.falls_when_swapped}
    return [flag for flag, passed in verdicts.items() if passed is False]


def label(metric: Metric) -> str:
    """Its name in words and without the unit, for a narrow heading."""
    stem, _, last = metric.name.rpartition("_")
    return (stem if stem and last in ("pct", metric.unit.lower()) else metric.name).replace(
        "_", " "
    )


def arrow(metric: Metric) -> str:
    return "↓" if metric.better == "lower" else "↑"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def board_title(board: Board) -> str:
    facts = f"{board.dataset.tier} tier, {counted(len(board.ranking.subjects), 'subject')}"
    return f"{board.key.task} on {board.key.dataset} ({facts}, {board.key.profile} profile)"


def one_line(text: str) -> str:
    """Without line breaks, or the control characters that would drive a terminal."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
