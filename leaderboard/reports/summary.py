"""The end of `run`: each board's leader, its control and the user's methods, on one screen."""

from collections.abc import Collection, Sequence
from itertools import cycle

from leaderboard.entries.entry import Entry
from leaderboard.reports import wording
from leaderboard.reports.wording import counted, number, one_line
from leaderboard.standings.boards import Board, boards, comparable
from leaderboard.standings.overview import by_evidence
from leaderboard.standings.ranking import Row

MOST_LINES = 24


def run_summary(
    own: Sequence[Entry], published: Sequence[Entry] = (), yours: Collection[str] = ()
) -> str:
    """Summarise a run, with `yours` beside each leader. Ranks include `published` methods."""
    found = by_evidence(boards([*comparable(published, own), *own]))
    picked = _fitting({board: _picked(board, yours) for board in found})
    shown = list(picked)
    cells = [_cells(board, row, own) for board in shown for row in picked[board]]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    table = ("  ".join(map(str.ljust, row, widths)) for row in cells)
    lines = []
    for board in shown:
        lines.append(_title(board))
        for row in picked[board]:
            lines.append(f"  {next(table)}{_verdict(row)}".rstrip())
    if len(shown) < len(found):
        lines.append(f"And {counted(len(found) - len(shown), 'more board')}.")
    elif hidden := sum(len(_picked(b, yours)) - len(picked[b]) for b in shown):
        lines.append(f"And {counted(hidden, 'more row')}.")
    lines.append(
        "Rank (plausible range), mean; against the control: verdict, difference [95 % CI], wins."
    )
    return "\n".join([*lines, "`run --full` prints every table, with its notes."]) if found else ""


def _picked(board: Board, yours: Collection[str]) -> list[Row]:
    leader = board.ranking.leaders[:1]
    mine = [row for row in board.rows if row.name in yours and row.entry.method.kind != "control"]
    return list(dict.fromkeys([*leader, *mine]))


def _fitting(picked: dict[Board, list[Row]]) -> dict[Board, list[Row]]:
    """What fits: every task before any second board, and two rows of each before any third."""
    found = list(picked)
    turn = {b: sum(o.key.task == b.key.task for o in found[:at]) for at, b in enumerate(found)}
    counts, free = {}, MOST_LINES
    for board in sorted(found, key=turn.__getitem__):
        if (count := min(2, len(picked[board]))) < free:
            counts[board], free = count, free - count - 1
    for board in cycle(counts):
        if not free or all(counts[b] == len(picked[b]) for b in counts):
            break
        if counts[board] < len(picked[board]):
            counts[board], free = counts[board] + 1, free - 1
    return {board: picked[board][: counts[board]] for board in found if board in counts}


def _title(board: Board) -> str:
    metric, control = board.ranking.metric, board.ranking.best("control")
    facts = f"{board.dataset.tier}, {counted(len(board.ranking.subjects), 'subject')}"
    title = f"{board.key.task} on {board.key.dataset} ({facts}): {metric.better} {metric.name} wins"
    return one_line(title + (f"; control {control.name} {number(control.mean)}" if control else ""))


def _cells(board: Board, row: Row, own: Sequence[Entry]) -> list[str]:
    is_published = not any(row.entry is entry for entry in own)
    place = f"{wording.place_text(row)} of {board.ranking.field_size(row)}" if row.rank else ""
    name = one_line(wording.named(row.entry.method)) + ", published" * is_published
    return [place or "unranked", name, number(row.mean)]


def _verdict(row: Row) -> str:
    if row.mean is None:
        return f"  {one_line(row.reason)}"
    parts = [wording.verdict_text(row), wording.difference_text(row), wording.wins_text(row)]
    parts += [wording.IGNORES_RADAR] * (row.falls_when_swapped is False)
    parts += [wording.NOT_RERUN] * (not row.ran_code)
    return "  " + ", ".join(filter(None, parts))
