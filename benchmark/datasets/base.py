"""What a dataset must define."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmark.datasets.folds import Fold, subject_folds
from benchmark.profiles import Profile
from benchmark.recording import Recording
from leaderboard.entries.cards import Tier


@dataclass(frozen=True)
class Item:
    """One recording of a `Dataset`, before it is read.

    A recording is read again only when its item, its files or the dataset's code change.

    Parameters
    ----------
    subject : str
        The person's name or code.
    name : str
        The recording's name, which is unique within the dataset.
    files : tuple of Path
        Every file whose content the recording depends on.
    settings : dict
        Any other data that `load` depends on.

    Examples
    --------
    >>> import precordia
    >>> precordia.Item("p01", "p01-rest", settings={"distance_m": 0.5}).subject
    'p01'
    """

    subject: str
    name: str
    files: tuple[Path, ...] = ()
    settings: Mapping[str, Any] = field(default_factory=dict)


class Dataset(ABC):
    """The base class of a set of recordings of several subjects.

    A subclass gives `name`, `tier` and `summary`, and defines `items` and `load`. Pass an instance
    to `evaluate`, or register the class under the entry point `precordia.datasets`.

    Parameters
    ----------
    profile : {"quick", "standard", "paper"}
        The size of the run, which decides the number of folds.

    Examples
    --------
    >>> import precordia
    >>> class Three(precordia.Dataset):
    ...     name, tier, summary = "three", "sim", "Three simulated people."
    ...
    ...     def items(self):
    ...         return [precordia.Item(f"p{n}", f"p{n}", settings={"seed": n}) for n in range(3)]
    ...
    ...     def load(self, item):
    ...         return precordia.simulation.simulate(item.settings["seed"], duration_s=2)
    >>> Three().load(Three().items()[0]).radar.duration_s
    2.0
    """

    name: str
    version: int = 1
    """Raise it with any change to the recordings. Different versions never share a board."""
    tier: Tier
    summary: str
    credit: str = ""
    """The dataset's source and authors."""
    licence: str = ""
    """The licence of its recordings, such as "CC BY 4.0" or "none stated"."""
    hardware: str = ""
    """The radar and the reference sensor. Without it, entries describe the first recording."""
    caveats: Mapping[str, str] = {}
    """For each task, a limitation that is shown beside every score."""
    traces: bool = False
    """Whether its licence lets entries and the page show its signals."""
    repeats_people: bool = False
    """True if one person is listed as several subjects on purpose, so that copies are no fault."""

    def __init__(self, profile: Profile = "standard") -> None:
        self.profile = profile

    @abstractmethod
    def items(self) -> list[Item]:
        """List the recordings without reading them. Raise `InputError` if they cannot be found."""

    @abstractmethod
    def load(self, item: Item) -> Recording:
        """Read or simulate one recording. Several threads may call it at once."""

    def on_chip_rate_bpm(self, item: Item) -> float | None:
        """The radar's own estimate of the mean heart rate, where its log holds one.

        It is no part of the `Recording`, so that it reaches only the baseline that reports it.
        """
        return None

    def folds(self, subjects: Sequence[str], seed: int) -> list[Fold]:
        """Split the subjects into cross-validation folds."""
        return subject_folds(subjects, self.profile, seed)
