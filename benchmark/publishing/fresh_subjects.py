"""Tests a simulated entry on people whom its author could not have generated beforehand."""

import secrets
from collections.abc import Sequence
from math import comb

import numpy as np
from scipy import stats

from benchmark.arrays import FloatArray
from benchmark.datasets.base import Dataset, Item
from benchmark.datasets.folds import Fold
from benchmark.datasets.simulated import CAST, Simulated
from benchmark.recording import Recording
from leaderboard.entries.entry import Entry

SUBJECTS = 24
ALPHA = 0.001
WORSE_BY = 1.25
"""A collapse is both: unlikely to be chance, and this many times the entry's error."""


def secret_index() -> int:
    """A random, unguessable index at which the fresh subjects start among the simulator's seeds."""
    return len(CAST) * (2**32 + secrets.randbelow(2**56))


class FreshSubjects(Dataset):
    """A simulated dataset whose folds train as they did, and test new people.

    The fits are therefore those of the entry's own rerun, and come from the cache.
    """

    tier = "sim"
    summary = "New people from the same simulator."

    def __init__(self, original: Simulated, first_index: int, trains: bool = True) -> None:
        """`trains` is False in the transfer track, which would test every subject listed."""
        super().__init__(original.profile)
        self.name, self.original = original.name, original
        self.known = original.items() if trains else []
        settings = original.items()[0].settings
        self.fresh = [
            Item(name, name, settings={**settings, "index": first_index + n})
            for n, name in enumerate(f"fresh-{n + 1:02}" for n in range(SUBJECTS))
        ]

    def items(self) -> list[Item]:
        return [*self.known, *self.fresh]

    def load(self, item: Item) -> Recording:
        return self.original.load(item)

    def folds(self, subjects: Sequence[str], seed: int) -> list[Fold]:
        folds = self.original.folds(sorted(item.subject for item in self.known), seed)
        names = [item.subject for item in self.fresh]
        return [Fold(fold.training, tuple(names[n :: len(folds)])) for n, fold in enumerate(folds)]


def can_tell(entry: Entry) -> bool:
    """Whether it has subjects enough for a collapse to be told from chance."""
    return comb(len(entry.subjects) + SUBJECTS, SUBJECTS) > 1 / ALPHA


def collapses(entry: Entry, fresh: Entry) -> list[str]:
    """Each ranking metric in which the fresh subjects fare far worse than the entry's."""
    if fresh.status != "scored":
        return [f"it has no score on fresh subjects: {fresh.reason}"]
    first, *others = fresh.task.metrics
    found = []
    for metric in (first, *(other for other in others if other.ranks)):
        claimed, new = (_values(each, metric.name) for each in (entry, fresh))
        if not len(claimed):
            continue
        if not len(new):
            found.append(f"it has no {metric.name} on fresh subjects")
            continue
        # The ranking metrics in which higher is better are correlations.
        before, after = (v if metric.better == "lower" else 1 - v for v in (claimed, new))
        chance = stats.mannwhitneyu(after, before, alternative="greater", method="exact").pvalue
        if chance < ALPHA and after.mean() > WORSE_BY * before.mean():
            found.append(
                f"it collapses on fresh subjects: the mean {metric.name} is {claimed.mean():.4g} "
                f"on the known ones, but {new.mean():.4g} on {len(new)} new (p = {chance:.1g})"
            )
    return found


def _values(entry: Entry, metric: str) -> FloatArray:
    return np.array([value for value in entry.scores.get(metric, ()) if value is not None])
