"""Which boards stand for the benchmark as a whole."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import TypeAlias

from leaderboard.entries.cards import DatasetCard, MethodCard, Tier, Track
from leaderboard.entries.entry import Entry
from leaderboard.entries.tracks import default_track, find_tracks, listed_tracks
from leaderboard.standings.boards import TIERS, Board
from leaderboard.standings.ranking import Row, trusted_entries

PROFILES_BY_WEIGHT = ("quick", "paper", "standard")
"""`standard` is last because it is the one at which every method runs."""

KINDS = ("paper", "baseline", "control", "oracle", "ablation")

TIER_MEANINGS: dict[Tier, str] = {
    "sim": "simulated radar, simulated heart",
    "replay": "simulated radar, real hearts",
    "real": "real radar, real hearts",
}

STRONGEST_FIRST = TIERS[::-1]

TRACK_MEANINGS: dict[Track, str] = {name: track.meaning for name, track in find_tracks().items()}
DEFAULT_TRACK: Track = default_track().name

ON_CHIP_NEED = "the radar's own estimate"
"""Among a card's needs, it marks the baseline that reports what the vendor's chip computed."""

Headlines: TypeAlias = dict[str, dict[Tier, list[Board]]]


def current_boards(boards: Sequence[Board]) -> list[Board]:
    """One for each task and dataset: the weightiest profile, at its newest versions.

    A board on which no entry's code was run displaces none on which one was.
    """

    def weight(board: Board) -> tuple[int, ...]:
        key = board.key
        versions = (key.task_version, key.dataset_version)
        profile, count = PROFILES_BY_WEIGHT.index(key.profile), len(board.entries)
        return (
            any(e.origin.ran_code for e in board.entries),
            profile,
            *versions,
            key.seed == 0,
            count,
        )

    chosen = {(board.key.task, board.key.dataset): board for board in sorted(boards, key=weight)}
    return [board for board in boards if board in chosen.values()]


def worth_showing(boards: Sequence[Board]) -> list[Board]:
    """All but the smoke tests that add nothing: they are published for local runs to stand beside.

    A `quick` board stays if it is its dataset's only one, or has a method that no other has.
    """
    current = current_boards(boards)
    cited = {e.method.name for b in boards if b.key.profile != "quick" for e in b.entries}
    return [
        board
        for board in boards
        if board in current
        or board.key.profile != "quick"
        or any(entry.method.name not in cited for entry in board.entries)
    ]


def main_boards(boards: Sequence[Board], track: Track = DEFAULT_TRACK) -> list[Board]:
    """One track's current boards, less those of single papers' rigs unless a task has no other."""
    entries = trusted_entries([entry for board in boards for entry in board.entries])
    rigs = {entry.method.rig for entry in entries}
    current = [board for board in current_boards(boards) if board.dataset.track == track]
    general = {board.key.task for board in current if board.dataset.base_name not in rigs}
    return [b for b in current if b.dataset.base_name not in rigs or b.key.task not in general]


def listed_boards(boards: Sequence[Board]) -> list[Board]:
    """The main boards of every track that is not shown as a matrix."""
    return [board for track in listed_tracks() for board in main_boards(boards, track.name)]


def headlines(boards: Sequence[Board], track: Track = DEFAULT_TRACK) -> Headlines:
    """The main boards that have a leader, by task and tier. Tiers and tracks are never pooled."""
    found: Headlines = {}
    for board in main_boards(boards, track):
        if board.ranking.leaders:
            by_tier = found.setdefault(board.key.task, {tier: [] for tier in TIERS})
            by_tier[board.dataset.tier].append(board)
    return found


def by_evidence(boards: Iterable[Board]) -> list[Board]:
    """Sort boards by track, then by tier (real first), then by the number of subjects."""

    found = list(boards)
    # A task may leave some of a dataset's people out, and its boards must still stay together.
    people = dict(sorted((board.key.dataset, len(board.dataset.subjects)) for board in found))

    def weakness(board: Board) -> tuple[int, int, int]:
        data = board.dataset
        track, tier = list(TRACK_MEANINGS).index(data.track), STRONGEST_FIRST.index(data.tier)
        return track, tier, -people[data.name]

    return sorted(found, key=lambda board: (weakness(board), board.key.dataset))


def by_dataset(boards: Iterable[Board]) -> list[list[Board]]:
    """Each dataset's boards of one track, in order of evidence."""
    return [list(own) for _, own in groupby(by_evidence(boards), lambda board: board.key.dataset)]


def fullest_of_each_tier(datasets: Sequence[list[Board]]) -> list[list[Board]]:
    """In each tier of `by_dataset`, the dataset with the most boards that can give a verdict."""
    return [
        max(own, key=lambda boards: (sum(board.can_tell for board in boards), len(boards)))
        for _, own in groupby(datasets, lambda boards: boards[0].dataset.tier)
    ]


def best_papers(board: Board) -> list[Row]:
    """The best paper, then the best core paper if that is another one."""
    core = next((row for row in board.ranking.trusted if row.entry.method.is_core), None)
    return [row for row in dict.fromkeys([board.ranking.best("paper"), core]) if row]


def on_chip(board: Board) -> Row | None:
    """The score of the vendor's own estimate, where the dataset holds one."""
    rows = board.ranking.trusted
    return next((r for r in rows if any(ON_CHIP_NEED in n for n in r.entry.method.needs)), None)


def caveat_numbers(boards: Iterable[Board]) -> dict[str, int]:
    """A footnote's number for each caveat, which must stand beside every score of its board."""
    caveats = dict.fromkeys(board.dataset.caveat for board in boards if board.dataset.caveat)
    return {caveat: number for number, caveat in enumerate(caveats, start=1)}


def method_cards(entries: Iterable[Entry]) -> list[MethodCard]:
    """One for each method, in order of kind. An entry whose code was run describes it best."""
    ordered = sorted(entries, key=lambda entry: entry.origin.ran_code)
    return by_kind({entry.method.name: entry.method for entry in ordered}.values())


def dataset_cards(boards: Iterable[Board]) -> list[DatasetCard]:
    """One for each dataset, whatever its tracks and tasks: that with the most recordings."""
    cards = [board.dataset for board in by_evidence(boards)]
    return [
        max((card for card in cards if card.base_name == name), key=lambda card: card.recordings)
        for name in dict.fromkeys(card.base_name for card in cards)
    ]


def by_kind(cards: Iterable[MethodCard]) -> list[MethodCard]:
    return sorted(cards, key=lambda card: (KINDS.index(card.kind), card.name))
