"""What today's code says of its datasets and methods, whether or not they have entries."""

from dataclasses import dataclass

from leaderboard.entries.cards import NO_LICENCE, MethodCard, Tier


@dataclass(frozen=True)
class Download:
    """The public files that a dataset is made from."""

    folder: str
    """Their place within `PRECORDIA_DATA`."""
    size: str
    """Such as "53 MB"; empty if it is not known."""
    contents: str
    """Such as "30 people in 135 recordings"."""
    loader: str
    """Completes the sentence "The loader was ..."."""
    is_untried: bool = False
    """True if the loader has never read the original files."""
    how_to_apply: str = ""
    """For files that must be got by hand."""


@dataclass(frozen=True)
class KnownDataset:
    """What can be said of a dataset without its recordings."""

    base_name: str
    tier: Tier
    summary: str
    hardware: str
    licence: str
    credit: str
    download: Download | None = None

    @property
    def has_no_licence(self) -> bool:
        return self.licence == NO_LICENCE


@dataclass(frozen=True)
class KnownMethod:
    """A method as its present code describes it."""

    card: MethodCard
    tasks: tuple[str, ...]
    """Those for which it has an output."""
    trains: bool
    rate_hz: float
    """The lowest frame rate at which it gives any output."""
