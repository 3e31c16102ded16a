"""Boards that differ only in one numeric option of their track, such as the latency."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from leaderboard.entries.cards import MethodCard
from leaderboard.standings.boards import Board
from leaderboard.standings.overview import current_boards
from leaderboard.standings.ranking import Row

ONE_OPTION = re.compile(r"\[(\w+)=(\d+(?:\.\d+)?)]$")


@dataclass(frozen=True)
class Sweep:
    option: str
    """As the track names it, with its unit: `latency_s`."""
    boards: dict[float, Board]
    """By the option's value, in rising order."""
    plain: Board | None
    """The same task and dataset in the default track."""

    @property
    def first(self) -> Board:
        return next(iter(self.boards.values()))

    @property
    def columns(self) -> list[Board]:
        return [*self.boards.values(), *filter(None, [self.plain])]

    def rows(self) -> list[tuple[MethodCard, list[Row | None]]]:
        """Each method that is scored at two values or more, with its row on each of `columns`.

        The best at the highest value comes first.
        """
        scored = [{r.name: r for r in board.rows if r.mean is not None} for board in self.columns]
        swept = scored[: len(self.boards)]
        cards = {name: row.entry.method for own in swept[::-1] for name, row in own.items()}
        return [
            (card, [own.get(name) for own in scored])
            for name, card in cards.items()
            if sum(name in own for own in swept) > 1
        ]


def sweeps(boards: Sequence[Board]) -> list[Sweep]:
    """One for each task, dataset, track and option that has boards at several values."""
    current = {(b.key.task, b.key.dataset, b.key.profile): b for b in current_boards(boards)}
    found: dict[tuple[str, str, str, str], dict[float, Board]] = defaultdict(dict)
    for (task, name, profile), board in current.items():
        if option := ONE_OPTION.search(name):
            found[task, name[: option.start()], profile, option[1]][float(option[2])] = board

    def sweep(task: str, name: str, profile: str, option: str) -> Sweep:
        own = found[task, name, profile, option]
        data = next(iter(own.values())).dataset
        default = getattr(data.track_description, option, None)
        if default is not None and (task, name, profile) in current:
            own[float(default)] = current[task, name, profile]
        return Sweep(
            option, dict(sorted(own.items())), current.get((task, data.base_name, profile))
        )

    return [one for one in (sweep(*key) for key in found) if one.rows()]
