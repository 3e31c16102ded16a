"""What the front page picks from the boards, so that it stays short however many there are."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from leaderboard.entries.cards import MethodCard, TaskCard
from leaderboard.site.scale import Scale
from leaderboard.standings import families, overview, paired
from leaderboard.standings.boards import Board
from leaderboard.standings.ranking import Row

FEATURED_BOARDS = 3


@dataclass(frozen=True)
class Feature:
    """A board cut down to its leader and those that a reader compares it with."""

    board: Board
    cards: Mapping[str, MethodCard] = field(default_factory=dict, compare=False)
    """The present description of each method, which may say more than its entries do."""

    @property
    def leader(self) -> Row:
        return self.board.ranking.leaders[0]

    @cached_property
    def ranked(self) -> list[Row]:
        """The ranked methods that may appear in a headline, best first."""
        return [row for row in self.board.ranking.ranked if row.ran_code]

    @cached_property
    def independent(self) -> Row | None:
        """The best method that is not this project's own model, and uses no part of it."""
        ours = {name for name, card in self.cards.items() if card.ours}
        others = (row for row in self.ranked if not row.entry.method.ours)
        return next(
            (r for r in others if ours.isdisjoint(x.method for x in self.reliances(r))), None
        )

    @cached_property
    def roles(self) -> dict[Row, str]:
        """Why each row is shown, best first."""
        ranking = self.board.ranking
        ours = next((row for row in self.ranked if row.entry.method.ours), None)
        rival = next((row for row in self.ranked if not row.entry.method.ours), None)
        roles = [
            (self.leader, "leader"),
            (ours, "our own model"),
            (ours and self.independent, "best independent method"),
            (ranking.best("paper"), "best paper"),
            (overview.on_chip(self.board), "vendor's chip"),
            (ranking.best("control"), "control, which ignores the radar"),
        ]
        found = {row: ", ".join(role for at, role in roles if at is row) for row in ranking.rows}
        if rival and not found[rival]:
            found[rival] = "runner-up"
        return {row: role.capitalize() for row, role in found.items() if role}

    @cached_property
    def scale(self) -> Scale:
        return Scale.around([row.values for row in self.roles], margin=0.02)

    @property
    def contenders(self) -> int:
        """The number of other methods that the tests cannot place behind the leader."""
        others = (row for row in self.ranked if row is not self.leader and row.rank_range)
        could_lead = sum(min(row.rank_range or ()) == 1 for row in others)
        return max(could_lead, max(self.leader.rank_range or (1,)) - 1)

    @property
    def verdict(self) -> paired.Verdict | Literal["untested"]:
        """The leader against the control. A lead that needs no radar is no evidence for radar."""
        if not self.leader.contrast:
            return "untested"
        verdict = self.leader.contrast.verdict
        needs_no_radar = self.leader.falls_when_swapped is False
        return "unclear" if verdict == "better" and needs_no_radar else verdict

    @property
    def against_chip(self) -> Row | None:
        """The leader, with the vendor's chip in the control's place."""
        chip = overview.on_chip(self.board)
        if not chip or chip is self.leader:
            return None
        sign = 1 if self.board.ranking.metric.better == "lower" else -1
        return replace(self.leader, contrast=paired.contrast(self.leader.values, chip.values, sign))

    def reliances(self, row: Row) -> list[families.Reliance]:
        return families.reliances(self.cards.get(row.name, row.entry.method))


def features(
    boards: Sequence[Board], cards: Mapping[str, MethodCard] | None = None
) -> list[Feature]:
    """Each task's first board with a leader and enough subjects for a verdict."""
    telling = [board for board in boards if board.ranking.leaders and board.can_tell]
    firsts = {board.key.task: board for board in reversed(telling)}.values()
    return [Feature(board, cards or {}) for board in telling if board in firsts]


def tasks_by_evidence(boards: Sequence[Board]) -> list[TaskCard]:
    """The tasks of `boards`, which are in order of evidence. Those with a verdict come first."""
    in_order = sorted(boards, key=lambda board: not board.can_tell)
    return list({board.key.task: board.task for board in in_order}.values())


def people(found: Sequence[Feature]) -> int:
    """The number of different people on whom these boards were scored."""
    boards = (feature.board for feature in found)
    return len({(b.dataset.base_name, name) for b in boards for name in b.ranking.subjects})
