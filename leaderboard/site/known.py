"""What today's code says of its datasets and methods, whether or not they have entries."""

from dataclasses import dataclass

from leaderboard.entries.cards import NO_LICENCE, MethodCard, Tier


@dataclass(frozen=True)
class Download:
    """The public files that a dataset is made from."""

    folder: str
    """The folder of the files within `PRECORDIA_DATA`."""
    size: str
    """The size as text, such as "53 MB", or an empty string if it is not known."""
    contents: str
    """A description such as "30 people in 135 recordings"."""
    loader: str
    """Completes the sentence "The loader was ..."."""
    is_untried: bool = False
    """True if the loader has never read the original files."""
    how_to_apply: str = ""
    """Instructions, for files that must be requested or downloaded by hand."""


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
    """The tasks for which the method has an output."""
    trains: bool
    rate_hz: float
    """The lowest frame rate at which it gives any output."""
