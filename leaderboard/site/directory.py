"""The table of methods: a row for each method, with each paper's variants under it."""

from collections import Counter
from dataclasses import dataclass

from leaderboard.entries.cards import MethodCard, TaskCard
from leaderboard.entries.entry import Entry
from leaderboard.site.absence import enters
from leaderboard.site.content import Content
from leaderboard.site.known import KnownMethod


@dataclass(frozen=True)
class Listing:
    card: MethodCard
    known: KnownMethod | None
    """What the method's code says about it, or None if that code is not installed."""
    tasks: list[TaskCard]
    costed: Entry | None
    """The entry whose cost is shown."""


def usual_dataset(content: Content) -> str:
    """The dataset with a cost for the most methods. Costs compare only within one dataset."""
    entries = (entry for board in content.current for entry in board.entries)
    costed = dict.fromkeys((e.dataset.name, e.method.name) for e in entries if e.cost)
    counts = Counter(dataset for dataset, _ in costed)
    return max(counts, key=counts.__getitem__, default="")


def families(content: Content) -> list[list[Listing]]:
    """Each method that is no variant, followed by its variants."""
    usual = usual_dataset(content)
    boards = sorted(content.current, key=lambda board: board.key.dataset != usual)
    costed = {e.method.name: e for b in reversed(boards) for e in b.entries if e.cost}

    def listing(card: MethodCard) -> Listing:
        tasks = [task for task in content.tasks if enters(content, card, task)]
        return Listing(card, content.known_method(card), tasks, costed.get(card.name))

    heads = (card for card in content.methods if card.name not in content.parents)
    return [[listing(card) for card in (head, *content.variants(head))] for head in heads]
