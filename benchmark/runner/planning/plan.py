"""What a run is asked to do."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmark.datasets.base import Dataset
from benchmark.datasets.folder import Folder
from benchmark.errors import InputError
from benchmark.plugins.discovery import choose, find_datasets
from benchmark.profiles import Profile
from benchmark.runner.planning.track import Track, choose_track
from benchmark.system.locations import cache_folder
from leaderboard.entries.tracks import default_track, listed_tracks

DEFAULT_DATASET = "sim"
DEFAULT_TRACK: str = default_track().name
TRACKS = tuple(track.name for track in listed_tracks())


def default_jobs() -> int:
    """One a core, but at most four, as each holds a fold in memory."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(4, cores or 1)


@dataclass(frozen=True)
class Plan:
    datasets: Sequence[Dataset]
    tasks: Sequence[str] = ()
    """Names; none means all that a dataset has references for."""
    methods: Sequence[Any] = ()
    """Names, `.py` files, classes or instances. None means all; in `quick`, all but the slow."""
    profile: Profile = "quick"
    seed: int = 0
    jobs: int | None = None
    timeout_s: float | None = None
    scheduler: str | None = None
    cache: Path = field(default_factory=cache_folder)
    with_controls: bool = True
    """Add the radar-free controls to the methods named."""
    swap_radars: bool = True
    """Also score each ranked method on another subject's radar."""
    track: str = DEFAULT_TRACK
    """A name, or a name with options: `NAME[option=value,...]`."""
    train_on: Dataset | Sequence[Dataset] | None = None
    """One or more training sets, which make it the transfer track."""
    repeats: int = 1
    """Training seeds, from `seed` on; the folds stay those of `seed`."""
    device: str = "cpu"
    debug: bool = False
    """Run methods in this process, and take nothing of theirs from the cache."""
    first_repeat: int = 0
    """Training seeds to skip, so that others can be tried on the same folds."""

    def __post_init__(self) -> None:
        self.new_track()
        if len(names := [each.name for each in self.training_sets]) > len(set(names)):
            raise InputError(f"the training sets are {names}.\n  Give each one once.")
        if self.debug and self.scheduler:
            raise InputError("--debug runs in this process.\n  Leave out --scheduler.")
        if self.repeats < 1:
            raise InputError(f"repeats is {self.repeats}.\n  Give 1 or more.")

    @property
    def training_sets(self) -> list[Dataset]:
        given = self.train_on
        return [given] if isinstance(given, Dataset) else list(given or ())

    def new_track(self) -> Track:
        """An instance of its track, for one dataset."""
        return choose_track(self.track, bool(self.training_sets))


def open_datasets(names: Sequence[str], folders: Sequence[Path], profile: Profile) -> list[Dataset]:
    """The datasets named and the `--data` folders; the embedded one if there are neither."""
    wanted = dict.fromkeys(names or ([] if folders else [DEFAULT_DATASET]))
    datasets = [choose("dataset", name, find_datasets())(profile) for name in wanted]
    for path in dict.fromkeys(folders):
        folder = Folder(path, profile)
        if any(dataset.name == folder.name for dataset in datasets):
            raise InputError(f"{path} has the name of another dataset in this run.\n  Rename it.")
        datasets.append(folder)
    return datasets


def open_training_sets(
    names: Sequence[str], folders: Sequence[Path], profile: Profile
) -> list[Dataset]:
    """What the transfer track trains on; none if neither is given."""
    return open_datasets(names, folders, profile) if names or folders else []


def open_training_set(name: str | None, folder: Path | None, profile: Profile) -> Dataset | None:
    """Open at most one training set, as `open_training_sets` does."""
    if name and folder:
        raise InputError("this takes one training set.\n  Give a name or a folder.")
    found = open_training_sets([name] if name else [], [folder] if folder else [], profile)
    return found[0] if found else None
