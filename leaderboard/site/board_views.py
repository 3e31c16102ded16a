"""What a board's page needs besides its columns: folds, related boards, exports, comparisons."""

import base64
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from leaderboard.reports import wording
from leaderboard.reports.board_latex import board_table
from leaderboard.site.content import Content
from leaderboard.standings import paired, statistics
from leaderboard.standings.boards import Board
from leaderboard.standings.ranking import Ranking, Row

PLOTTED_METHODS = 3


class Family(NamedTuple):
    """A method's row, and the rows of its variants, which fold under it."""

    head: Row
    variants: list[Row]


def families(rows: Sequence[Row], content: Content) -> list[Family]:
    """The rows in their order, with each variant under its paper's main method.

    Folding must hide no result, so a variant that ranks ahead of the rest of its family keeps its
    own place. So do a leader, a control and a local entry among published ones.
    """
    found = {row.name: Family(row, []) for row in rows}
    best = {content.parents.get(row.name, row.name): row for row in reversed(rows) if row.rank}
    for row in rows:
        parent = found.get(content.parents.get(row.name, ""))
        is_own = content.published and not content.is_published(row.entry)
        stays = row in best.values() or row.rank == 1 or row.entry.method.kind == "control"
        if parent and parent.head.mean is not None and not (stays or is_own):
            parent.variants.append(found.pop(row.name).head)
    return list(found.values())


def rival(row: Row, ranking: Ranking) -> Row | None:
    """The method to compare this one with: the leader or, for the leader, the next in rank."""
    scored = (other for other in (*ranking.ranked, *ranking.rows) if other.mean is not None)
    return next((other for other in scored if other is not row), None)


def plotted_rows(board: Board) -> list[Row]:
    """The best few methods that have a Bland–Altman plot, and the control."""
    best = [row for row in board.ranking.ranked if row.entry.samples.agreements][:PLOTTED_METHODS]
    control = board.ranking.best("control")
    return [*best, control] if control and control.entry.samples.agreements else best


def export_facts(board: Board, ranking: Ranking) -> dict[str, Any]:
    """What export.js needs besides the table's cells."""
    key, data = board.key, board.dataset
    versions = f"task version {key.task_version}, dataset version {key.dataset_version}"
    context = {
        **{"task": key.task, "task_version": key.task_version},
        **{"dataset": key.dataset, "dataset_version": key.dataset_version},
        **{"tier": data.tier, "track": data.track, "profile": key.profile, "seed": key.seed},
        "subjects": len(ranking.subjects),
    }
    return {
        "context": list(context.items()),
        "caption": f"Precordia: {wording.board_title(board)}; {versions}",
        "notes": board.notes,
        "latex": board_table(board, ranking),
    }


def neighbours(board: Board, content: Content) -> dict[str, dict[str, Board]]:
    """The boards that differ from this one only in track, dataset or task, by their labels."""
    data = board.dataset
    same_task = [other for other in content.current if other.key.task == board.key.task]
    datasets = {
        other.dataset.base_name: other
        for is_wanted in (lambda b: b in content.main, lambda b: _setting(b) == _setting(board))
        for other in same_task
        if is_wanted(other)
    }
    groups = {
        "Track": {_setting(b): b for b in same_task if b.dataset.base_name == data.base_name},
        "Dataset": datasets,
        "Task": {b.task.title: b for b in content.current if b.key.dataset == data.name},
    }
    return {name: own for name, own in groups.items() if set(own.values()) - {board}}


def comparison_data(board: Board) -> list[dict[str, Any]]:
    """What compare.js needs to repeat `paired.contrast` for any two methods of each ranking."""
    rankings = [board.ranking, *board.further_rankings]
    return [_scores(r) for r in rankings if sum(row.mean is not None for row in r.rows) > 1]


def _setting(board: Board) -> str:
    data = board.dataset
    return data.track_with_options + f" from {data.trained_on}" * bool(data.trained_on)


def _scores(ranking: Ranking) -> dict[str, Any]:
    count, metric = len(ranking.subjects), ranking.metric
    flipped = statistics.sign_flips(count, paired.FLIPS) < 0
    return {
        "metric": metric.name,
        "label": wording.label(metric),
        "unit": metric.unit,
        "better": metric.better,
        "subjects": ranking.subjects,
        "methods": [
            {
                "name": row.name,
                "label": wording.named_in_full(row.entry.method),
                "ranked": row.rank is not None,
                "values": row.values.tolist(),
            }
            for row in ranking.rows
            if row.mean is not None
        ],
        "flips": base64.b64encode(np.packbits(flipped).tobytes()).decode(),
        "patterns": len(flipped),
        "alpha": statistics.ALPHA,
        "fewest": statistics.FEWEST_SUBJECTS,
        "student": paired.student(statistics.FEWEST_SUBJECTS),
    }
