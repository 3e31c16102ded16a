"""The tables and pages of the docs that are generated from entries and method cards."""

from collections.abc import Iterable, Mapping, Sequence
from urllib.parse import quote

from leaderboard.entries.cards import MethodCard, Metric
from leaderboard.entries.entry import Entry
from leaderboard.entries.stress import Stress
from leaderboard.reports import wording
from leaderboard.reports.headlines import headline_table as headline_table
from leaderboard.reports.markdown_text import dataset_label, escaped, footnotes, table, task_label
from leaderboard.reports.wording import NO_VALUE, arrow, named, number
from leaderboard.standings import overview
from leaderboard.standings.agreement import agreements
from leaderboard.standings.boards import Board, boards, mean_of
from leaderboard.standings.claims import FAIRNESS, Comparison, Measurement, comparisons
from leaderboard.standings.overview import STRONGEST_FIRST, by_kind, caveat_numbers, main_boards
from leaderboard.standings.ranking import Row
from leaderboard.standings.stability import seed_spreads
from leaderboard.standings.transfer import Matrix, matrices

MOST_METRICS = 11
"""A task with more shows only those that have a ranking of their own."""


def results_page(entries: Iterable[Entry], stress: Stress | None = None) -> str:
    """Every current board, the transfer matrices, the tiers' agreement, and the papers' claims."""
    found = boards(entries)
    current = overview.by_evidence(overview.current_boards(found))
    parts = [
        "# Results",
        "Generated from the published entries. Each figure is a mean over subjects, with its 95 % "
        "confidence interval in square brackets; an arrow marks the better direction. A rank is "
        "followed by its plausible range. [Protocol and metrics](protocol.md) and "
        "[Statistics](statistics.md) define them. `python -m benchmark leaderboard` builds the "
        "page, with figures and costs.",
    ]
    for track in ("unseen", "calibrated"):
        if own := [board for board in current if board.dataset.track == track]:
            meaning = (
                f"Methods are {'scored ' * (track != 'unseen')}{overview.TRACK_MEANINGS[track]}."
            )
            parts += [f"## {track.capitalize()} track", meaning]
            parts += [part for board in own for part in _board(board)]
    if crossings := matrices(found):
        parts += [
            "## Transfer track",
            "Each cell has the mean and the verdict against the control.",
        ]
        parts += [part for matrix in crossings for part in _transfer(matrix)]
    if spreads := [(board, spread) for board in current for spread in seed_spreads(board)]:
        rows = [
            [*map(escaped, [b.key.task, b.key.dataset, *wording.seed_cells(spread)])]
            for b, spread in spreads
        ]
        headings = ["Task", "Dataset", *wording.SEED_HEADINGS]
        parts += ["## Spread between training seeds", table(headings, rows)]
    if pairs := agreements(found):
        rows = [
            [
                *map(escaped, (p.first.key.task, p.first.key.dataset, p.second.key.dataset)),
                str(p.methods),
                f"{p.rho:z.2f}",
            ]
            for p in pairs
        ]
        headings = ["Task", "Between", "and", "Methods", "Spearman's ρ of their order"]
        parts += ["## Do the tiers agree?", table(headings, rows)]
    if papers := comparisons(found, stress):
        parts += ["## Claims against measurements", FAIRNESS]
        caveats = caveat_numbers([*main_boards(found), *main_boards(found, "calibrated")])
        parts += [part for card, claims in papers for part in _claims(card, claims, caveats)]
        parts += footnotes(caveats)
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


