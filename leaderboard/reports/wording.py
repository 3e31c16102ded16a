"""Numbers and verdicts as the terminal, the page and the docs all put them."""

import math

from leaderboard.entries.cards import DatasetCard, MethodCard, Metric
from leaderboard.standings.boards import Board
from leaderboard.standings.paired import MOST_SUBJECTS
from leaderboard.standings.ranking import RANKED_KINDS, Ranking, Row
from leaderboard.standings.stability import SeedSpread, moves

NO_VALUE = "–"
NOT_ABOVE_CONTROL = "is worse than the control"
IGNORES_RADAR = "still beats the control on another subject's radar"
FROM_PREDICTIONS = "scored from predictions"
OUTSIDE_DATA = "uses outside data"
NOT_RERUN = "code not re-run"
CORE_MEANING = "A core paper is reproduced in depth, down to a simulation of its own radar."
ABBREVIATIONS = {
    *("WED", "RMSE", "SNR", "MDR", "F1", "SDNN", "RMSSD", "RMSD", "LVET"),
    *("MC", "IM", "AO", "AC", "MO", "P", "QRS", "T", "RR", "QT"),
}
SEED_HEADINGS = ("Method", "Seeds", "Mean", "SD", "Lowest", "Highest", "Within that spread")


def number(value: float | None) -> str:
    """Three decimals below 1, and three significant digits or more above."""
    if value is None or math.isnan(value):
        return NO_VALUE
    if abs(value) >= 1e9:
        return f"{value:.3g}"
    decimals = 3 if abs(value) < 1 else max(0, 2 - math.floor(math.log10(abs(value))))
    return f"{value:z.{decimals}f}"


def interval_text(row: Row) -> str:
    return f"[{number(row.interval[0])}, {number(row.interval[1])}]" if row.interval else ""


def rank_text(row: Row) -> str:
    """The rank as text: "1=" is shared by equal means, and "1*" is provisional."""
    marks = "=" * row.shares_rank + "*" * (not row.ran_code)
    return "" if row.rank is None else f"{row.rank}{marks}"


def range_text(row: Row) -> str:
    """The range of plausible ranks, such as "2–5"."""
    return "–".join(map(str, dict.fromkeys(row.rank_range or ())))


def place_text(row: Row) -> str:
    return f"{rank_text(row)} ({range_text(row)})" if row.rank else ""


def doubt_text(leader: Row) -> str:
    """The text "may rank 1–3", for a leader that the tests do not separate from the others."""
    is_in_doubt = leader.interval and leader.rank_range != (1, 1)
    return f"may rank {range_text(leader)}" if is_in_doubt else ""


def verdict_text(row: Row) -> str:
    """Against the control; an `unclear` one says what would settle it."""
    return " ".join(filter(None, [row.contrast.verdict if row.contrast else "", needed_text(row)]))


def needed_text(row: Row) -> str:
    if not row.contrast or row.contrast.verdict != "unclear":
        return ""
    if not (needed := row.contrast.subjects_needed):
        return f"(needs over {MOST_SUBJECTS:,} people)"
    return f"(needs {'about' if row.contrast.interval else 'at least'} {needed} people)"


def difference_text(row: Row) -> str:
    """The method's score minus the control's, with its confidence interval."""
    if not row.contrast:
        return ""
    difference, ends = row.contrast.difference, row.contrast.interval
    interval = f" [{number(ends[0])}, {number(ends[1])}]" if ends else ""
    return f"{'+' * (difference > 0)}{number(difference)}{interval}"


def wins_text(row: Row) -> str:
    """The number of subjects on whom the method beats the control, as in "7 of 8"."""
    return f"{row.contrast.wins} of {row.contrast.subjects}" if row.contrast else ""


def flags(row: Row) -> list[str]:
    """Warnings. Too few subjects to tell is none."""
    is_worse = bool(row.rank and row.contrast and row.contrast.verdict == "worse")
    return [NOT_ABOVE_CONTROL] * is_worse + [IGNORES_RADAR] * (row.falls_when_swapped is False)


