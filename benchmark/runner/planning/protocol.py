"""Which calls the protocol makes of a method: on test subjects, for its delay, and as a check."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import Any, Literal, TypeAlias

import numpy as np

from benchmark.datasets.folds import Fold
from benchmark.plugins.needs import unmet
from benchmark.plugins.source_hash import source_hash
from benchmark.runner.caching import codec
from benchmark.runner.caching.recordings import RecordingStore, Stored
from benchmark.runner.planning.job import Call, TrainingExample
from benchmark.runner.planning.spec import MethodSpec
from benchmark.runner.planning.track import DELAY_RECORDINGS as DELAY_RECORDINGS
from benchmark.runner.planning.track import Track, by_subject
from benchmark.task import Task, Trial
from leaderboard.entries.tracks import default_track

Role: TypeAlias = Literal["test", "delay", "swapped", "confidence", "unreadable"]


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
    """The frame rate of the radar in the call."""

    @property
    def label(self) -> str:
        """Names it in saved predictions, on any machine."""
        return f"{self.role}/{self.fold}/{self.recording.name}/{self.trial}"

    def for_confidence(self, output: str) -> "Request":
        """The request for the method's confidence in its answer to this one."""
        return replace(self, role="confidence", call=replace(self.call, output=output))

    def for_unreadable(self, output: str) -> "Request":
        """The request for the stretches in which the method cannot answer this one."""
        return replace(self, role="unreadable", call=replace(self.call, output=output))


