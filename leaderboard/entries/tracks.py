"""How a track is named and shown, and which tracks there are.

The tracks are plugins: each is one class in one file of `benchmark/runner/tracks`, found by its
folder as the tasks and methods are. The leaderboard names none of them.
"""

import importlib
import pkgutil
from functools import cache
from typing import Any, ClassVar

TRACKS_PACKAGE = "benchmark.runner.tracks"
SETS_JOINED_BY = "+"
"""The separator between the names of training sets, as in `iwr1443+from-replay-vhd+sim`."""


class TrackDescription:
    """The part of a track that entries, tables and the page read."""

    name: ClassVar[str]
    order: ClassVar[int]
    """Tracks are shown in this order, and the first one is the default."""
    meaning: ClassVar[str]
    """Completes the sentence "Methods are ..."."""
    calibrates: ClassVar[bool] = False
    """True if a method is fitted to each test person. Its scores stand beside papers' claims."""
    trains_elsewhere: ClassVar[bool] = False
    """True if it takes training sets. Its boards are then shown as a matrix."""

    @classmethod
    def title(cls) -> str:
        return f"{cls.name.capitalize()} track"

    @classmethod
    def is_default(cls) -> bool:
        return cls.name == default_track().name

    @classmethod
    def suffix(cls, trained_on: str) -> str:
        """What follows a dataset's name on this track's boards, before any options."""
        return "" if cls.is_default() else f"+{cls.name}"


@cache
def find_tracks() -> dict[str, Any]:
    """Each track's class by its name, in the order in which they are shown."""
    folders = importlib.import_module(TRACKS_PACKAGE).__path__
    names = [f"{TRACKS_PACKAGE}.{module.name}" for module in pkgutil.iter_modules(folders)]
    classes = [
        cls
        for name in names
        for cls in vars(importlib.import_module(name)).values()
        if isinstance(cls, type) and issubclass(cls, TrackDescription) and "name" in vars(cls)
    ]
    return {cls.name: cls for cls in sorted(classes, key=lambda cls: cls.order)}


def default_track() -> Any:
    """The class of the track that a run takes unless it is told otherwise."""
    return next(iter(find_tracks().values()))


def listed_tracks() -> list[type[TrackDescription]]:
    """The tracks that stay within one dataset, whose boards are listed one after another."""
    return [track for track in find_tracks().values() if not track.trains_elsewhere]
