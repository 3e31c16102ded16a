"""Which calls the protocol makes of a method: on test subjects, for its delay, and as a check."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, zip_longest
from typing import Any, Literal, TypeAlias

import numpy as np

from benchmark.datasets.folds import Fold
from benchmark.plugins.needs import unmet
from benchmark.runner.caching import codec
from benchmark.runner.caching.recordings import RecordingStore, Stored
from benchmark.runner.planning.job import Call, TrainingExample
from benchmark.runner.planning.spec import MethodSpec
from benchmark.runner.planning.tracks import TrackData
from benchmark.task import Task, Trial

DELAY_RECORDINGS = 8
"""A method's delay is estimated on at most this many training recordings a fold."""

Role: TypeAlias = Literal["test", "delay", "swapped", "confidence"]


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

    def for_confidence(self, output: str) -> "Request":
        """The request for the method's confidence in its answer to this one."""
        return replace(self, role="confidence", call=replace(self.call, output=output))


@dataclass
class Evaluation:
    """One task on one dataset."""

    task: Task[Any]
    store: RecordingStore
    recordings: Sequence[Stored]
    folds: Sequence[Fold]
    seed: int
    track: TrackData = field(default_factory=TrackData)

    def trials(self, recording: Stored) -> list[Trial]:
        # Not by the run's seed: a method knows that, and could compare two runs' trials.
        secret = codec.digest(self.task.name, recording.fingerprint)
        rng = np.random.default_rng(int(secret, 16))
        return self.task.trials(self.store.references(recording), rng)

    @cached_property
    def calls(self) -> dict[Stored, list[Call]]:
        """An oracle's calls on each recording that can be scored."""
        return self._calls(r for r in self.recordings if self._clock_allows(r))

    @cached_property
    def _delay_calls(self) -> dict[Stored, list[Call]]:
        """The same on each recording that a delay may be estimated on."""
        if self.track.name == "calibrated":
            return self._calls(self.track.calibrations.values())
        if not self.task.subtracts_delay:
            return {}
        return self.calls if self.track.training is None else self._calls(self.track.training)

    def _calls(self, recordings: Iterable[Stored]) -> dict[Stored, list[Call]]:
        put = self.store.cache.put_signal
        calls = {
            recording: [
                Call(self.task.output, recording.radar, tuple(map(put, t.inputs)), (put(t.truth),))
                for t in self.trials(recording)
            ]
            for recording in recordings
            if self.task.has_reference(recording.present)
        }
        return {recording: made for recording, made in calls.items() if made}

    def _clock_allows(self, recording: Stored) -> bool:
        delay_is_known = recording.clock == "shared" or recording in self.track.continuations
        return delay_is_known or not self.task.needs_shared_clock

    @property
    def can_run(self) -> bool:
        return any(self._of(fold.test) for fold in self.folds)

    def training_set(self, fold: Fold) -> list[Stored]:
        return self.track.training_set(self.recordings, fold)

    def unmet_need(self, method: MethodSpec) -> str:
        """Why the method cannot be evaluated here; empty if it can."""
        needs = method.needs[output_for(self.task, method)]
        if needs.on_chip_rate and not method.source.is_built_in:
            return "asks for the radar's own estimate, which only the vendor's baseline is given"
        facts = [recording.facts for recording in self.calls]
        for fold in filter(lambda fold: self._of(fold.test), self.folds):
            training = self.training_set(fold)
            if reason := unmet(needs, facts, set(chain(*(r.present for r in training)))):
                return reason
            if self.track.name == "transfer" and method.trains:
                general = replace(needs, training=(), on_chip_rate=False)
                if reason := unmet(general, [r.facts for r in training], ()):
                    return f"cannot be trained on {self.track.trained_on}: it {reason}"
        return ""

    def requests(
        self, kind: str, swap_radars: bool, method: MethodSpec | None = None
    ) -> list[Request]:
        """All that is asked of a method of this kind.

        Labels do not depend on `method`, but for those of its confidence, if it gives one.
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
                self._asked(call, own, seen, kind, method),
                seen.facts.rate_hz,
            )
            for role, fold, own, seen in pairs
            for trial, call in enumerate(
                (self._delay_calls if role == "delay" else self.calls)[own]
            )
        ]
        if method and (output := self.task.confidence_output) in method.confidences:
            requests += [q.for_confidence(output) for q in requests if q.role == "test"]
        return requests

    def delay_group(self, request: Request) -> tuple[int, str]:
        """Requests with the same group share a delay: a fold's, or a calibrated subject's."""
        return request.fold, request.recording.subject * (self.track.name == "calibrated")

    def _delay_recordings(self, fold: Fold) -> list[Stored]:
        if self.track.name == "calibrated":
            estimates = type(self.task).estimate_delay_s is not Task.estimate_delay_s
            return [r for r in self._delay_calls if r.subject in fold.test and estimates]
        usable = [r for r in self.training_set(fold) if r in self._delay_calls]
        return _in_turns(usable)[:DELAY_RECORDINGS]

    def _asked(
        self, call: Call, own: Stored, seen: Stored, kind: str, method: MethodSpec | None
    ) -> Call:
        call = replace(call, radar=seen.radar, truth=call.truth if kind == "oracle" else ())
        if method is None:
            return call
        call = replace(call, output=output_for(self.task, method))
        if method.needs[call.output].on_chip_rate:
            call = replace(call, inputs=(self.store.cache.put_signal(seen.on_chip_rate_bpm),))
        if method.calibrates and (first := self.track.calibrations.get(own.subject)):
            call = replace(call, calibration=as_example(first))
        return call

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


def output_for(task: Task[Any], method: MethodSpec) -> str:
    """The output through which the method enters the task; empty if it does not."""
    outputs = [task.output] + [task.fallback_output] * (method.kind != "control")
    return next((output for output in outputs if output in method.needs), "")


def as_example(recording: Stored) -> TrainingExample:
    return TrainingExample(recording.subject, recording.radar, recording.references)


def _by_subject(recordings: Sequence[Stored]) -> list[list[Stored]]:
    subjects = dict.fromkeys(recording.subject for recording in recordings)
    return [[r for r in recordings if r.subject == subject] for subject in subjects]


def _in_turns(recordings: Sequence[Stored]) -> list[Stored]:
    """Every subject's first recording, then every subject's second, and so on."""
    return [r for turn in zip_longest(*_by_subject(recordings)) for r in turn if r is not None]