@dataclass
class Evaluation:
    """One task on one dataset."""

    task: Task[Any]
    store: RecordingStore
    recordings: Sequence[Stored]
    folds: Sequence[Fold]
    seed: int
    track: Track = field(default_factory=lambda: default_track()())
    doubts: Sequence[str] = ()
    """Why its scores may be too good. They are stated beside every score."""
    _made: dict[Stored, list[Call]] = field(default_factory=dict, init=False, repr=False)

    def trials(self, recording: Stored) -> list[Trial]:
        # Not by the run's seed: a method knows that, and could compare two runs' trials.
        secret = codec.digest(self.task.name, recording.fingerprint)
        rng = np.random.default_rng(int(secret, 16))
        return self.task.trials(self.store.references(recording), rng)

    @cached_property
    def calls(self) -> dict[Stored, list[Call]]:
        """An oracle's calls on each recording that can be scored."""
        allowed = (r for r in self.recordings if self.track.ranks(self.task, r))
        return {r: self._calls(r) for r in allowed if self._calls(r)}

    def _calls(self, recording: Stored) -> list[Call]:
        if recording not in self._made:
            put, task = self.store.cache.put_signal, self.task
            trials = self.trials(recording) if task.has_reference(recording.present) else []
            self._made[recording] = [
                Call(task.output, recording.radar, tuple(map(put, t.inputs)), (put(t.truth),))
                for t in trials
            ]
        return self._made[recording]

    @property
    def can_run(self) -> bool:
        tested = self.track.has_task(self.task) and any(self._of(fold.test) for fold in self.folds)
        return tested and not self.why_unsuited

    @cached_property
    def why_unsuited(self) -> str:
        """The task's reason not to rank these test subjects; empty if it has none.

        A dataset that repeats its people, as a stress test does, is never ranked, so it is spared.
        """
        if self.store.dataset.repeats_people:
            return ""
        tested = by_subject(self._of([subject for fold in self.folds for subject in fold.test]))
        return self.task.why_unsuited(
            [trial.reference for recording in own for trial in self.trials(recording)]
            for own in tested
        )

    def training_set(self, fold: Fold) -> list[Stored]:
        return self.track.training_set(self.recordings, fold)

    def unmet_need(self, method: MethodSpec) -> str:
        """Why the method cannot be evaluated here; empty if it can."""
        if (
            output := self._fed_output(method) or output_for(self.task, method)
        ) not in method.needs:
            return f"gives no {output}, from which the {self.track.name} track scores every task"
        needs = method.needs[output]
        if needs.on_chip_rate and not method.source.is_built_in:
            return "asks for the radar's own estimate, which only the vendor's baseline is given"
        facts = [recording.facts for recording in self.calls]
        for fold in filter(lambda fold: self._of(fold.test), self.folds):
            training = self.training_set(fold)
            if reason := unmet(needs, facts, set(chain(*(r.present for r in training)))):
                return reason
        return self.track.unmet_need(method, needs)

    def requests(
        self, kind: str, swap_radars: bool, method: MethodSpec | None = None
    ) -> list[Request]:
        """All that is asked of a method of this kind.

        Labels do not depend on `method`, but for those of its optional outputs.
        """
        pairs: list[tuple[Role, int, Stored, Stored]] = []
        for index, fold in enumerate(self.folds):
            tested = self._of(fold.test)
            pairs += [("test", index, recording, recording) for recording in tested]
            if tested:
                pairs += [("delay", index, r, r) for r in self._delay_recordings(fold)]
            if swap_radars and kind in ("paper", "baseline"):
                swaps = self._other_subjects(tested)
                pairs += [("swapped", index, own, other) for own, other in swaps.items()]
        requests = [
            Request(
                role,
                fold,
                own,
                trial,
                self._asked(call, own, seen, kind, method, role),
                seen.facts.rate_hz,
            )
            for role, fold, own, seen in pairs
            for trial, call in enumerate(self._calls(own))
        ]
        if method and (output := self.task.confidence_output) in method.confidences:
            requests += [q.for_confidence(output) for q in requests if q.role == "test"]
        if method and (output := self.task.unreadable_output) in method.confidences:
            requests += [q.for_unreadable(output) for q in requests if q.role == "test"]
        return requests

    def delay_group(self, request: Request) -> tuple[int, str]:
        """Requests with the same group share a delay: a fold's, or a calibrated subject's."""
        return request.fold, self.track.delay_group(request.recording)

    def _delay_recordings(self, fold: Fold) -> list[Stored]:
        return self.track.delay_recordings(
            self.task, fold, self.training_set(fold), lambda recording: bool(self._calls(recording))
        )

    def _asked(
        self,
        call: Call,
        own: Stored,
        seen: Stored,
        kind: str,
        method: MethodSpec | None,
        role: Role,
    ) -> Call:
        call = replace(call, radar=seen.radar, truth=call.truth if kind == "oracle" else ())
        if method is None:
            return call
        fed_output = "" if role == "delay" else self._fed_output(method)
        call = replace(call, output=fed_output or output_for(self.task, method))
        if method.needs[call.output].on_chip_rate:
            call = replace(call, inputs=(self.store.cache.put_signal(seen.on_chip_rate_bpm),))
        if method.calibrates and (first := self.track.calibrations.get(own.subject)):
            call = replace(call, calibration=as_example(first))
        if fed_output or type(self.track).caller is not Track.caller:
            call = replace(call, track=self.track.full_name, track_hash=self._track_hash)
        return call

    @cached_property
    def _track_hash(self) -> str:
        return source_hash(type(self.track))

    def _fed_output(self, method: MethodSpec) -> str:
        """Empty if the method is given whole recordings, as a control is on every track."""
        return "" if self.task.card_of(method.card).kind == "control" else self.track.fed_output

    def _of(self, subjects: Sequence[str]) -> list[Stored]:
        return [recording for recording in self.calls if recording.subject in subjects]

    def _other_subjects(self, tested: list[Stored]) -> dict[Stored, Stored]:
        """Pair each recording with one of the next subject, from the same fold if possible."""
        pool = tested if len(by_subject(tested)) > 1 else list(self.calls)
        groups = by_subject(pool)
        if len(groups) < 2:
            return {}
        return {
            recording: others[index % len(others)]
            for group, others in zip(groups, groups[1:] + groups[:1], strict=True)
            for index, recording in enumerate(group)
            if recording in tested
        }


def output_for(task: Task[Any], method: MethodSpec) -> str:
    """The output through which the method enters the task; empty if it does not."""
    # A built-in control is made for its own tasks, though others may share their output.
    is_foreign = task.control not in ("", method.name.partition("[")[0])
    if method.kind == "control" and method.source.is_built_in and is_foreign:
        return ""
    outputs = [task.output] + [task.fallback_output] * (method.kind != "control")
    return next((output for output in outputs if output in method.needs), "")


def as_example(recording: Stored) -> TrainingExample:
    return TrainingExample(recording.subject, recording.radar, recording.references)
