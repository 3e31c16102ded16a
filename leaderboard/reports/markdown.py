"""The tables and pages of the docs that are generated from entries and method cards."""

import re
from collections.abc import Iterable, Mapping, Sequence
from urllib.parse import quote

from leaderboard.entries.cards import MethodCard
from leaderboard.entries.entry import Entry
from leaderboard.entries.stress import Stress
from leaderboard.reports.wording import (
    NO_VALUE,
    arrow,
    board_title,
    flags,
    interval_text,
    number,
    one_line,
    rank_text,
)
from leaderboard.standings.agreement import agreements
from leaderboard.standings.boards import TIERS, Board, boards, mean_of
from leaderboard.standings.claims import FAIRNESS, Comparison, Measurement, comparisons
from leaderboard.standings.overview import (
    TIER_MEANINGS,
    by_kind,
    caveat_numbers,
    current_boards,
    headlines,
    main_boards,
)
from leaderboard.standings.ranking import Row

MOST_METRICS = 11
"""A task with more shows only those that have a ranking of their own."""


def headline_table(entries: Iterable[Entry]) -> str:
    """For the README: each task's leader on each tier, beside its control."""
    everything = boards(entries)
    rows, caveats = [], caveat_numbers(main_boards(everything))
    for by_tier in headlines(everything).values():
        task = next(board.task for found in by_tier.values() for board in found)
        metric = task.metrics[0]
        cells = [
            "<br>".join(_leader(board, caveats) for board in found) or "no data"
            for found in by_tier.values()
        ]
        rows.append([f"{_text(task.title)}, {_text(metric.name)} {arrow(metric)}", *cells])
    headings = ["Task", *(f"`{tier}`: {TIER_MEANINGS[tier]}" for tier in TIERS)]
    return "\n\n".join([_table(headings, rows), *_footnotes(caveats)])


def results_page(entries: Iterable[Entry], stress: Stress | None = None) -> str:
    """Every current board, the agreement of the tiers, and the papers' claims."""
    found = boards(entries)
    parts = [
        "# Results",
        "Generated from the published entries. Each figure is a mean over subjects; = marks a "
        "shared rank, and an arrow the better direction. [Protocol and metrics](protocol.md) "
        "defines them. `python -m benchmark leaderboard` builds the page, with figures and costs.",
        "## Boards",
        *(part for board in current_boards(found) for part in _board(board)),
    ]
    if pairs := agreements(found):
        rows = [
            [
                *map(_text, (p.first.key.task, p.first.key.dataset, p.second.key.dataset)),
                str(p.methods),
                f"{p.rho:z.2f}",
            ]
            for p in pairs
        ]
        headings = ["Task", "Between", "and", "Methods", "Spearman's ρ of their order"]
        parts += ["## Do the tiers agree?", _table(headings, rows)]
    if papers := comparisons(found, stress):
        parts += ["## Claims against measurements", FAIRNESS]
        caveats = caveat_numbers(main_boards(found))
        parts += [part for card, claims in papers for part in _claims(card, claims, caveats)]
        parts += _footnotes(caveats)
    return "\n\n".join(parts) + "\n"


def methods_page(cards: Iterable[MethodCard]) -> str:
    parts = [
        "# Methods",
        "Generated from each method's class. The papers' methods are reimplemented from their "
        "texts. Run one with `python -m benchmark run --method NAME`.",
    ]
    kind = ""
    for card in by_kind(cards):
        if card.kind != kind:
            kind = card.kind
            parts.append(f"## {kind.capitalize()}s")
        parts += _card(card)
    return "\n\n".join(parts) + "\n"


def _dataset(board: Board, caveats: Mapping[str, int]) -> str:
    footnote = caveats.get(board.dataset.caveat)
    return _text(board.key.dataset) + (f"<sup>{footnote}</sup>" if footnote else "")


def _footnotes(caveats: Mapping[str, int]) -> list[str]:
    return ["\n".join(f"{n}. {_text(caveat)}" for caveat, n in caveats.items())] if caveats else []


def _leader(board: Board, caveats: Mapping[str, int]) -> str:
    (leader, *tied), control = board.ranking.leaders, board.ranking.best("control")
    facts = [f"{_dataset(board, caveats)}, n = {len(board.ranking.subjects)}"]
    if control:
        verdict = "" if leader.beats_control else ", not clearly beaten"
        facts.append(f"control {number(control.mean)}{verdict}")
    name = _text(leader.name) + (f", tied with {len(tied)}" if tied else "")
    return f"**{number(leader.mean)}** {name} ({'; '.join(facts)})"


def _board(board: Board) -> list[str]:
    first, *others = board.metrics
    if len(board.task.metrics) > MOST_METRICS:
        others = [ranking.metric for ranking in board.further_rankings]

    def cells(row: Row) -> list[str]:
        means = [mean_of(row.entry, metric) for metric in others]
        return [
            rank_text(row) or row.entry.method.kind,
            _text(row.name),
            f"{number(row.mean)} {interval_text(row)}".strip(),
            *(number(mean.value if mean else None) for mean in means),
            _text("; ".join(filter(None, [*flags(row), row.reason]))),
        ]

    metrics = [f"{_text(metric.name)} {arrow(metric)}" for metric in (first, *others)]
    table = _table(["Rank", "Method", *metrics, "Note"], map(cells, board.rows))
    return [f"### {_text(board_title(board))}", table, *map(_text, board.notes)]


def _claims(
    card: MethodCard, claims: Sequence[Comparison], caveats: Mapping[str, int]
) -> list[str]:
    def measured(found: Sequence[Measurement]) -> str:
        places = [_dataset(one.board, caveats) if one.board else "stress" for one in found]
        named = [f"{number(one.value)} ({place})" for one, place in zip(found, places, strict=True)]
        return "<br>".join(named) or NO_VALUE

    rows = [
        [
            _text(f"{row.claim.task} {row.claim.metric}"),
            _text(row.claim.value),
            measured(row.on_rig),
            *(measured(row.at(tier)) for tier in TIERS),
            _text(row.claim.caveat),
        ]
        for row in claims
    ]
    headings = ["Metric", "Paper", "Its rig, simulated", *TIERS, "What differs"]
    return [f"### {_text(card.name)}", _table(headings, rows)]


def _card(card: MethodCard) -> list[str]:
    doi = f" [doi:{_text(card.doi)}](https://doi.org/{quote(card.doi)})" if card.doi else ""
    facts = {
        "Source": _text(card.citation) + doi,
        "Needs": _text("; ".join(card.needs)),
        "Its rig's preset": _text(card.rig),
        "Outside data": _text(card.outside_data),
    }
    lines = [f"- {name}: {text}" for name, text in facts.items() if text]
    if card.departures:
        lines += ["- Departures from the paper:", *(f"  - {_text(d)}" for d in card.departures)]
    return list(filter(None, [f"### {_text(card.name)}", _text(card.summary), "\n".join(lines)]))


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Unpadded, so that one changed score changes one line."""
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, ["---"] * len(headings), *rows])


def _text(text: str) -> str:
    """Escaped, except for code spans, which Markdown already shows as they are."""
    parts = re.split(r"(`[^`|<>\[\]\\]+`)", one_line(text))
    parts[::2] = [re.sub(r"[\\`*\[\]<>|&~$]|\b_|_\b|^#", r"\\\g<0>", part) for part in parts[::2]]
    return "".join(parts)
