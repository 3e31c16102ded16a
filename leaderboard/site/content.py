"""What the pages say, worked out so that the templates only lay it out."""

import shlex
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from leaderboard.entries.cards import DatasetCard, MethodCard, TaskCard, Tier, Track
from leaderboard.entries.entry import Entry
from leaderboard.entries.samples import Samples
from leaderboard.entries.source_hashes import CurrentHashes, has_changed
from leaderboard.entries.store import entry_path
from leaderboard.entries.tracks import SETS_JOINED_BY
from leaderboard.site.address import board_id as board_id
from leaderboard.site.address import method_id as method_id
from leaderboard.site.figures import excerpts
from leaderboard.site.known import Download, KnownMethod
from leaderboard.site.known import KnownDataset as KnownDataset
from leaderboard.standings import families, overview
from leaderboard.standings.agreement import Agreement, agreements
from leaderboard.standings.boards import TIERS, Board
from leaderboard.standings.ranking import Row
from leaderboard.standings.transfer import Matrix, matrices

TRACKS = list(overview.TRACK_MEANINGS)
VERIFIED = {
    "rerun": "verified by a rerun",
    "retrained": "verified by training again",
    "rescored": "its scores follow from its saved predictions, but its code was not re-run",
    "run": "its code was run once, on the machine that recorded this entry",
    "vouched": "a maintainer states that this is their own run",
    "unchecked": "not checked",
}


