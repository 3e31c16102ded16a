"""Each paper's own figures beside what was measured here."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from leaderboard.entries.cards import Claim, MethodCard, Metric, Tier
from leaderboard.entries.stress import VELOCITY_SNR, Stress
from leaderboard.standings.boards import Board, mean_of
from leaderboard.standings.overview import current_boards, listed_boards, method_cards
from leaderboard.standings.ranking import trusted_entries

FAIRNESS = (
    "A different result on different data is no refutation. The implementations are ours and not "
    "the authors', the networks are narrowed to fit two processor cores unless the profile is "
    "'paper', and each paper measured its own volunteers with its own radar and protocol."
)


@dataclass(frozen=True)
class Measurement:
    board: Board | None
    """The board of the measurement, or None if it comes from the stress run."""
    value: float


@dataclass(frozen=True)
class Comparison:
    claim: Claim
    metric: Metric | None
    """The metric that the claim names, or None if no board has it."""
    on_rig: list[Measurement]
    """Measurements on the simulation of the paper's radar."""
    elsewhere: list[Measurement]
    """Measurements on the main boards of the unseen track."""
    calibrated: list[Measurement] = field(default_factory=list)
    """Measurements in the calibrated track, which fits to each person as some papers do."""

    def at(self, tier: Tier) -> list[Measurement]:
        return [
            found for found in self.elsewhere if found.board and found.board.dataset.tier == tier
        ]


def calibrated_title(rows: Sequence[Comparison]) -> str:
    """The heading of the column `calibrated`; empty if no row has a figure in it."""
    boards = (one.board for row in rows for one in row.calibrated if one.board)
    return next((board.dataset.track_description.title() for board in boards), "")


def comparisons(
    boards: Sequence[Board], stress: Stress | None = None
) -> list[tuple[MethodCard, list[Comparison]]]:
    """Set each method's claims beside our measurements."""
    current = current_boards(boards)
    main = listed_boards(boards)

    def compare(card: MethodCard, claim: Claim) -> Comparison:
        if claim.metric == VELOCITY_SNR.name:
            found = [row for row in (stress.velocity if stress else ()) if row.method == card.name]
            return Comparison(
                claim, VELOCITY_SNR, [Measurement(None, r.mean_db) for r in found], []
            )
        return _on_boards(card, claim, current, main)

    cards = method_cards(entry for board in current for entry in board.entries)
    return [
        (card, [compare(card, claim) for claim in card.claims]) for card in cards if card.claims
    ]


def _on_boards(
    card: MethodCard, claim: Claim, current: Sequence[Board], main: Sequence[Board]
) -> Comparison:
    boards = [board for board in current if board.key.task == claim.task]
    metric = next((m for b in boards for m in b.task.metrics if m.name == claim.metric), None)
    measured = {
        board: Measurement(board, mean.value)
        for board in boards
        for entry in trusted_entries(board.entries)
        if metric and entry.method.name == card.name and (mean := mean_of(entry, metric))
    }
    on_rig = [found for board, found in measured.items() if board.key.dataset == card.rig]
    tracks = {
        one: board.dataset.track_description
        for board, one in measured.items()
        if board in main and one not in on_rig
    }
    elsewhere = [one for one, track in tracks.items() if track.is_default()]
    calibrated = [one for one, track in tracks.items() if track.calibrates]
    return Comparison(claim, metric, on_rig, elsewhere, calibrated)
