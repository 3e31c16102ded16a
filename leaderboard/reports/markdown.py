"""Full reports in Markdown, kept for the programs that were written against them.

The docs no longer hold these pages, because the site shows the same results.
"""

from collections.abc import Iterable, Mapping, Sequence
from urllib.parse import quote

from leaderboard.entries.cards import MethodCard
from leaderboard.entries.entry import Entry
from leaderboard.entries.stress import Stress
from leaderboard.entries.tracks import TrackDescription, listed_tracks
from leaderboard.reports import wording
from leaderboard.reports.board_tables import MOST_METRICS as MOST_METRICS
from leaderboard.reports.board_tables import dataset_tables, transfer_tables
from leaderboard.reports.headlines import headline_table as headline_table
from leaderboard.reports.markdown_text import dataset_label, escaped, footnotes, table
from leaderboard.reports.wording import NO_VALUE, named, number
from leaderboard.standings import overview
from leaderboard.standings.agreement import agreements
from leaderboard.standings.boards import Board, boards
from leaderboard.standings.claims import (
    FAIRNESS,
    Comparison,
    Measurement,
    calibrated_title,
    comparisons,
)
from leaderboard.standings.overview import STRONGEST_FIRST, by_kind, caveat_numbers, main_boards
from leaderboard.standings.stability import seed_spreads
from leaderboard.standings.transfer import matrices


def results_page(entries: Iterable[Entry], stress: Stress | None = None) -> str:
    """The main boards of each track, what their order depends on, and the papers' claims."""
    found = boards(entries)
    current = overview.by_evidence(overview.current_boards(found))
    parts = [
        "# Results",
        "Generated from the published entries. Each figure is a mean over subjects, and an arrow "
        "marks the better direction. Brackets hold 95 % confidence intervals; `3 (2–5)` is a rank "
        "with its plausible range; `better`, `unclear` and `worse` are verdicts against the "
        "radar-free control. [Protocol](protocol.md) and [Statistics](statistics.md) define them. "
        f"{wording.CORE_MEANING} "
        "`precordia leaderboard` builds the page, which has every board and metric.",
    ]
    for track in listed_tracks():
        if datasets := overview.by_dataset(main_boards(found, track.name)):
            parts += _heading(track)
            parts += [part for own in datasets for part in dataset_tables(own)]
    if crossings := matrices(found):
        parts += _heading(crossings[0].track)
        parts += [part for matrix in crossings for part in transfer_tables(matrix)]
    parts += [*_seeds(current), *_agreements(found), *_datasets(current)]
    if papers := comparisons(found, stress):
        parts += ["## Claims against measurements", FAIRNESS]
        caveats = caveat_numbers(overview.listed_boards(found))
        # A variant inherits its paper's claims, and only the first method with them is listed.
        firsts = {card.claims: card for card, _ in reversed(papers)}.values()
        for card, claims in papers:
            parts += (
                _claims(card, claims, caveats) if card in firsts and card.kind != "ablation" else []
            )
        parts += footnotes(caveats)
    return "\n\n".join(parts) + "\n"


def methods_page(cards: Iterable[MethodCard]) -> str:
    parts = [
        "# Methods",
        "Generated from each method's class. The papers' methods are reimplemented from their "
        f"texts. {wording.CORE_MEANING} Run one with `precordia run --method NAME`.",
    ]
    kind = ""
    for card in by_kind(cards):
        if card.kind != kind:
            kind = card.kind
            parts.append(f"## {kind.capitalize()}s")
        parts += _card(card)
    return "\n\n".join(parts) + "\n"


def _heading(track: type[TrackDescription]) -> list[str]:
    return [f"## {track.title()}", f"Methods are {track.meaning}."]


def _seeds(current: Sequence[Board]) -> list[str]:
    rows = [
        [*map(escaped, [board.key.task, board.key.dataset, *wording.seed_cells(spread)])]
        for board in current
        for spread in seed_spreads(board)
    ]
    text = "A method within that spread could change places with this one by the seed alone."
    headings = ["Task", "Dataset", *wording.SEED_HEADINGS]
    return ["## Spread between training seeds", text, table(headings, rows)] if rows else []


def _agreements(found: Sequence[Board]) -> list[str]:
    rows = [
        [
            escaped(pair.first.key.task),
            *(f"{escaped(b.key.dataset)} ({b.dataset.tier})" for b in (pair.first, pair.second)),
            *(str(pair.methods), f"{pair.rho:z.2f}"),
        ]
        for pair in agreements(found)
        if pair.first.can_tell and pair.second.can_tell
    ]
    text = "Spearman's rank correlation of the methods' means: 1 is the same order, 0 none alike."
    headings = ["Task", "Between", "and", "Methods", "ρ"]
    return ["## Do the tiers agree?", text, table(headings, rows)] if rows else []


def _datasets(current: Sequence[Board]) -> list[str]:
    rows = [
        [
            *(escaped(card.base_name), card.tier, str(card.version), str(len(card.subjects))),
            *(f"{card.duration_s / 60:.0f}", wording.unscored_text(card)),
            escaped(card.licence) or NO_VALUE,
        ]
        for card in overview.dataset_cards(current)
    ]
    headings = ["Dataset", "Tier", "Version", "People", "Minutes", "Reference ECG left out"]
    return ["## Datasets", table([*headings, "Licence"], rows)] if rows else []


def _claims(
    card: MethodCard, claims: Sequence[Comparison], caveats: Mapping[str, int]
) -> list[str]:
    def measured(found: Sequence[Measurement]) -> str:
        places = [dataset_label(one.board, caveats) if one.board else "stress" for one in found]
        cells = [f"{number(one.value)} ({place})" for one, place in zip(found, places, strict=True)]
        return "<br>".join(cells) or NO_VALUE

    has_calibrated = bool(title := calibrated_title(claims))
    rows = [
        [
            escaped(f"{row.claim.task} {row.claim.metric}"),
            escaped(row.claim.value),
            measured(row.on_rig),
            *(measured(row.at(tier)) for tier in STRONGEST_FIRST),
            *([measured(row.calibrated)] * has_calibrated),
            "As above." if row.claim.caveat == above != "" else escaped(row.claim.caveat),
        ]
        for row, above in zip(claims, ["", *(row.claim.caveat for row in claims)], strict=False)
    ]
    headings = ["Metric", "Paper", "Its rig, simulated", *STRONGEST_FIRST]
    headings += [title] * has_calibrated + ["What differs"]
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
