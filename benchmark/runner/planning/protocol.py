"""Which calls the protocol makes of a method: on test subjects, for its delay, and as a check."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, zip_longest
from typing import Any, Literal, TypeAlias

import numpy as np

from benchmark.datasets.folds import Fold
from benchmark.plugins.needs import unmet
from benchmark.runner.caching import codec
from benchmark.runner.caching.recordings import RecordingStore, Stored
from benchmark.runner.planning.job import Call
from benchmark.runner.planning.spec import MethodSpec
from benchmark.task import Task, Trial

DELAY_RECORDINGS = 8
"""A method's delay is estimated on at most this many training recordings a fold."""

Role: TypeAlias = Literal["test", "delay", "swapped"]


@dataclass(frozen=True)
class Request:
    """A call, and what its answer is for."""

    role: Role
    fold: int
    recording: Stored
    """Whose reference the answer is compared with."""
    trial: int
    call: Call
    rate_hz: float
    """Of the radar in the call."""

    @property
    def label(self) -> str:
        """Names it in saved predictions, on any machine."""
        return f"{self.role}/{self.fold}/{self.recording.name}/{self.trial}"


@dataclass
class Evaluation:
    """One task on one dataset."""

    task: Task[Any]
    store: RecordingStore
    recordings: Sequence[Stored]
    folds: Sequence[Fold]
    seed: int

    def trials(self, recording: Stored) -> list[Trial]:
        # Seeded by the recording too, so that a method cannot work them out from the run's seed.
        secret = codec.digest(self.seed, self.task.name, recording.fingerprint)
        rng = np.random.default_rng(int(secret, 16))
        return self.task.trials(self.store.references(recording), rng)

    @cached_property
    def calls(self) -> dict[Stored, list[Call]]:
        """An oracle's calls on each recording that can be scored."""
        put = self.store.cache.put_signal
        calls = {
            recording: [
                Call(self.task.output, recording.radar, tuple(map(put, t.inputs)), (put(t.truth),))
                for t in self.trials(recording)
            ]
            for recording in self.recordings
            if self.task.reference in recording.present
        }
        return {recording: made for recording, made in calls.items() if made}

    @property
    def can_run(self) -> bool:
        return any(self._of(fold.test) for fold in self.folds)

    def unmet_need(self, method: MethodSpec) -> str:
        """Why the method cannot be evaluated here; empty if it can."""
        facts = [recording.facts for recording in self.calls]
        for fold in self.folds:
            training = [r.present for r in self.recordings if r.subject in fold.training]
            reason = unmet(method.needs[self.task.output], facts, set(chain(*training)))
            if reason and self._of(fold.test):
                return reason
        return ""

    def requests(self, kind: str, swap_radars: bool) -> list[Request]:
        """All that is asked of a method of this kind."""
        pairs: list[tuple[Role, int, Stored, Stored]] = []
        for index, fold in enumerate(self.folds):
            tested = self._of(fold.test)
            pairs += [("test", index, recording, recording) for recording in tested]
            if tested and self.task.subtracts_delay:
                training = _in_turns(self._of(fold.training))[:DELAY_RECORDINGS]
                pairs += [("delay", index, recording, recording) for recording in training]
            if swap_radars and kind in ("paper", "baseline"):
                swaps = self._other_subjects(tested)
                pairs += [("swapped", index, own, other) for own, other in swaps.items()]
        return [
            Request(role, fold, own, trial, _as_asked(call, seen, kind), seen.facts.rate_hz)
            for role, fold, own, seen in pairs
            for trial, call in enumerate(self.calls[own])
        ]

    def _of(self, subjects: Sequence[str]) -> list[Stored]:
        return [recording for recording in self.calls if recording.subject in subjects]

    def _other_subjects(self, tested: list[Stored]) -> dict[Stored, Stored]:
        """For each recording one of the next subject, from the same fold if that has several."""
        pool = tested if len(_by_subject(tested)) > 1 else list(self.calls)
        groups = _by_subject(pool)
        if len(groups) < 2:
            return {}
        return {
            recording: others[index % len(others)]
            for group, others in zip(groups, groups[1:] + groups[:1], strict=True)
            for index, recording in enumerate(group)
            if recording in tested
        }


def _as_asked(call: Call, seen: Stored, kind: str) -> Call:
    return Call(call.output, seen.radar, call.inputs, call.truth if kind == "oracle" else ())


def _by_subject(recordings: Sequence[Stored]) -> list[list[Stored]]:
    subjects = dict.fromkeys(recording.subject for recording in recordings)
    return [[r for r in recordings if r.subject == subject] for subject in subjects]


def _in_turns(recordings: Sequence[Stored]) -> list[Stored]:
    """Every subject's first recording, then every subject's second, and so on."""
    return [r for turn in zip_longest(*_by_subject(recordings)) for r in turn if r is not None]
