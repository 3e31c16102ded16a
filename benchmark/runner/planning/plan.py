"""What a run is asked to do."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from benchmark.datasets.base import Dataset
from benchmark.datasets.folder import Folder
from benchmark.errors import InputError
from benchmark.plugins.discovery import choose, find_datasets
from benchmark.profiles import Profile
from benchmark.system.locations import cache_folder

DEFAULT_DATASET = "sim"


def default_jobs() -> int:
    """One a core, but at most four, as each holds a fold in memory."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(4, cores or 1)


@dataclass(frozen=True)
class Plan:
    datasets: Sequence[Dataset]
    tasks: Sequence[str] = ()
    """Names; none means all that a dataset has references for."""
    methods: Sequence[str] = ()
    """Names or `.py` files; none means all, in `quick` without the ablations."""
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
