"""What a track must define. The tracks themselves are in `benchmark/runner/tracks`.

`--help` lists the tracks, so neither this file nor a track's imports numpy at its top.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from benchmark.errors import InputError, unknown_name
from benchmark.parameters import checked_values, full_name, parameters_of, split_name
from leaderboard.entries.tracks import TrackDescription, find_tracks

if TYPE_CHECKING:
    from benchmark.datasets.base import Dataset
    from benchmark.datasets.folds import Fold
    from benchmark.method import Method, Needs
    from benchmark.radar import Radar
    from benchmark.runner.caching.recordings import RecordingStore, Stored
    from benchmark.runner.planning.spec import MethodSpec
    from benchmark.task import Task

DELAY_RECORDINGS = 8
"""A method's delay is estimated on at most this many training recordings a fold."""


class Feed(Protocol):
    """Holds one test radar in the harness, and passes it to the method's process piece by piece."""

    def reply(self, answer: bytes) -> bytes:
        """Take what the method has made of the last piece, and give the next one."""

    def outputs(self) -> dict[str, Any]:
        """What the method has given, by the name of the output."""

    def reports(self) -> dict[str, float]:
        """Findings to put beside the method's scores."""


class Track(TrackDescription):
    """A protocol: how the data is split, how a method is called, and how its delay is fitted.

    By default that is cross-validation by subject, with one call a recording and one delay a fold.
    A track overrides what it does differently. One instance serves one dataset.

    Annotated class attributes are its options, like a method's parameters. `latency_s: float = 2.0`
    is set by `--latency-s 0.5` or by `track="NAME[latency_s=0.5]"`. A value other than the default
    becomes part of the board's name.
    """

    option_help: ClassVar[dict[str, str]] = {}
    """The `--help` text of each option, by the option's name."""
    fed_output: ClassVar[str] = ""
    """If it is set, methods enter every task by this output, through `feed` and `follow`.

    Controls, which ignore the radar, and the calls that fit a delay are made in the usual way.
    """
    longest_delay_s: ClassVar[float] = math.inf
    """The most that is subtracted from a method's times as its delay."""

    def __init__(self, **options: Any) -> None:
        declared = parameters_of(type(self))
        values = checked_values(f"the {self.name} track", declared, options)
        self.options = {k: value for k, value in values.items() if value != declared[k].default}
        vars(self).update(self.options)
        self.training: Sequence[Stored] | None = None
        """The recordings to train on, where they are not those that are tested."""
        self.trained_on = ""
        """The name of the data that `training` is from, if that is another dataset."""
        self.calibrations: dict[str, Stored] = {}
        """By test subject, what a method with `calibrate` is given before it is tested."""
        self.left_out: dict[str, str] = {}
        """The recordings that this track cannot use, each with the reason."""

    @property
    def full_name(self) -> str:
        """The track's name and options, in the form that `open_track` reads."""
        return full_name(self.name, self.options)

    def label(self, dataset: str) -> str:
        """The name of its boards on this dataset."""
        return full_name(dataset + self.suffix(self.trained_on), self.options)

    # How it splits

    def split(
        self,
        store: RecordingStore,
        recordings: Sequence[Stored],
        training_sets: Sequence[tuple[Dataset, Sequence[Stored]]],
    ) -> Sequence[Stored]:
        """The recordings to test. It is called first, and sets the attributes that it needs.

        `training_sets` is empty unless the track `trains_elsewhere`.
        """
        return recordings

    def folds(self, dataset: Dataset, subjects: Sequence[str], seed: int) -> list[Fold]:
        return dataset.folds(subjects, seed)

    def training_set(self, tested: Sequence[Stored], fold: Fold) -> list[Stored]:
        pool = tested if self.training is None else self.training
        return [recording for recording in pool if recording.subject in fold.training]

    # What it calls

    def has_task(self, task: Task[Any]) -> bool:
        return True

    def unmet_need(self, method: MethodSpec, needs: Needs) -> str:
        """Why the method cannot enter this track, though it suits the dataset; empty if it can."""
        return ""

    def caller(
        self, method: Method, output: str, load: Callable[[], list[Any]]
    ) -> Callable[[], Any]:
        """The function that gets one output from the fitted method, in the method's own process.

        `load()` reads the radar and any further arguments. Until then the process has not seen
        them. The function that is returned is timed as the method's work.
        """
        return partial(getattr(method, output), *load())

    def feed(self, radar: Radar) -> Feed:
        """With a `fed_output`: what holds the radar, outside the method's process."""
        raise NotImplementedError

    def follow(self, method: Method, ask: Callable[[bytes], bytes]) -> None:
        """With a `fed_output`: run the method in its process, where `ask` is the feed's `reply`."""
        raise NotImplementedError

    # How delays are fitted

    def knows_delay(self, recording: Stored) -> bool:
        """Whether the absolute delay between the radar and the references is known."""
        return recording.clock == "shared"

    def ranks(self, task: Task[Any], recording: Stored) -> bool:
        """Whether the recording's clock is good enough for the task."""
        return self.knows_delay(recording) or not task.needs_shared_clock

    def delay_recordings(
        self, task: Task[Any], fold: Fold, training: Sequence[Stored], usable: Callable[..., bool]
    ) -> list[Stored]:
        """The recordings on which a fold's delay is fitted. `usable` says if one can be scored."""
        if not task.subtracts_delay:
            return []
        turns = zip_longest(*by_subject([r for r in training if self.ranks(task, r) and usable(r)]))
        return [recording for turn in turns for recording in turn if recording][:DELAY_RECORDINGS]

    def delay_group(self, recording: Stored) -> str:
        """The recording's group. Within a fold, the recordings of a group share one delay."""
        return ""


def open_track(text: str) -> Track:
    """A new instance of the track `NAME` or `NAME[option=value,...]`."""
    name, options = split_name(text)
    if name not in (known := find_tracks()):
        raise unknown_name("track", name, known)
    return known[name](**options)


def fed_output_of(text: str) -> str:
    """The `fed_output` of the track that a call names; empty if it names none."""
    return open_track(text).fed_output if text else ""


def choose_track(text: str, has_training_sets: bool) -> Track:
    """Open a track. Given training sets, the default becomes the track that takes them."""
    track = open_track(text)
    if has_training_sets and track.is_default():
        return next(cls for cls in find_tracks().values() if cls.trains_elsewhere)()
    if has_training_sets and not track.trains_elsewhere:
        raise InputError(f"a run has one track.\n  Choose {track.name} or a training set.")
    if track.trains_elsewhere and not has_training_sets:
        raise InputError(
            f"the {track.name} track needs a training set.\n  Give --train-dataset or --train-data."
        )
    return track


def by_subject(recordings: Sequence[Stored]) -> list[list[Stored]]:
    subjects = dict.fromkeys(recording.subject for recording in recordings)
    return [[r for r in recordings if r.subject == subject] for subject in subjects]
