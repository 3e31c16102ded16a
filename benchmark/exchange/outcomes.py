"""Answers the protocol's requests from files, in place of a method."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from benchmark.arrays import FloatArray
from benchmark.errors import InputError, InvalidOutput
from benchmark.exchange.prediction_files import PredictionFiles, read_confidence, read_trials
from benchmark.formats.notices import warn
from benchmark.formats.reference_signals import plain_tables
from benchmark.runner.caching.recordings import Stored
from benchmark.runner.planning.job import Outcome
from benchmark.runner.planning.protocol import Evaluation, Request
from benchmark.task import Task
from leaderboard.reports.wording import one_line


@dataclass
class FileReader:
    """Reads each file once, and keeps account of those that are missing or malformed."""

    files: PredictionFiles
    ids: Mapping[str, str]
    """The folder of each recording, by the recording's name."""
    missing: set[Path] = field(default_factory=set)
    """Missing files of test recordings. These recordings get the worst score."""
    missing_for_delay: set[Path] = field(default_factory=set)
    malformed: dict[Path, str] = field(default_factory=dict)
    _read: dict[Path, list[Outcome]] = field(default_factory=dict)
    _confidences: dict[Path, FloatArray | None] = field(default_factory=dict)

    def outcomes(
        self, evaluation: Evaluation, requests: Sequence[Request], source: Task[Any]
    ) -> dict[str, Outcome]:
        """Answer each request from the files of `source`, which is the task or its fallback."""
        by_radar = {recording.radar: recording for recording in evaluation.recordings}
        outcomes = {}
        for request in requests:
            seen = by_radar[request.call.radar] if request.role == "swapped" else request.recording
            if path := self.files.find(self.ids[seen.name], source.name, request.fold):
                if path not in self._read:
                    self._read[path] = self._from_file(path, source, evaluation, seen)
                outcomes[request.label] = self._read[path][request.trial]
                output, confidence = evaluation.task.confidence_output, self._confidences.get(path)
                if output and confidence is not None and request.role == "test":
                    outcomes[request.for_confidence(output).label] = Outcome(confidence)
                outcomes |= self._unreadable(evaluation.task.unreadable_output, request)
                continue
            expected = self.files.expected(self.ids[seen.name], source.name)
            if request.role != "swapped":
                (self.missing if request.role == "test" else self.missing_for_delay).add(expected)
            outcomes[request.label] = Outcome(failure=f"{expected.name} is missing")
        return outcomes

    def _unreadable(self, output: str, request: Request) -> dict[str, Outcome]:
        """The outcome of the optional file of unreadable stretches, if there is one."""
        path = self.files.find(self.ids[request.recording.name], output, request.fold)
        if not path or request.role != "test":
            return {}
        try:
            outcome = Outcome(plain_tables.read_stretches(path))
        except InputError as error:
            outcome = self._malformed(path, error)
        return {request.for_unreadable(output).label: outcome}

    def _malformed(self, path: Path, error: Exception) -> Outcome:
        self.malformed[path] = one_line(str(error).removeprefix(str(path)).lstrip(": "))
        # An entry may be published, so it names no folder of this machine.
        return Outcome(failure=f"{path.name} is malformed")

    def _from_file(
        self, path: Path, source: Task[Any], evaluation: Evaluation, recording: Stored
    ) -> list[Outcome]:
        trials = evaluation.trials(recording)
        try:
            outputs = read_trials(source, path, len(trials))
            accepted = [source.accept(output, recording.facts.rate_hz) for output in outputs]
            if source.confidence_output:
                self._confidences[path] = read_confidence(path)
        except (InputError, InvalidOutput) as error:
            return [self._malformed(path, error)] * len(trials)
        if source is evaluation.task:
            for prediction, trial in zip(accepted, trials, strict=True):
                for problem in source.problems(prediction, trial):
                    warn(path, problem)
        return [Outcome(output) for output in outputs]