@dataclass(frozen=True)
class Content:
    boards: Sequence[Board]
    published: Sequence[Entry]
    """On a local run's page, the published entries that are shown beside the run's."""
    left_out: int
    """Published entries that could not be set beside the run's."""
    current_hashes: CurrentHashes
    local: bool
    method_files: Mapping[str, str]
    unloaded: Mapping[str, str]
    """Why each of these files or modules has no entries."""
    fetch_commands: Mapping[str, str] = field(default_factory=dict)
    """The download command of each dataset that can be downloaded."""
    known_datasets: Sequence[KnownDataset] = ()
    known_methods: Mapping[str, KnownMethod] = field(default_factory=dict)
    manual: bool = False
    """Whether the manual lies beside the pages, so that they can link to it."""

    @cached_property
    def entries(self) -> list[Entry]:
        return [entry for board in self.boards for entry in board.entries]

    @cached_property
    def current(self) -> list[Board]:
        """The current boards of every track, with the strongest evidence first."""
        return overview.by_evidence(overview.current_boards(self.boards))

    @cached_property
    def main(self) -> list[Board]:
        """The main boards of the unseen track."""
        return overview.main_boards(self.boards)

    @cached_property
    def headed(self) -> list[Board]:
        """The main boards of every track that is not shown as a matrix."""
        return overview.by_evidence(overview.listed_boards(self.boards))

    @cached_property
    def unfolded(self) -> list[Board]:
        """The `headed` boards, without too small ones if their tier has a larger board."""
        places = {b: (b.key.task, b.dataset.track, b.dataset.tier) for b in self.headed}
        telling = {place for board, place in places.items() if board.can_tell}
        return [b for b, place in places.items() if b.can_tell or place not in telling]

    @cached_property
    def tasks(self) -> list[TaskCard]:
        by_version = sorted(self.current, key=lambda board: board.key[:2])
        return list({board.key.task: board.task for board in by_version}.values())

    @cached_property
    def datasets(self) -> list[DatasetCard]:
        """One for each dataset, whatever its tracks."""
        cards = overview.dataset_cards(self.current)
        return sorted(cards, key=lambda card: (TIERS.index(card.tier), card.name))

    @cached_property
    def unscored_datasets(self) -> list[KnownDataset]:
        scored = {card.base_name for card in self.datasets}
        return [] if self.local else [d for d in self.known_datasets if d.base_name not in scored]

    @cached_property
    def methods(self) -> list[MethodCard]:
        """Each method as its present code describes it, where that is known."""
        by_age = sorted(self.entries, key=lambda entry: not self.is_stale(entry.method))
        cards = {card.name: card for card in overview.method_cards(by_age)}
        present = {n: k.card for n, k in self.known_methods.items() if n in cards or not self.local}
        return overview.by_kind((cards | present).values())

    @cached_property
    def cards(self) -> dict[str, MethodCard]:
        return {card.name: card for card in self.methods}

    @cached_property
    def parents(self) -> dict[str, str]:
        """For each variant, the name of the method that it folds under."""
        return families.parents(self.methods)

    @cached_property
    def entered(self) -> dict[str, set[str]]:
        """For each method that has entries, the names of their tasks."""
        tasks = defaultdict(set)
        for entry in self.entries:
            tasks[entry.method.name].add(entry.task.name)
        return dict(tasks)

    @cached_property
    def rigs(self) -> set[str]:
        """The names of the datasets that imitate one paper's radar."""
        return {card.rig for card in self.methods if card.rig}

    @cached_property
    def matrices(self) -> list[Matrix]:
        return matrices(self.boards)

    @cached_property
    def aided_leaders(self) -> list[MethodCard]:
        """The leaders that use outside data."""
        leaders = (row.entry for board in self.headed for row in board.ranking.leaders[:1])
        return [card for card in overview.method_cards(leaders) if card.outside_data]

    @cached_property
    def agreements(self) -> list[Agreement]:
        return agreements(self.boards)

    @cached_property
    def showcases(self) -> list[tuple[Board, Row]]:
        """Each task's leader on the strongest tier whose signals may be shown."""
        leaders = [(board, row) for board in self.main for row in board.ranking.leaders[:1]]
        shown = {b.key.task: (b, row) for b, row in leaders if excerpts(row.entry)}
        return list(shown.values())

    @cached_property
    def caveats(self) -> dict[str, int]:
        return overview.caveat_numbers(self.current)

    @property
    def is_smoke_test(self) -> bool:
        crossing = (b for b in self.current if b.dataset.track_description.trains_elsewhere)
        return any(board.key.profile == "quick" for board in [*self.headed, *crossing])

    def known_method(self, card: MethodCard) -> KnownMethod | None:
        """Setting a parameter changes a method's name, but not its outputs."""
        known = self.known_methods
        return known.get(card.name) or known.get(card.name.partition("[")[0])

    def download(self, name: str) -> Download | None:
        """The public files of the dataset with this name."""
        return next((d.download for d in self.known_datasets if d.base_name == name), None)

    def variants(self, card: MethodCard) -> list[MethodCard]:
        return [other for other in self.methods if self.parents.get(other.name) == card.name]

    def led(self, track: Track, tier: Tier | None = None) -> list[Board]:
        """A track's main boards that have a leader."""
        own = [b for b in self.headed if b.dataset.track == track and b.ranking.leaders]
        return [board for board in own if tier in (None, board.dataset.tier)]

    def rows_of(self, name: str) -> list[tuple[Board, Row]]:
        """A method's rows on the current boards or, if it is on none, on the others."""
        current, others = (
            [(board, row) for board in boards for row in board.rows if row.name == name]
            for boards in (self.current, self.boards)
        )
        return current or others

    def examples(self, name: str) -> list[tuple[Board, Row]]:
        """For each task, the strongest board with signals and that with a Bland–Altman plot.

        A task with neither has its strongest board with any figure.
        """
        drawn = [(b, row) for b, row in self.rows_of(name) if row.entry.samples != Samples()]
        chosen: list[Board] = []
        for task in {board.key.task for board, _ in drawn}:
            own = [(board, row.entry) for board, row in drawn if board.key.task == task]
            signals = [board for board, entry in own if excerpts(entry)]
            pairs = [board for board, entry in own if entry.samples.bland_altman]
            chosen += [*signals[:1], *pairs[:1]] or [own[0][0]]
        return [(board, row) for board, row in drawn if board in chosen]

    def boards_of(self, task: TaskCard, main: bool) -> list[Board]:
        return [b for b in self.boards if b.key.task == task.name and (b in self.main) == main]

    def fullest(self, task: TaskCard) -> Board:
        """The task's main board with the most ranked methods, and then the most subjects."""
        boards = self.boards_of(task, main=True)
        return max(boards, key=lambda b: (len(b.ranking.ranked), len(b.ranking.subjects)))

    def standings(self, name: str) -> list[tuple[Board, Row]]:
        """A method's rows with a score on the main boards."""
        rows = ((board, row) for board in self.main for row in board.rows)
        return [(board, row) for board, row in rows if row.name == name and row.mean is not None]

    def is_published(self, entry: Entry) -> bool:
        return any(entry is other for other in self.published)

    def is_stale(self, card: MethodCard) -> bool:
        return has_changed(card.name, card.source_hash, self.current_hashes)

    def run_command(self, name: str) -> str:
        """The command that makes a method's entries on its weightiest profile and first track."""
        if not (own := [entry for entry in self.entries if entry.method.name == name]):
            return _command("run", "--method", name)
        last = max(own, key=lambda e: (overview.PROFILES_BY_WEIGHT.index(e.profile), e.seed == 0))
        scored = [e.dataset for e in own if e.profile == last.profile and e.scores]
        first = min(scored, key=_setting, default=last.dataset)
        datasets = {d.name: d for d in scored if _setting(d) == _setting(first)}
        words = ["--method", self._method_option(last.method), "--profile", last.profile]
        for dataset in sorted(datasets.values(), key=lambda d: (TIERS.index(d.tier), d.name)):
            words += self._data_options(dataset)
        words += self._track_options(first)
        return _command("run", *words, *["--seed", str(last.seed)] * (last.seed != 0))

    def fetches_for(self, command: str) -> list[str]:
        """The commands that download the datasets which `command` names."""
        pairs = pairwise(shlex.split(command))
        names = (name for flag, name in pairs if flag in ("--dataset", "--train-dataset"))
        return list(dict.fromkeys(filter(None, map(self.fetch_commands.get, names))))

    def dataset_command(self, dataset: DatasetCard | KnownDataset) -> str:
        return _command("run", *self._data_options(dataset), "--profile", "standard")

    def verify_command(self, entry: Entry) -> str:
        is_own = self.local and not self.is_published(entry)
        words = [f"{'RUN/entries' if is_own else 'leaderboard/results'}/{entry_path(entry)}"]
        if is_own and (file := self.method_files.get(entry.method.name)):
            words += ["--method", file]
        data = self._data_options(entry.dataset)
        return _command("verify", *words, *data * ("--data" in data))

    def _method_option(self, card: MethodCard) -> str:
        plain, bracket, parameters = card.name.partition("[")
        file = self.method_files.get(card.name) or self.method_files.get(plain)
        return file + (bracket + parameters) * bool(card.parameters) if file else card.name

    def _data_options(self, dataset: DatasetCard | KnownDataset) -> list[str]:
        name = dataset.base_name
        known = {*self.fetch_commands, *(each.base_name for each in self.known_datasets)}
        is_built_in = dataset.tier != "real" or name in known
        return ["--dataset", name] if is_built_in else ["--data", f"PATH/{name}"]

    def _track_options(self, dataset: DatasetCard) -> list[str]:
        if not (track := dataset.track_description).trains_elsewhere:
            return [] if track.is_default() else ["--track", dataset.track_with_options]
        words = []
        for source in dataset.trained_on.split(SETS_JOINED_BY):
            known = source in self.fetch_commands or source.partition("-")[0] == "sim"
            words += ["--train-dataset", source] if known else ["--train-data", f"PATH/{source}"]
        return words


def _setting(dataset: DatasetCard) -> tuple[int, str, str]:
    """What the datasets of one run have in common. It sorts in the order of the tracks."""
    return TRACKS.index(dataset.track), dataset.track_with_options, dataset.trained_on


def _command(*words: str) -> str:
    return shlex.join(["precordia", *words])