def provenance(row: Row) -> list[str]:
    """How its entry was made, where that is not the usual way."""
    entry, seeds = row.entry, len(row.entry.seed_means)
    facts = {
        FROM_PREDICTIONS: entry.scored_from == "predictions",
        f"run on {entry.device}": entry.device != "cpu",
        NOT_RERUN: bool(entry.scores) and not row.ran_code,
        f"{seeds} seeds": seeds > 1,
    }
    return [fact for fact, holds in facts.items() if holds]


def named(card: MethodCard) -> str:
    return card.name + " (ours)" * card.ours + " (core)" * card.is_core


def named_with_kind(card: MethodCard) -> str:
    """The method's name, followed by its kind if it is not ranked."""
    return named(card) + f", {card.kind}" * (card.kind not in RANKED_KINDS)


def named_in_full(card: MethodCard) -> str:
    """The method's name with all of the page's marks, for places that can show only text."""
    marks = ["ours"] * card.ours + ["outside data"] * bool(card.outside_data)
    marks += [card.kind] * (card.kind not in RANKED_KINDS)
    return card.name + f" ({', '.join(marks)})" * bool(marks)


def swap_text(row: Row) -> str:
    """Whether it passes the check on another subject's radar, and why."""
    kept, own = row.swapped_contrast, row.contrast
    if not (kept and own):
        return ""
    verdict = "passes" if row.falls_when_swapped else "fails"
    if not kept.leads:
        few = f"beats the control on {kept.wins} of {kept.subjects}"
        reason = "no clear lead over the control" if kept.interval else few
    elif kept.difference * own.difference > 0:
        reason = f"keeps {100 * kept.difference / own.difference:.0f} % of its lead"
    else:
        reason = "still beats the control"
    return f"{verdict}: {reason}"


def unscored_text(dataset: DatasetCard) -> str:
    """The share of its reference ECG that is left out."""
    return f"{dataset.unscored_pct:.3g} %"


def order_note(board: Board, further: Ranking) -> str:
    """A sentence on where another metric changes the board's order, or an empty string."""
    moved = [f"{named(m.row.entry.method)} {m.first} to {m.second}" for m in moves(board, further)]
    first, second = board.ranking.metric.name, further.metric.name
    return f"By {second} the order differs from that by {first}: {', '.join(moved)}." * bool(moved)


def seed_cells(spread: SeedSpread) -> list[str]:
    """The cells of one row under `SEED_HEADINGS`."""
    figures = (spread.row.mean, spread.deviation, spread.lowest, spread.highest)
    within = ", ".join(named(row.entry.method) for row in spread.within) or "no other method"
    return [named(spread.row.entry.method), str(spread.seeds), *map(number, figures), within]


def label(metric: Metric) -> str:
    """A metric's name in words and without its unit, for a narrow heading."""
    name = metric.name.removesuffix(metric.unit.replace("/", "_per_") * ("/" in metric.unit))
    stem, _, last = name.rpartition("_")
    words = (stem if stem and last in ("pct", metric.unit.lower()) else name).split("_")
    return " ".join(word.upper() if word.upper() in ABBREVIATIONS else word for word in words)


def heading(metric: Metric) -> str:
    """The metric's label, starting with a capital letter."""
    words = label(metric)
    return words[:1].upper() + words[1:]


def arrow(metric: Metric) -> str:
    return "↓" if metric.better == "lower" else "↑"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def board_title(board: Board) -> str:
    facts = f"{board.dataset.tier} tier, {counted(len(board.ranking.subjects), 'subject')}"
    if not board.dataset.track_description.is_default():
        facts += f", {board.dataset.track} track"
    return f"{board.key.task} on {board.key.dataset} ({facts}, {board.key.profile} profile)"


def one_line(text: str) -> str:
    """Remove line breaks and terminal control characters from `text`."""
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())
