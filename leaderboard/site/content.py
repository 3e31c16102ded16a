"""What the pages say, worked out so that the templates only lay it out."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from leaderboard.entries.cards import DatasetCard, MethodCard, TaskCard
from leaderboard.entries.entry import Entry
from leaderboard.entries.store import entry_path, safe_name
from leaderboard.standings import overview
from leaderboard.standings.agreement import Agreement, agreements
from leaderboard.standings.boards import TIERS, Board
from leaderboard.standings.ranking import Row

VERIFIED = {"rerun": "verified by a rerun", "rescored": "verified from saved predictions"}


def board_id(board: Board) -> str:
    return f"{safe_name(board.key.task)}-{safe_name(board.key.dataset)}-{board.key.digest}"


def method_id(name: str) -> str:
    return f"method-{safe_name(name)}"


@dataclass(frozen=True)
class Content:
    boards: Sequence[Board]
    published: Sequence[Entry]
    """On a local page, the entries that are not of the run."""
    left_out: int
    """Published entries that could not be set beside the run's."""
    current_hashes: Mapping[str, str]
    local: bool
    method_files: Mapping[str, str]
    unloaded: Mapping[str, str]
    """Why each of these files or modules has no entries."""

    @cached_property
    def entries(self) -> list[Entry]:
        return [entry for board in self.boards for entry in board.entries]

    @cached_property
    def main(self) -> list[Board]:
        return overview.main_boards(self.boards)

    @cached_property
    def tasks(self) -> list[TaskCard]:
        return list({board.key.task: board.task for board in self.main}.values())

    @cached_property
    def datasets(self) -> list[DatasetCard]:
        cards = {b.key.dataset: b.dataset for b in overview.current_boards(self.boards)}.values()
        return sorted(cards, key=lambda card: (TIERS.index(card.tier), card.name))

    @cached_property
    def methods(self) -> list[MethodCard]:
        return overview.method_cards(self.entries)

    @cached_property
    def agreements(self) -> list[Agreement]:
        return agreements(self.boards)

    @cached_property
    def showcases(self) -> list[tuple[Board, Row]]:
        """Each task's leader on the strongest tier whose signals may be shown."""
        leaders = [(board, row) for board in self.main for row in board.ranking.leaders[:1]]
        shown = {b.key.task: (b, row) for b, row in leaders if row.entry.samples.excerpts}
        return list(shown.values())

    @cached_property
    def caveats(self) -> dict[str, int]:
        return overview.caveat_numbers(self.main)

    @property
    def is_smoke_test(self) -> bool:
        return any(board.key.profile == "quick" for board in self.main)

    def boards_of(self, task: TaskCard, main: bool) -> list[Board]:
        return [b for b in self.boards if b.key.task == task.name and (b in self.main) == main]

    def fullest(self, task: TaskCard) -> Board:
        """Its main board with the most ranked methods; of equals, that with more subjects."""
        boards = self.boards_of(task, main=True)
        return max(boards, key=lambda b: (len(b.ranking.ranked), len(b.ranking.subjects)))

    def standings(self, name: str) -> list[tuple[Board, Row]]:
        """A method's rows with a score on the main boards."""
        rows = ((board, row) for board in self.main for row in board.rows)
        return [(board, row) for board, row in rows if row.name == name and row.mean is not None]

    def is_published(self, entry: Entry) -> bool:
        return any(entry is other for other in self.published)

    def is_stale(self, card: MethodCard) -> bool:
        return self.current_hashes.get(card.name, card.source_hash) != card.source_hash

    def run_command(self, name: str) -> str:
        """The command that makes a method's entries on its weightiest profile."""
        own = [entry for entry in self.entries if entry.method.name == name]
        last = max(own, key=lambda e: (overview.PROFILES_BY_WEIGHT.index(e.profile), e.seed == 0))
        datasets = {
            e.dataset.name: e.dataset for e in own if e.profile == last.profile and e.scores
        }
        method = self.method_files.get(name, name)
        words = ["python", "-m", "benchmark", "run", "--method", method, "--profile", last.profile]
        for dataset in sorted(datasets.values(), key=lambda d: (TIERS.index(d.tier), d.name)):
            words += ["--dataset", dataset.name] if dataset.tier != "real" else []
        return shlex.join(words + ["--seed", str(last.seed)] * (last.seed != 0))

    def verify_command(self, entry: Entry) -> str:
        is_own = self.local and not self.is_published(entry)
        path = f"{'RUN/entries' if is_own else 'leaderboard/results'}/{entry_path(entry)}"
        data = ["--data", f"PATH/{entry.dataset.name}"] if entry.dataset.tier == "real" else []
        file = self.method_files.get(entry.method.name) if is_own else None
        method = ["--method", file] if file else []
        return shlex.join(["python", "-m", "benchmark", "verify", path, *method, *data])
