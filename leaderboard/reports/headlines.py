"""The tables of leaders in docs/results.md."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from leaderboard.entries.entry import Entry
from leaderboard.entries.tracks import listed_tracks
from leaderboard.reports import wording
from leaderboard.reports.markdown_text import (
    caveat_mark,
    dataset_label,
    escaped,
    footnotes,
    table,
    task_label,
)
from leaderboard.reports.wording import NO_VALUE, named, number
from leaderboard.standings import overview
from leaderboard.standings.boards import Board, boards
from leaderboard.standings.overview import caveat_numbers


def headline_table(entries: Iterable[Entry]) -> str:
    """The leaders on real radar, on the other tiers, and in other tracks."""
    everything = boards(entries)
    led = [b for b in overview.by_evidence(overview.listed_boards(everything)) if b.ranking.leaders]
    default, *others = listed_tracks()
    unseen = [board for board in led if board.dataset.track == default.name]
    real = [board for board in unseen if board.dataset.tier == "real"]
    simulated = _fullest([board for board in unseen if board not in real])
    further = {t: _fullest([b for b in led if b.dataset.track == t.name]) for t in others}
    caveats, parts = caveat_numbers(chain(real, simulated, *further.values())), []
    if real:
        parts += ["**Real radar**, on unseen subjects:", _real_leaders(real, caveats)]
        if any(row.entry.method.is_core for board in real for row in board.ranking.trusted):
            parts.append(wording.CORE_MEANING)
    if simulated:
        title = "**Simulated radar**, with real hearts (`replay`) or simulated ones (`sim`):"
        parts += [title, _leaders_by_tier(simulated, caveats)]
    for track, own in further.items():
        if own:
            parts += [f"**{track.title()}**, {track.meaning}:", _leaders_by_tier(own, caveats)]
    return "\n\n".join([*parts, *footnotes(caveats)])


def _fullest(found: Sequence[Board]) -> list[Board]:
    datasets = overview.fullest_of_each_tier(overview.by_dataset(found))
    return [board for own in datasets for board in own]


def _best_papers(board: Board) -> str:
    rows = overview.best_papers(board)
    return "<br>".join(f"{number(r.mean)} {escaped(named(r.entry.method))}" for r in rows)


def _leader(board: Board) -> str:
    leader = board.ranking.leaders[0]
    name = ", ".join(
        filter(None, [escaped(named(leader.entry.method)), wording.doubt_text(leader)])
    )
    return f"**{number(leader.mean)}** {name}"


def _real_leaders(found: Sequence[Board], caveats: Mapping[str, int]) -> str:
    def cells(board: Board) -> list[str]:
        leader, control = board.ranking.leaders[0], board.ranking.best("control")
        chip, wins = overview.on_chip(board), wording.wins_text(leader)
        return [
            *(task_label(board), dataset_label(board, caveats), str(len(board.ranking.subjects))),
            *(_leader(board), _best_papers(board) or NO_VALUE),
            *(number(row.mean if row else None) for row in (chip, control)),
            f"{wording.verdict_text(leader)}, wins {wins}" if wins else NO_VALUE,
        ]

    headings = ["Task", "Dataset", "People", "Leader", "Best paper", "Vendor's chip", "Control"]
    return table([*headings, "Leader against the control"], map(cells, found))


def _leaders_by_tier(found: Sequence[Board], caveats: Mapping[str, int]) -> str:
    """A column for each dataset."""

    def cell(board: Board) -> str:
        facts = f"n = {len(board.ranking.subjects)}"
        contrast, control = board.ranking.leaders[0].contrast, board.ranking.best("control")
        if contrast and control:
            facts += f"; control {number(control.mean)}, {contrast.verdict}"
        return f"{_leader(board)}<br>{facts}{caveat_mark(board, caveats)}"

    tiers = {board.key.dataset: board.dataset.tier for board in found}
    rows = []
    for task in sorted({board.key.task for board in found}):
        own = {board.key.dataset: board for board in found if board.key.task == task}
        cells = (cell(own[name]) if name in own else NO_VALUE for name in tiers)
        rows.append([task_label(next(iter(own.values()))), *cells])
    return table(["Task", *(f"{escaped(name)} ({tier})" for name, tier in tiers.items())], rows)
