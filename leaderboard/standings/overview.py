"""Which boards stand for the benchmark as a whole."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from leaderboard.entries.cards import MethodCard, Tier
from leaderboard.entries.entry import Entry
from leaderboard.standings.boards import TIERS, Board

PROFILES_BY_WEIGHT = ("quick", "paper", "standard")
"""`standard` is last because it is the one at which every method runs."""

KINDS = ("paper", "baseline", "control", "oracle", "ablation")

TIER_MEANINGS: dict[Tier, str] = {
    "sim": "simulated radar, simulated heart",
    "replay": "simulated radar, real hearts",
    "real": "real radar, real hearts",
}

Headlines: TypeAlias = dict[str, dict[Tier, list[Board]]]


def current_boards(boards: Sequence[Board]) -> list[Board]:
    """One for each task and dataset: the weightiest profile, at its newest versions."""

    def weight(board: Board) -> tuple[int, ...]:
        key = board.key
        versions = (key.task_version, key.dataset_version)
        return PROFILES_BY_WEIGHT.index(key.profile), *versions, key.seed == 0, len(board.entries)

    chosen = {(board.key.task, board.key.dataset): board for board in sorted(boards, key=weight)}
    return [board for board in boards if board in chosen.values()]


def worth_showing(boards: Sequence[Board]) -> list[Board]:
    """All but the smoke tests that add nothing: they are published for local runs to stand beside.

    A `quick` board stays if it is its dataset's only one, or has a method that no other has.
    """
    current = current_boards(boards)
    cited = {e.method.name for b in boards if b.key.profile != "quick" for e in b.entries}
    return [
        board
        for board in boards
        if board in current
        or board.key.profile != "quick"
        or any(entry.method.name not in cited for entry in board.entries)
    ]


def main_boards(boards: Sequence[Board]) -> list[Board]:
    """The current boards, less those of single papers' rigs unless a task has no other."""
    rigs = {entry.method.rig for board in boards for entry in board.entries}
    current = current_boards(boards)
    general = {board.key.task for board in current if board.key.dataset not in rigs}
    return [b for b in current if b.key.dataset not in rigs or b.key.task not in general]


def headlines(boards: Sequence[Board]) -> Headlines:
    """The main boards that have a leader, by task and tier. Tiers are never pooled."""
    found: Headlines = {}
    for board in main_boards(boards):
        if board.ranking.leaders:
            by_tier = found.setdefault(board.key.task, {tier: [] for tier in TIERS})
            by_tier[board.dataset.tier].append(board)
    return found


def caveat_numbers(boards: Iterable[Board]) -> dict[str, int]:
    """A footnote's number for each caveat, which must stand beside every score of its board."""
    caveats = dict.fromkeys(board.dataset.caveat for board in boards if board.dataset.caveat)
    return {caveat: number for number, caveat in enumerate(caveats, start=1)}


def method_cards(entries: Iterable[Entry]) -> list[MethodCard]:
    """One for each method, in order of kind."""
    return by_kind({entry.method.name: entry.method for entry in entries}.values())


def by_kind(cards: Iterable[MethodCard]) -> list[MethodCard]:
    return sorted(cards, key=lambda card: (KINDS.index(card.kind), card.name))
