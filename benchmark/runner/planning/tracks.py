"""The tracks: what a method learns from, and on which recordings it is then tested."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from benchmark.datasets.base import Dataset
from benchmark.datasets.folder import Folder
from benchmark.datasets.folds import Fold
from benchmark.errors import InputError
from benchmark.formats.notices import listing
from benchmark.runner.caching.recordings import RecordingStore, Stored
from leaderboard.entries.cards import Track

CALIBRATION_S = 30.0
GAP_S = 5.0
"""Between calibration and test, so that neither a filter nor the rhythm's phase carries over."""
SHORTEST_TEST_S = 5.0


@dataclass(frozen=True)
class TrackData:
    """What a track changes. The default is the unseen track."""

    name: Track = "unseen"
    training: Sequence[Stored] | None = None
    """The recordings to train on, where they are not those that are tested."""
    trained_on: str = ""
    calibrations: Mapping[str, Stored] = field(default_factory=dict)
    """By subject."""
    continuations: frozenset[Stored] = frozenset()
    """Test recordings on the same clock as their subject's calibration."""
    left_out: Mapping[str, str] = field(default_factory=dict)

    def label(self, dataset: str) -> str:
        suffixes = {"calibrated": "+calibrated", "transfer": f"+from-{self.trained_on}"}
        return dataset + suffixes.get(self.name, "")

    def training_set(self, tested: Sequence[Stored], fold: Fold) -> list[Stored]:
        pool = tested if self.training is None else self.training
        return [r for r in pool if self.name == "transfer" or r.subject in fold.training]


def calibrated(
    store: RecordingStore, recordings: Sequence[Stored]
) -> tuple[list[Stored], TrackData]:
    """Each subject's first 30 s calibrate; all that follows the gap is tested."""
    tested: list[Stored] = []
    calibrations: dict[str, Stored] = {}
    continuations, left_out = set(), {}
    for recording in recordings:
        duration_s, name = recording.facts.duration_s, recording.name
        if recording.subject in calibrations:
            tested.append(recording)
        elif duration_s < CALIBRATION_S * (1 - 1e-4):
            left_out[name] = f"its {duration_s:.1f} s are too short to calibrate on"
        elif not (first := store.cut(recording, 0.0, CALIBRATION_S)).present:
            left_out[name] = f"it has no reference within its first {CALIBRATION_S:g} s"
        else:
            calibrations[recording.subject] = first
            if duration_s < CALIBRATION_S + GAP_S + SHORTEST_TEST_S:
                left_out[name] = f"its {duration_s:.1f} s are too short to calibrate and then test"
            else:
                tested.append(store.cut(recording, CALIBRATION_S + GAP_S, duration_s))
                continuations.add(tested[-1])
    if not tested:
        name, reason = next(iter(left_out.items()))
        raise InputError(
            f"{store.dataset.name} has nothing to score in the calibrated track: {name} is left "
            f"out, as {reason}.\n  A subject needs {CALIBRATION_S:g} s with references, a gap of "
            f"{GAP_S:g} s, and {SHORTEST_TEST_S:g} s more or another recording; "
            "`--profile standard` has longer recordings."
        )
    subjects = {recording.subject for recording in tested}
    calibrations = {name: first for name, first in calibrations.items() if name in subjects}
    track = TrackData(
        "calibrated", recordings, "", calibrations, frozenset(continuations), left_out
    )
    return tested, track


def transfer(
    source: Dataset, training: Sequence[Stored], target: Dataset, tested: Sequence[Stored]
) -> TrackData:
    """All of `source` trains. `InputError` if a subject is in both."""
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
    return TrackData("transfer", training, source.name)