def _board(board: Board) -> list[str]:
    first, *others = board.metrics
    if len(board.task.metrics) > MOST_METRICS:
        others = [ranking.metric for ranking in board.further_rankings]
    further = {one.metric.name: {r.name: r for r in one.rows} for one in board.further_rankings}

    def other_cell(row: Row, metric: Metric) -> str:
        mean, ranked = mean_of(row.entry, metric), further.get(metric.name, {}).get(row.name)
        place = f", rank {wording.place_text(ranked)}" if ranked and ranked.rank else ""
        return number(mean.value if mean else None) + place

    def cells(row: Row) -> list[str]:
        notes = [*wording.flags(row), *wording.provenance(row), row.reason]
        return [
            wording.place_text(row) or row.entry.method.kind,
            escaped(named(row.entry.method)),
            f"{number(row.mean)} {wording.interval_text(row)}".strip(),
            *(wording.verdict_text(row), wording.difference_text(row), wording.wins_text(row)),
            *(other_cell(row, metric) for metric in others),
            escaped("; ".join(filter(None, notes))),
        ]

    score, *rest = (f"{escaped(metric.name)} {arrow(metric)}" for metric in (first, *others))
    headings = ["Rank", "Method", score, "Against the control", "Difference", "Wins", *rest, "Note"]
    notes = [*(wording.order_note(board, one) for one in board.further_rankings), *board.notes]
    title = f"### {escaped(wording.board_title(board))}"
    return [title, table(headings, map(cells, board.rows)), *map(escaped, filter(None, notes))]


def _transfer(matrix: Matrix) -> list[str]:
    def cell(row: Row | None, reasons: Mapping[str, int]) -> str:
        if row and row.mean is None:
            return f"cannot<sup>{reasons[row.reason]}</sup>"
        verdict = f" {row.contrast.verdict}" if row and row.contrast else ""
        return number(row.mean if row else None) + verdict

    parts = []
    for tested_on, own in matrix.cells.items():
        board, reasons = next(iter(own.values())), matrix.reasons(tested_on)
        sources = [f"from {escaped(s)}" if s else "within the set" for s in matrix.sources]
        rows = [
            [escaped(named(card)), *(cell(row, reasons) for row in standings)]
            for card, standings in matrix.rows(tested_on)
        ]
        facts = (
            f"{board.dataset.tier} tier, {wording.counted(len(board.ranking.subjects), 'subject')}"
        )
        parts += [f"### {task_label(board)}, tested on {escaped(tested_on)} ({facts})"]
        parts += [table(["Method", *sources], rows), *footnotes(reasons)]
        parts += map(escaped, board.notes)
    return parts


def _claims(
    card: MethodCard, claims: Sequence[Comparison], caveats: Mapping[str, int]
) -> list[str]:
    def measured(found: Sequence[Measurement]) -> str:
        places = [dataset_label(one.board, caveats) if one.board else "stress" for one in found]
        cells = [f"{number(one.value)} ({place})" for one, place in zip(found, places, strict=True)]
        return "<br>".join(cells) or NO_VALUE

    has_calibrated = any(row.calibrated for row in claims)
    rows = [
        [
            escaped(f"{row.claim.task} {row.claim.metric}"),
            escaped(row.claim.value),
            measured(row.on_rig),
            *(measured(row.at(tier)) for tier in STRONGEST_FIRST),
            *([measured(row.calibrated)] * has_calibrated),
            escaped(row.claim.caveat),
        ]
        for row in claims
    ]
    headings = ["Metric", "Paper", "Its rig, simulated", *STRONGEST_FIRST]
    headings += ["Calibrated track"] * has_calibrated + ["What differs"]
    return [f"### {escaped(named(card))}", table(headings, rows)]


def _card(card: MethodCard) -> list[str]:
    doi = f" [doi:{escaped(card.doi)}](https://doi.org/{quote(card.doi)})" if card.doi else ""
    facts = {
        "Source": escaped(card.citation) + doi,
        "Needs": escaped("; ".join(card.needs)),
        "Its rig's preset": escaped(card.rig),
        "Outside data": escaped(card.outside_data),
    }
    lines = [f"- {name}: {text}" for name, text in facts.items() if text]
    if card.departures:
        lines += ["- Departures from the paper:", *(f"  - {escaped(d)}" for d in card.departures)]
    return list(
        filter(None, [f"### {escaped(named(card))}", escaped(card.summary), "\n".join(lines)])
    )
