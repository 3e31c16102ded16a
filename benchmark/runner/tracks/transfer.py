"""Does a method work on another radar?"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from benchmark.errors import InputError
from benchmark.formats.notices import listing
from benchmark.runner.planning.track import Track
from leaderboard.entries.tracks import SETS_JOINED_BY

if TYPE_CHECKING:
    from benchmark.datasets.base import Dataset
    from benchmark.datasets.folds import Fold
    from benchmark.method import Needs
    from benchmark.runner.caching.recordings import RecordingStore, Stored
    from benchmark.runner.planning.spec import MethodSpec


class Transfer(Track):
    """One fold, which trains on every recording of the training sets and tests every subject."""

    name = "transfer"
    order = 90
    meaning = "trained on all of another dataset"
    trains_elsewhere = True

    @classmethod
    def suffix(cls, trained_on: str) -> str:
        return f"+from-{trained_on}"

    def split(
        self,
        store: RecordingStore,
        recordings: Sequence[Stored],
        training_sets: Sequence[tuple[Dataset, Sequence[Stored]]],
    ) -> Sequence[Stored]:
        # By name, so that the order in which they were given changes neither a board nor a fit.
        ordered = sorted(training_sets, key=lambda each: each[0].name)
        self.trained_on, self.training = SETS_JOINED_BY.join(s.name for s, _ in ordered), []
        for source, own in ordered:
            require_other_people(source, own, store.dataset, recordings)
            self.training += own if len(ordered) == 1 else _set_apart(store, source, own)
        return recordings

    def folds(self, dataset: Dataset, subjects: Sequence[str], seed: int) -> list[Fold]:
        from benchmark.datasets.folds import Fold

        return [Fold((), tuple(subjects))]

    def training_set(self, tested: Sequence[Stored], fold: Fold) -> list[Stored]:
        return list(self.training or ())

    def unmet_need(self, method: MethodSpec, needs: Needs) -> str:
        from benchmark.plugins.needs import unmet

        radars = [recording.facts for recording in self.training or () if method.trains]
        reason = unmet(replace(needs, training=(), on_chip_rate=False), radars, ())
        return reason and f"cannot be trained on {self.trained_on}: it {reason}"


def _set_apart(store: RecordingStore, source: Dataset, own: Sequence[Stored]) -> list[Stored]:
    """Prefix each subject with the dataset's name, since datasets number their people alike.

    Subjects of a lab's own folders keep their names, so one person in two folders stays one.
    """
    from benchmark.datasets.folder import Folder

    prefix = "" if type(source) is Folder else f"{source.name}/"
    return [store.renamed(r, prefix + r.subject, f"{source.name}/{r.name}") for r in own]


def require_other_people(
    source: Dataset, training: Sequence[Stored], target: Dataset, tested: Sequence[Stored]
) -> None:
    """Raises `InputError` if a subject is in both datasets."""
    from benchmark.datasets.folder import Folder

    radars = {recording.radar for recording in training}
    shared = {recording.subject for recording in tested if recording.radar in radars}
    # Unrelated public sets number their people alike, but a lab's two folders mean their names.
    if type(source) is type(target) and (type(source) is Folder or source.name == target.name):
        names = {recording.subject.casefold() for recording in training}
        shared |= {r.subject for r in tested if r.subject.casefold() in names}
    if shared:
        raise InputError(
            f"{source.name} and {target.name} share the subjects {listing(sorted(shared))}.\n"
            "  The transfer track tests on other people: remove them from one, or rename them if "
            "they are different people."
        )
