"""Does a method work after one fitting to the person?"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from benchmark.errors import InputError
from benchmark.runner.planning.track import Track

if TYPE_CHECKING:
    from benchmark.datasets.folds import Fold
    from benchmark.runner.caching.recordings import RecordingStore, Stored
    from benchmark.task import Task

CALIBRATION_S = 30.0
GAP_S = 5.0
"""Gap between calibration and test, so that no filter state or beat phase carries over."""
SHORTEST_TEST_S = 5.0


class Calibrated(Track):
    """Each subject's first 30 s calibrate the method and its delay. What follows is tested."""

    name = "calibrated"
    order = 10
    meaning = f"scored after fitting on each person's first {CALIBRATION_S:g} s, with references"
    calibrates = True

    continuations: frozenset[Stored] = frozenset()
    """The test recordings that are on the same clock as their subject's calibration."""

    def split(
        self, store: RecordingStore, recordings: Sequence[Stored], training_sets: object = ()
    ) -> list[Stored]:
        tested: list[Stored] = []
        for recording in recordings:
            if recording.subject in self.calibrations:
                tested.append(recording)
            elif reason := self._calibrate_on(store, recording):
                self.left_out[recording.name] = reason
            else:
                rest = store.cut(recording, CALIBRATION_S + GAP_S, recording.facts.duration_s)
                tested.append(rest)
                self.continuations |= {rest}
        if not tested:
            name, reason = next(iter(self.left_out.items()))
            raise InputError(
                f"{store.dataset.name} has nothing to score in the {self.name} track: {name} is "
                f"left out, as {reason}.\n  A subject needs {CALIBRATION_S:g} s with references, "
                f"a gap of {GAP_S:g} s, and {SHORTEST_TEST_S:g} s more or another recording; "
                "`--profile standard` has longer recordings."
            )
        subjects = {recording.subject for recording in tested}
        self.calibrations = {name: r for name, r in self.calibrations.items() if name in subjects}
        self.training = recordings
        return tested

    def _calibrate_on(self, store: RecordingStore, recording: Stored) -> str:
        """Take its start as a calibration if possible. Returns why the rest cannot be tested."""
        duration_s = recording.facts.duration_s
        if duration_s < CALIBRATION_S * (1 - 1e-4):
            return f"its {duration_s:.1f} s are too short to calibrate on"
        if not (first := store.cut(recording, 0.0, CALIBRATION_S)).present:
            return f"it has no reference within its first {CALIBRATION_S:g} s"
        self.calibrations[recording.subject] = first
        if duration_s < CALIBRATION_S + GAP_S + SHORTEST_TEST_S:
            return f"its {duration_s:.1f} s are too short to calibrate and then test"
        return ""

    def knows_delay(self, recording: Stored) -> bool:
        return super().knows_delay(recording) or recording in self.continuations

    def delay_recordings(
        self, task: Task[Any], fold: Fold, training: Sequence[Stored], usable: Callable[..., bool]
    ) -> list[Stored]:
        own = [r for r in self.calibrations.values() if r.subject in fold.test]
        return list(filter(usable, own)) if task.estimates_delay else []

    def delay_group(self, recording: Stored) -> str:
        return recording.subject
