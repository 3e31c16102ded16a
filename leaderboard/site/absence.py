"""Why a method has no score on a board."""

from collections import defaultdict

from leaderboard.entries.cards import MethodCard, TaskCard
from leaderboard.site.content import Content
from leaderboard.standings.boards import Board
from leaderboard.standings.ranking import RANKED_KINDS

NO_OUTPUT = "Gives no output that this task can score."
NOT_IN_RUN = "Was not part of this run."
OTHER_RIG = "Was not run: this dataset imitates another paper's radar, to test that paper's claims."
UNRANKED = "Was not run: ablations, oracles and controls are run only on the boards that need them."
NOT_RUN = "Has an output for this task, but no result on this board has been published."
NO_ENTRY = "Has no entry on this board."


def enters(content: Content, card: MethodCard, task: TaskCard) -> bool | None:
    """Whether the method has an output for the task. None if neither code nor entries tell."""
    if task.name in content.entered.get(card.name, ()):
        return True
    known = content.known_method(card)
    return task.name in known.tasks if known else None


def reason(content: Content, card: MethodCard, board: Board) -> str:
    """One sentence without its subject, which is the method. Empty if the method has a score."""
    if row := next((row for row in board.rows if row.name == card.name), None):
        lead = {"failed": "Failed", "unsupported": "Cannot run", "scored": "Not ranked"}
        said = f"{lead[row.entry.status]}: {row.reason.removesuffix('.')}."
        return "" if row.mean is not None else said
    has_output = enters(content, card, board.task)
    if has_output is False:
        return NO_OUTPUT
    if content.local:
        return NOT_IN_RUN
    if board.dataset.base_name in content.rigs - {card.rig}:
        return OTHER_RIG
    if card.kind not in RANKED_KINDS:
        return UNRANKED
    return NOT_RUN if has_output else NO_ENTRY


def absent_methods(content: Content, board: Board) -> dict[str, list[MethodCard]]:
    """The methods with no score on the board, by reason. The most specific reasons come first."""
    found = defaultdict(list)
    for card in content.methods:
        if why := reason(content, card, board):
            found[why].append(card)
    general = (NOT_RUN, NO_ENTRY, NOT_IN_RUN, OTHER_RIG, UNRANKED, NO_OUTPUT)
    return {why: found[why] for why in sorted(found, key=lambda why: (why in general, why))}


def missed_boards(content: Content, card: MethodCard, task: TaskCard) -> dict[str, list[Board]]:
    """The task's current boards on which the method has no score, by reason."""
    found = defaultdict(list)
    for board in content.current:
        if board.key.task == task.name and (why := reason(content, card, board)):
            found[why].append(board)
    return dict(found)
