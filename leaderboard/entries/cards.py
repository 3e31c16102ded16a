"""How an entry describes its task, dataset and method, so that it can be read without them."""

import re
from typing import Annotated, Literal, TypeAlias

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from leaderboard.entries.tracks import TrackDescription, default_track, find_tracks


def _known_track(name: str) -> str:
    if name not in find_tracks():
        raise ValueError(f"the track must be one of {', '.join(find_tracks())}")
    return name


Tier: TypeAlias = Literal["sim", "replay", "real"]
Kind: TypeAlias = Literal["paper", "baseline", "control", "oracle", "ablation"]
Track: TypeAlias = Annotated[str, AfterValidator(_known_track)]
Name: TypeAlias = Annotated[str, Field(min_length=1, max_length=200)]

NO_LICENCE = "none stated"


class Card(BaseModel):
    """Immutable data. An unknown field is an error, so that a typo cannot hide a value."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Metric(Card):
    """The description of one of a task's metrics.

    Parameters
    ----------
    name : str
        The key under which `Task.score` returns it.
    unit : str
        Such as "ms", or empty.
    better : {"lower", "higher"}
        The direction in which it ranks.
    definition : str
        A sentence for the leaderboard.
    source : str, optional
        The paper and equation that it comes from.
    ranks : bool, optional
        Whether it has a ranking of its own, besides the task's first metric.

    Examples
    --------
    >>> import precordia
    >>> precordia.Metric(name="f1", unit="", better="higher", definition="F1 of beats.").better
    'higher'
    """

    name: Name
    unit: str
    better: Literal["lower", "higher"]
    definition: str
    source: str = ""
    ranks: bool = False


class TaskCard(Card):
    name: Name
    version: int
    title: str
    summary: str
    metrics: tuple[Metric, ...] = Field(min_length=1)
    """The task's metrics. The first one ranks it."""


class DatasetCard(Card):
    name: Name
    """The name, with the track unless it is the default: `replay-vhd+calibrated`."""
    version: int
    tier: Tier
    summary: str
    credit: str = ""
    caveat: str = ""
    """A limit to state beside every score of this task."""
    fingerprint: str
    """SHA-256 of the decoded signals in single precision, whatever files they came from."""
    subjects: tuple[str, ...]
    """Everyone in the dataset, whether scored in this task or not."""
    recordings: int
    duration_s: float
    licence: str = ""
    hardware: str = ""
    track: Track = Field(default_factory=lambda: default_track().name)
    trained_on: str = ""
    """In the transfer track, the dataset that methods were trained on."""
    unscored_pct: float = 0.0
    """Share of the reference ECG that is missing or unusable, and so is scored for no method."""
    left_out: dict[str, str] = {}
    """Recordings that this track cannot use, each with the reason."""

    @property
    def has_no_licence(self) -> bool:
        """Whether it is known to have none, so that its waveforms are never published."""
        return self.licence == NO_LICENCE

    @property
    def base_name(self) -> str:
        """The name without the track."""
        return self._name_and_options()[0]

    @property
    def track_description(self) -> type[TrackDescription]:
        return find_tracks()[self.track]

    @property
    def track_with_options(self) -> str:
        """The track as `--track` takes it."""
        return self.track + self._name_and_options()[1]

    def _name_and_options(self) -> tuple[str, str]:
        suffix = re.escape(self.track_description.suffix(self.trained_on))
        match = re.fullmatch(rf"(.*){suffix}(\[.*]|)", self.name)
        return (match[1], match[2]) if match else (self.name, "")


class Claim(Card):
    task: str
    metric: str
    value: str
    caveat: str = ""


class MethodCard(Card):
    name: Name
    kind: Kind
    summary: str
    citation: str = ""
    doi: str = ""
    departures: tuple[str, ...] = ()
    claims: tuple[Claim, ...] = ()
    needs: tuple[str, ...] = ()
    outside_data: str = ""
    rig: str = ""
    source_hash: str
    """SHA-256 of its code and of the project's code that it imports, comments aside."""
    parameters: dict[str, str] = {}
    """The parameters that were set, as they are written in the name: `mine[gap_s=0.6]`."""
    ours: bool = False
    """Whether it is this project's own model, which is marked wherever it appears."""

    @property
    def is_core(self) -> bool:
        """Whether it is a paper that is also run on a simulation of its own radar."""
        return self.kind == "paper" and bool(self.rig)
