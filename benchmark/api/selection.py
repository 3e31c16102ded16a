"""The part of the boards that a comparison, a figure or a table is about."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TypeAlias

from benchmark.errors import InputError
from benchmark.plugins.discovery import choose
from leaderboard.standings.boards import Board
from leaderboard.standings.ranking import Ranking, rank

Names: TypeAlias = str | Iterable[str] | None
Selected: TypeAlias = tuple[Board, Ranking]


def listed(names: Names) -> list[str]:
    return [] if names is None else [names] if isinstance(names, str) else list(names)


def select(
    boards: Sequence[Board], methods: Names, task: Names, dataset: Names, metric: Names = None
) -> list[Selected]:
    """Rank each chosen board by each chosen metric, and keep only the chosen methods' rows.

    None chooses every method, task and dataset, and each board's first metric. A method that has
    no scores on a board has no row there, and one that has none on any board is an error.
    """
    for what, names in (("task", listed(task)), ("dataset", listed(dataset))):
        for name in names:
            choose(what, name, {getattr(board.key, what): board for board in boards})
        boards = [board for board in boards if not names or getattr(board.key, what) in names]
    methods, metrics = listed(methods), listed(metric)
    for name in methods:
        _require_scores(name, boards)
    for name in metrics:
        choose("metric", name, {known.name: known for board in boards for known in board.metrics})
    found = []
    for board in boards:
        for ranking in _rankings(board, metrics):
            rows = [row for row in ranking.rows if not methods or row.name in methods]
            if scored := tuple(row for row in rows if _has_values(row.entry.scores, ranking)):
                found.append((board, replace(ranking, rows=scored)))
    if not found:
        raise InputError("no chosen method has these scores.\n  `.scores` lists those that exist.")
    return found


def only(found: Sequence[Selected]) -> Selected:
    """The one board that a figure shows."""
    if len(found) > 1:
        boards = dict.fromkeys(f"{board.key.task} on {board.key.dataset}" for board, _ in found)
        raise InputError(
            f"a figure shows one metric of one board, but these match: {', '.join(boards)}.\n"
            "  Give one task, one dataset and one metric."
        )
    return found[0]


def _rankings(board: Board, metrics: Sequence[str]) -> list[Ranking]:
    known = {metric.name: metric for metric in board.metrics}
    rankings = [rank(board.entries, known[name]) for name in metrics if name in known]
    return rankings if metrics else [board.ranking]


def _has_values(scores: dict[str, tuple[float | None, ...]], ranking: Ranking) -> bool:
    return any(value is not None for value in scores.get(ranking.metric.name, ()))


def _require_scores(method: str, boards: Sequence[Board]) -> None:
    entries = [entry for board in boards for entry in board.entries]
    try:
        reason = choose("method", method, {entry.method.name: entry for entry in entries}).reason
    except InputError as error:
        raise InputError(
            f"{error}\n  A published method is listed only if it has an entry with the same data, "
            "track, profile and seed. Otherwise, give it to `evaluate` too."
        ) from None
    if not any(entry.scores for entry in entries if entry.method.name == method):
        raise InputError(f"{method} has no scores here: {reason}")
