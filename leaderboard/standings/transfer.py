"""The transfer matrix: trained on one dataset and tested on another, beside training within it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from leaderboard.entries.cards import MethodCard, TaskCard
from leaderboard.entries.tracks import TrackDescription
from leaderboard.standings.boards import Board
from leaderboard.standings.overview import by_evidence, current_boards
from leaderboard.standings.ranking import Row

WITHIN = ""
"""The source that stands for the unseen track: the other subjects of the test set."""


@dataclass(frozen=True, eq=False)
class Matrix:
    """One task's. Its cells are boards of their own, and are never ranked together."""

    task: TaskCard
    cells: dict[str, dict[str, Board]]
    """The boards by test set, and then by training source."""

    @property
    def track(self) -> type[TrackDescription]:
        crossing = (b for own in self.cells.values() for source, b in own.items() if source)
        return next(crossing).dataset.track_description

    @cached_property
    def sources(self) -> list[str]:
        """The training sources, starting with `WITHIN`."""
        return sorted({WITHIN, *(source for own in self.cells.values() for source in own)})

    def rows(self, tested_on: str) -> list[tuple[MethodCard, list[Row | None]]]:
        """Each method in the transfer track, with its row for each of `sources`."""
        own = self.cells[tested_on]
        found = {(source, row.name): row for source, board in own.items() for row in board.rows}
        crossed = {name: row.entry.method for (source, name), row in found.items() if source}
        in_order = dict.fromkeys(name for s in self.sources for at, name in found if at == s)
        return [
            (crossed[name], [found.get((source, name)) for source in self.sources])
            for name in in_order
            if name in crossed
        ]

    def reasons(self, tested_on: str) -> dict[str, int]:
        """A footnote's number for each reason why a method has no score."""
        rows = (row for _, own in self.rows(tested_on) for row in own if row and row.mean is None)
        return {why: n for n, why in enumerate(dict.fromkeys(r.reason for r in rows), start=1)}


def matrices(boards: Sequence[Board]) -> list[Matrix]:
    """One for each task that has a transfer board, of that task's newest version."""
    current = by_evidence(current_boards(boards))
    crossing = [board for board in current if board.dataset.track_description.trains_elsewhere]
    found = []
    for name in sorted({board.key.task for board in crossing}):
        task = max((b.task for b in crossing if b.key.task == name), key=lambda t: t.version)
        cells: dict[str, dict[str, Board]] = {}
        for board in crossing:
            if board.key[:2] == (name, task.version):
                own = cells.setdefault(board.dataset.base_name, {})
                if all(_alike(board, other) for other in own.values()):
                    own[board.dataset.trained_on] = board
        for tested_on, own in cells.items():
            first = next(iter(own.values()))
            if within := [b for b in boards if b.key.dataset == tested_on and _alike(b, first)]:
                own[WITHIN] = current_boards(within)[0]
        found.append(Matrix(task, cells))
    return found


def _alike(first: Board, second: Board) -> bool:
    """Whether their figures may stand side by side."""
    same = ("task", "task_version", "dataset_version", "profile", "seed")
    return all(getattr(first.key, name) == getattr(second.key, name) for name in same)
