"""The tests that `check` runs on a method, inside the supervised process."""

import copy
import traceback
from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.errors import InvalidOutput
from benchmark.method import Method, Needs
from benchmark.plugins.discovery import find_tasks, tasks_by_output
from benchmark.plugins.needs import RadarFacts, unmet
from benchmark.radar import Radar
from benchmark.recording import REFERENCE_KINDS, Recording
from benchmark.runner.caching.codec import digest
from benchmark.runner.execution.worker import as_data
from benchmark.runner.planning.spec import MethodSpec
from benchmark.runner.processes.child import Send
from benchmark.simulation import EASY, Rig, simulate
from benchmark.task import Task, Trial

DURATION_S = 20.0
TRAINING_SUBJECTS = 3
FIRST_SEED = 900
CALIBRATION_S = 30.0
ON_CHIP_BPM = (72.0, 81.0)
"""Made-up on-chip heart rates for the two test radars, since the simulator has no such chip."""


class _Problem(Exception):
    """A fault that makes further checks of this output pointless."""


def diagnose(spec: MethodSpec, send: Send) -> None:
    """Sends a "problem" for each fault found."""
    needs = list(spec.needs.values())
    *training, tested, other = (_recording(needs, n) for n in range(TRAINING_SUBJECTS + 2))
    send("step", "import")
    cls = spec.load()
    checker = _Checker(send, spec, tested, other.radar)
    try:
        twins = [checker.fitted(cls, training) for _ in range(2)]
        found = checker.problems(twins)
        if cls.calibrate is not Method.calibrate:
            own = _recording(needs, TRAINING_SUBJECTS, CALIBRATION_S)
            checker.problems([checker.calibrated(twin, own) for twin in twins], known=found)
    except _Problem as problem:
        send("problem", str(problem))


def _recording(needs: list[Needs], person: int, duration_s: float | None = None) -> Recording:
    rig = Rig()
    rig = replace(rig, rate_hz=max(rig.rate_hz, *(need.rate_hz for need in needs)))
    duration_s = duration_s or max(DURATION_S, *(need.duration_s for need in needs))
    return simulate(FIRST_SEED + person, duration_s, rig, EASY)


class _Checker:
    def __init__(self, send: Send, spec: MethodSpec, tested: Recording, other: Radar) -> None:
        self.send, self.spec, self.tested, self.other = send, spec, tested, other

    def fitted(self, cls: type[Method], training: list[Recording]) -> Method:
        method = self._call("its constructor", cls.create, "quick", 0)
        self._call("`fit`", method.fit, training)
        return method

    def calibrated(self, method: Method, recording: Recording) -> Method:
        self._call("`calibrate`", method.calibrate, recording)
        return method

    def problems(self, twins: list[Method], known: Collection[str] | None = None) -> list[str]:
        """Send and return the problems of every output, except those `known` before calibration."""
        found = []
        for task in tasks_by_output().values():
            if task.output in self.spec.needs and hasattr(twins[0], task.output):
                for text in self._task_problems(task, twins):
                    found.append(text)
                    if known is None or text not in known:
                        self.send("problem", text if known is None else f"Once calibrated, {text}")
        return found

    def _task_problems(self, task: Task[Any], twins: list[Method]) -> Iterator[str]:
        facts = replace(RadarFacts.of(self.tested.radar), on_chip_rate=True)
        if reason := unmet(self.spec.needs[task.output], [facts], REFERENCE_KINDS):
            yield f"`{task.output}` could not be tried: it {reason}."
            return
        try:
            for text in self._output_problems(task, twins):
                yield f"`{task.output}`: {text}"
        except _Problem as problem:
            yield str(problem)

    def _output_problems(self, task: Task[Any], twins: list[Method]) -> Iterator[str]:
        radar = self.tested.radar
        trial = task.trials(self.tested.references, np.random.default_rng(0))[0]
        first, second = (self._output(method, task, radar, trial) for method in twins)
        try:
            yield from task.problems(task.accept(first, radar.rate_hz), trial)
        except InvalidOutput as error:
            yield str(error)
        yield from self._unreadable_problems(task.output, twins[0])
        if digest(first) != digest(second):
            yield (
                "two runs at one seed gave different results. "
                "Draw all randomness from np.random.default_rng(self.seed)."
            )
        elif twins[0].kind not in ("control", "oracle") and digest(first) == digest(
            self._output(twins[0], task, self.other, trial)
        ):
            yield "it ignores the radar: two different people's radars gave the same output."

    def _unreadable_problems(self, output: str, method: Method) -> Iterator[str]:
        """The faults of the optional function that some tasks read together with `output`."""
        readers = (t for t in find_tasks().values() if t.output == output and t.unreadable_output)
        if (task := next(readers, None)) and hasattr(method, name := task.unreadable_output):
            truth = [self.tested.references] * (method.kind == "oracle")
            given = self._call(f"`{name}`", getattr(method, name), self.tested.radar, *truth)
            try:
                task.with_unreadable(np.empty(0), given)
            except InvalidOutput as error:
                yield f"its `{name}` is invalid: {error}"

    def _output(self, method: Method, task: Task[Any], radar: Radar, trial: Trial) -> Any:
        function = getattr(method, task.output)
        arguments: list[Any] = [radar, *trial.inputs]
        if self.spec.needs[task.output].on_chip_rate:
            arguments.append(ON_CHIP_BPM[radar is self.other])
        arguments += [trial.truth] * (method.kind == "oracle")
        return self._call(f"`{task.output}`", lambda *given: as_data(function(*given)), *arguments)

    def _call(self, what: str, function: Callable[..., Any], *arguments: Any) -> Any:
        self.send("step", what)
        given = copy.deepcopy(arguments)
        try:
            result = function(*given)
        except (Exception, SystemExit) as error:
            raise _Problem(
                f"{what} raised {type(error).__name__}: {error} ({_place(error)})"
            ) from error
        if digest(given) != digest(arguments):
            self.send("problem", f"{what} changed its input in place. Work on a copy.")
        return result


def _place(error: BaseException) -> str:
    """Where the method's own code was when the error arose."""
    frames = traceback.extract_tb(error.__traceback__)
    frame = next((frame for frame in frames if frame.filename != __file__), frames[-1])
    return f"{Path(frame.filename).name}, line {frame.lineno}"
