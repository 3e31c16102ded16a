"""The small excerpts of predictions that an entry keeps for the page's figures."""

from leaderboard.cards import Card


class Samples(Card):
    """What the page draws for one entry."""
