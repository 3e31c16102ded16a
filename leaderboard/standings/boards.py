"""Entries gathered into boards: only scores that can be compared share one."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, get_args

import numpy as np

from leaderboard.entries.cards import DatasetCard, Metric, TaskCard, Tier
from leaderboard.entries.entry import Entry
from leaderboard.standings.ranking import Ranking, Row, rank, scored_subjects, trusted_entries
from leaderboard.standings.statistics import FEWEST_SUBJECTS

TIERS: tuple[Tier, ...] = get_args(Tier)


class BoardKey(NamedTuple):
    task: str
    task_version: int
    dataset: str
    dataset_version: int
    profile: str
    seed: int
    fingerprint: str

    @property
    def digest(self) -> str:
        """Short, and the same for as long as the board's scores can be compared."""
        return hashlib.sha256(repr(tuple(self)).encode()).hexdigest()[:6]


class Mean(NamedTuple):
    value: float
    subjects: int
    """How many it is over, which for a metric that ranks nothing may be fewer than all."""


@dataclass(frozen=True, eq=False)
class Board:
    """One task on one dataset, at one version of each, one profile and one seed."""

    key: BoardKey
    entries: tuple[Entry, ...]

    @cached_property
    def task(self) -> TaskCard:
        """The newest card of the task, since a release may give a metric its own ranking."""
        cards = (entry.task for entry in trusted_entries(self.entries))
        return max(cards, key=lambda card: sum(metric.ranks for metric in card.metrics))

    @cached_property
    def dataset(self) -> DatasetCard:
        """The dataset's card from the entry with the latest format, which has the most fields."""
        return max(trusted_entries(self.entries), key=lambda entry: entry.format_version).dataset

    @cached_property
    def ranking(self) -> Ranking:
        """The ranking by the task's first metric."""
        return rank(self.entries, self.task.metrics[0])

    @property
    def rows(self) -> tuple[Row, ...]:
        return self.ranking.rows

    @cached_property
    def metrics(self) -> list[Metric]:
        """The first, and the others that have a value on this dataset."""
        first, *others = self.task.metrics
        return [first, *(metric for metric in others if scored_subjects(self.entries, metric))]

    @cached_property
    def rankings(self) -> list[Ranking]:
        """The ranking by the first metric, and then by each metric that has its own ranking."""
        others = (metric for metric in self.metrics[1:] if metric.ranks)
        return [self.ranking, *(rank(self.entries, metric) for metric in others)]

    @cached_property
    def further_rankings(self) -> list[Ranking]:
        """The rankings after the first, except any that has the same scores as the first."""
        first, *others = self.rankings
        return [
            other
            for other in others
            if any(
                entry.scores.get(other.metric.name) != entry.scores.get(first.metric.name)
                for entry in self.entries
            )
        ]

    @property
    def can_tell(self) -> bool:
        """Whether it has enough subjects for a verdict."""
        return len(self.ranking.subjects) >= FEWEST_SUBJECTS

    @property
    def notes(self) -> list[str]:
        """Limits to state beside the scores."""
        subjects, data = len(self.ranking.subjects), self.dataset
        notes = [data.caveat]
        if 0 < subjects < FEWEST_SUBJECTS:
            notes.append(
                f"With {subjects} subject{'s' * (subjects != 1)} there are too few to tell. A "
                f"verdict or a confidence interval needs at least {FEWEST_SUBJECTS}, and the "
                "order of the means may be due to chance."
            )
        if self.ranking.ranked and not self.ranking.best("control"):
            notes.append("No radar-free control was scored, so no method is checked against one.")
        if not all(row.ran_code for row in self.ranking.ranked):
            notes.append(
                "A rank marked * is provisional, because that entry's code was not re-run. Such an "
                "entry changes no confirmed rank, and is never in a headline."
            )
        if data.unscored_pct:
            notes.append(
                f"{data.unscored_pct:.3g} % of the reference ECG is missing or unusable, and is "
                "scored for no method."
            )
        by_reason = defaultdict(list)
        for recording, reason in data.left_out.items():
            by_reason[reason].append(recording)
        notes += [f"Left out: {', '.join(names)} ({why})." for why, names in by_reason.items()]
        return [note for note in notes if note]


def mean_of(entry: Entry, metric: Metric) -> Mean | None:
    values = [value for value in entry.scores.get(metric.name, ()) if value is not None]
    return Mean(float(np.mean(values)), len(values)) if values else None


def board_key(entry: Entry) -> BoardKey:
    task, dataset = entry.task, entry.dataset
    names = (task.name, task.version, dataset.name, dataset.version)
    return BoardKey(*names, entry.profile, entry.seed, dataset.fingerprint)


def comparable(published: Iterable[Entry], own: Iterable[Entry]) -> list[Entry]:
    """The entries of `published` that share a board with one of `own`."""
    keys = {board_key(entry) for entry in own}
    return [entry for entry in published if board_key(entry) in keys]


def boards(entries: Iterable[Entry]) -> list[Board]:
    """Group entries into boards, sorted by task, tier and dataset. A later duplicate wins."""
    cells: dict[BoardKey, dict[str, Entry]] = defaultdict(dict)
    for entry in entries:
        cells[board_key(entry)][entry.method.name] = entry
    found = [Board(key, tuple(own[name] for name in sorted(own))) for key, own in cells.items()]
    return sorted(found, key=lambda b: (b.key.task, TIERS.index(b.dataset.tier), b.key[2:], b.key))
