"""The README's two tables, for a reader from another field: no footnotes, ranks or intervals."""

import re
from collections.abc import Sequence
from urllib.parse import quote

from leaderboard.entries.cards import MethodCard, Tier
from leaderboard.reports.markdown_text import escaped, table, task_label
from leaderboard.reports.wording import NO_VALUE, number
from leaderboard.standings import overview
from leaderboard.standings.boards import Board
from leaderboard.standings.ranking import Row

COMMON_TASK = "beats"
"""Every paper can enter it, and real radar recordings exist for it."""
DECODED = "-decoded"
"""The end of the name of a paper's variant that finds its beats with the shared decoder."""


def leaders_table(boards: Sequence[Board]) -> str:
    """A row for each task that was scored on real radar, on its dataset with the most people."""

    def cells(board: Board) -> list[str]:
        ranked = [row for row in board.ranking.trusted if row.rank]
        other = next((row for row in ranked if not row.entry.method.ours), None)
        ours = next((row for row in ranked if row.entry.method.ours), None)
        return [
            task_label(board),
            f"{len(board.ranking.subjects)} ({escaped(board.key.dataset)})",
            f"{_score(other)} ({escaped(other.name)})" if other else NO_VALUE,
            *(_score(ours), _score(board.ranking.best("control"))),
        ]

    headings = ["What is measured", "People", "Best other method", "Our model", "Control"]
    return table(headings, map(cells, _largest(boards, "real").values()))


def papers_table(boards: Sequence[Board]) -> str:
    """A row for each core paper: its main task on replay, and the common task on real radar."""
    replayed, real = _largest(boards, "replay"), _largest(boards, "real").get(COMMON_TASK)
    cards = overview.method_cards(entry for board in boards for entry in board.entries)
    core = [card for card in cards if card.is_core]

    def cells(variants: Sequence[MethodCard]) -> list[str]:
        decoded = {card.name for card in variants if card.name.endswith(DECODED)}
        published = {card.name for card in variants} - decoded
        claimed = (claim.task for card in variants for claim in card.claims)
        main = next((replayed[task] for task in claimed if task in replayed), None)
        return [
            _reference(variants[0]),
            task_label(main) if main else NO_VALUE,
            *(_score(_best(main, published)), _score(_best(real, published))),
            _score(_best(real, decoded)),
        ]

    citations = dict.fromkeys(card.citation for card in core)
    rows = [cells([card for card in core if card.citation == one]) for one in citations]
    common = f"{task_label(real)} (real)" if real else NO_VALUE
    return table(["Paper", "Its main task", "Score (replay)", common, "With our decoder"], rows)


def _largest(boards: Sequence[Board], tier: Tier) -> dict[str, Board]:
    """For each task, the tier's main board with the most people, if it can give a verdict."""
    largest: dict[str, Board] = {}
    for board in overview.by_evidence(overview.main_boards(boards)):
        if board.dataset.tier == tier and board.can_tell and board.ranking.leaders:
            largest.setdefault(board.key.task, board)
    return largest


def _best(board: Board | None, names: set[str]) -> Row | None:
    rows = board.ranking.trusted if board else []
    return next((row for row in rows if row.name in names), None)


def _score(row: Row | None) -> str:
    """The mean, in bold if it is significantly better than the control's."""
    if row is None:
        return NO_VALUE
    return f"**{number(row.mean)}**" if row.beats_control else number(row.mean)


def _reference(card: MethodCard) -> str:
    """The first author and the year, linked to the paper, and then its title."""
    parts = re.fullmatch(r"(\w+).*?\((\d{4})\)\. (.*)", card.citation)
    if not parts:
        return escaped(card.citation or card.name)
    short = f"{parts[1]} {parts[2]}"
    linked = f"[{short}](https://doi.org/{quote(card.doi)})" if card.doi else short
    return f"{linked}: {escaped(parts[3])}"
