"""Whether simulated, replayed and real recordings put the methods in the same order."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from leaderboard.standings.boards import Board
from leaderboard.standings.overview import main_boards

FEWEST_METHODS = 3


@dataclass(frozen=True)
class Agreement:
    first: Board
    second: Board
    methods: int
    """How many are ranked on both."""
    rho: float
    """Spearman's correlation of their mean scores: 1 for the same order, -1 for the reverse."""


def agreements(boards: Sequence[Board]) -> list[Agreement]:
    """Rank correlations between main boards of one task in different tiers.

    Only the unseen track counts.
    """
    found = []
    for first, second in combinations(main_boards(boards), 2):
        same_task = first.key[:2] == second.key[:2] and first.key.profile == second.key.profile
        if not same_task or first.dataset.tier == second.dataset.tier:
            continue
        means = [{r.name: r.mean for r in b.ranking.ranked if r.ran_code} for b in (first, second)]
        shared = sorted(means[0].keys() & means[1].keys())
        sides = [[side[name] for name in shared] for side in means]
        if len(shared) >= FEWEST_METHODS and all(len(set(side)) > 1 for side in sides):
            found.append(Agreement(first, second, len(shared), _spearman(*sides)))
    return found


def _spearman(first: Sequence[float | None], second: Sequence[float | None]) -> float:
    # Slow to import, and the page of a run on one tier never needs it.
    from scipy.stats import spearmanr

    return float(spearmanr(first, second).statistic)
