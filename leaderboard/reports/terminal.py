"""A board as a table for the terminal."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence

from tabulate import tabulate

from leaderboard.entries.cards import Metric
from leaderboard.entries.entry import Entry
from leaderboard.reports import wording
from leaderboard.reports.wording import NO_VALUE, board_title, flags, number, one_line, rank_text
from leaderboard.standings.boards import Board, boards, comparable, mean_of
from leaderboard.standings.ranking import RANKED_KINDS, Ranking, Row
from leaderboard.standings.stability import seed_spreads

WIDTH = 100
FURTHER_METRICS = 2
"""Number of metrics shown besides the ranking one. `scores.csv` and the page have all."""

PREFERRED = ("f1", "cycle_correlation", "snr_db", "mdr_pct")


def board_table(board: Board) -> str:
    """The title, the ranks, the verdicts, any further rankings, and every reason and caveat."""
    parts = [one_line(board_title(board))]
    if any(row.mean is not None for row in board.rows):
        parts.append(_main_table(board))
    if any(row.contrast for row in board.rows):
        parts.append("\n" + _verdict_table(board.ranking))
    if spreads := seed_spreads(board):
        cells = [[*map(one_line, wording.seed_cells(spread))] for spread in spreads]
        headings = [heading.lower() for heading in wording.SEED_HEADINGS]
        widths = [None] * (len(headings) - 1) + [32]
        parts.append("\n" + tabulate(cells, headings, maxcolwidths=widths, disable_numparse=True))
    if board.further_rankings:
        parts.append("\n" + _further_table(board.further_rankings))
    orders = (wording.order_note(board, further) for further in board.further_rankings)
    remarks = [*filter(None, orders), *_remarks(board), *board.notes]
    parts += [textwrap.fill(one_line(text), WIDTH, subsequent_indent="  ") for text in remarks]
    return "\n".join(parts)


def standings_beside(own: Sequence[Entry], published: Sequence[Entry]) -> str:
    """Where a run's methods would rank on the published boards, if those add any method."""
    lines = []
    for board in boards([*comparable(published, own), *own]):
        ranked, leader = board.ranking.ranked, board.ranking.leaders[:1]
        ours = [row for row in ranked if any(row.entry is entry for entry in own)]
        lines += [
            f"{_name(row)} ranks {rank_text(row)} of {board.ranking.field_size(row)} in "
            f"{board.key.task} on {board.key.dataset}: {number(row.mean)}"
            + "".join(f", against {number(r.mean)} for {_name(r)}" for r in leader if r is not row)
            for row in ours
            if len(ours) < len(ranked)
        ]
    return "\n  ".join(["Beside the published entries:", *map(one_line, lines)]) if lines else ""


def _main_table(board: Board) -> str:
    first, *others = board.metrics
    shown = [] if board.further_rankings else sorted(others, key=lambda m: m.name not in PREFERRED)
    shown = shown[:FURTHER_METRICS]
    rows = [row for row in board.rows if row.mean is not None]
    columns = {
        "rank\n(range)": [wording.place_text(row) or _standing(row) for row in rows],
        "method": [_name(row) + " !" * bool(flags(row)) for row in rows],
        _heading(first): [number(row.mean) for row in rows],
        "95 % CI": [wording.interval_text(row) for row in rows],
        **{_heading(metric): [_mean_text(row, metric) for row in rows] for metric in shown},
        "swapped\nradar": [number(r.swapped_mean) * (r.swapped_mean is not None) for r in rows],
    }
    return _table({heading: cells for heading, cells in columns.items() if any(cells)}, left=2)


def _verdict_table(ranking: Ranking) -> str:
    rows = [row for row in ranking.rows if row.contrast]
    columns = {
        "against the control": [_name(row) for row in rows],
        "verdict": [wording.verdict_text(row) for row in rows],
        "difference [95 % CI]": [wording.difference_text(row) for row in rows],
        "wins": [wording.wins_text(row) for row in rows],
    }
    return _table(columns, left=2)


def _further_table(rankings: list[Ranking]) -> str:
    cells = {
        _heading(ranking.metric): {
            _name(row): f"{number(row.mean)} ({_standing(row)}{' !' * bool(flags(row))})"
            for row in ranking.rows
            if row.mean is not None
        }
        for ranking in rankings
    }
    names = list(dict.fromkeys(name for column in cells.values() for name in column))
    columns = {head: [own.get(name, NO_VALUE) for name in names] for head, own in cells.items()}
    return _table({"method (rank)": names, **columns}, left=1)


def _table(columns: dict[str, list[str]], left: int) -> str:
    alignment = ["left"] * left + ["right"] * (len(columns) - left)
    return tabulate(columns, "keys", colalign=alignment, disable_numparse=True)


def _name(row: Row) -> str:
    return one_line(wording.named(row.entry.method))


def _heading(metric: Metric) -> str:
    return f"{one_line(metric.name)}\n{metric.better} wins"


def _standing(row: Row) -> str:
    return rank_text(row) if row.entry.method.kind in RANKED_KINDS else row.entry.method.kind


def _mean_text(row: Row, metric: Metric) -> str:
    mean = mean_of(row.entry, metric)
    if mean and mean.subjects < len(row.values):
        return f"{number(mean.value)} (n={mean.subjects})"
    return number(mean.value if mean else None)


def _remarks(board: Board) -> list[str]:
    """One line for each flag or reason, with the methods to which it applies."""
    names = defaultdict(list)
    for row in board.rows:
        for remark in filter(None, [*flags(row), *wording.provenance(row), row.reason]):
            status = f"{row.entry.status}: " if row.entry.status != "scored" else ""
            names[status + remark if remark != row.entry.status else remark].append(_name(row))
    warnings = (wording.NOT_ABOVE_CONTROL, wording.IGNORES_RADAR)
    legend = ["= marks a rank shared by equal means."]
    return legend * any(row.shares_rank for row in board.rows) + [
        f"{'! ' * (remark in warnings)}{', '.join(methods)}: {remark}"
        for remark, methods in names.items()
    ]
