"""How far a board's order depends on the training seed, and on the metric."""

from dataclasses import dataclass
from statistics import stdev

from leaderboard.standings.boards import Board
from leaderboard.standings.ranking import Ranking, Row


@dataclass(frozen=True)
class SeedSpread:
    """The spread of a method's mean score over its training seeds."""

    row: Row
    seeds: int
    deviation: float
    lowest: float
    highest: float
    within: list[Row]
    """Ranked methods whose mean is no further from its own than `highest` is from `lowest`."""


@dataclass(frozen=True)
class Move:
    row: Row
    first: int
    """The method's place by the board's first metric, among the methods that both metrics rank."""
    second: int


def seed_spreads(board: Board) -> list[SeedSpread]:
    """The spread of each method that was trained with several seeds and depends on the seed."""
    found = []
    for row in board.rows:
        means = row.entry.seed_means
        if row.mean is not None and len(set(means)) > 1:
            within = [
                other
                for other in board.ranking.ranked
                if other is not row and abs((other.mean or 0) - row.mean) <= max(means) - min(means)
            ]
            found.append(SeedSpread(row, len(means), stdev(means), min(means), max(means), within))
    return found


def moves(board: Board, further: Ranking) -> list[Move]:
    """The methods whose place by `further` is not their place by the board's first metric."""
    first, second = ({r.name: r.rank or 0 for r in one.ranked} for one in (board.ranking, further))
    shared = first.keys() & second.keys()

    def place(ranks: dict[str, int], name: str) -> int:
        return 1 + sum(ranks[other] < ranks[name] for other in shared)

    rows = (row for row in board.ranking.ranked if row.name in shared)
    found = (Move(row, place(first, row.name), place(second, row.name)) for row in rows)
    return [move for move in found if move.first != move.second]
