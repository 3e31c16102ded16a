"""How methods are related: which are variants of one paper, and which rely on another's work."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from leaderboard.entries.cards import MethodCard

RELIANCE = re.compile(r"relies on `([^`]+)` for (.+?)\.(?:\s|$)")
"""How a departure says that part of a method's score is owed to another method."""


class Reliance(NamedTuple):
    method: str
    """The name of the method that is relied on."""
    purpose: str
    """Completes the sentence "It relies on that method for ..."."""


def parents(cards: Iterable[MethodCard]) -> dict[str, str]:
    """For each variant, the name of the method that it folds under, which is itself no variant.

    A method is a variant if it cites the same paper as a paper's main method, if it is another
    method with some parameters set, or if it is an ablation whose name extends another's.
    """
    by_name = {card.name: card for card in cards}
    papers = sorted((c for c in by_name.values() if c.kind == "paper" and c.doi), key=_prominence)
    main = {card.doi: card.name for card in papers}

    def parent(card: MethodCard) -> str:
        if card.doi in main:
            return main[card.doi]
        stems = [other for other in by_name.values() if _extends(card, other)]
        return parent(min(stems, key=lambda other: len(other.name))) if stems else card.name

    return {name: found for name, card in by_name.items() if (found := parent(card)) != name}


def reliances(card: MethodCard) -> list[Reliance]:
    """The other methods that its departures say that it relies on."""
    return [Reliance(*found) for text in card.departures for found in RELIANCE.findall(text)]


def _prominence(card: MethodCard) -> tuple[int, bool, int, int, str]:
    """Highest for a paper's main method, which is the one that the paper makes claims about."""
    return len(card.claims), not card.parameters, len(card.departures), -len(card.name), card.name


def _extends(card: MethodCard, other: MethodCard) -> bool:
    is_derived = card.kind == "ablation" or (card.ours and other.ours)
    return card.name.startswith((f"{other.name}[", *[f"{other.name}-"] * is_derived))
