"""What `check` tries on a method, inside the supervised process."""

import copy
import traceback
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.errors import InvalidOutput
from benchmark.method import Method, Needs
from benchmark.plugins.discovery import find_tasks
from benchmark.plugins.needs import RadarFacts, unmet
from benchmark.radar import Radar
from benchmark.recording import REFERENCE_NAMES, Recording
from benchmark.runner.caching.codec import digest
from benchmark.runner.execution.worker import as_data
from benchmark.runner.planning.spec import MethodSpec
from benchmark.runner.processes.child import Send
from benchmark.simulation import EASY, Rig, simulate
from benchmark.task import Task, Trial

DURATION_S = 20.0
TRAINING_SUBJECTS = 3
FIRST_SEED = 900


class _Problem(Exception):
    """A fault after which nothing more can be learned about this output."""


def diagnose(spec: MethodSpec, send: Send) -> None:
    """Sends a "problem" for each fault found."""
    *training, tested, other = _recordings(list(spec.needs.values()))
    send("step", "import")
    cls = spec.load()
    checker = _Checker(send)
    try:
        twins = [checker.fitted(cls, training) for _ in range(2)]
    except _Problem as problem:
        send("problem", str(problem))
        return
    for task in find_tasks().values():
        if task.output in spec.needs:
            try:
                if reason := unmet(
                    spec.needs[task.output], [RadarFacts.of(tested.radar)], REFERENCE_NAMES
                ):
                    raise _Problem(f"`{task.output}` could not be tried: it {reason}.")
                for text in checker.output_problems(task, twins, tested, other.radar):
                    send("problem", f"`{task.output}`: {text}")
            except _Problem as problem:
                send("problem", str(problem))


def _recordings(needs: list[Needs]) -> list[Recording]:
    rig = Rig()
    rig = replace(rig, rate_hz=max(rig.rate_hz, *(need.rate_hz for need in needs)))
    duration_s = max(DURATION_S, *(need.duration_s for need in needs))
    seeds = range(FIRST_SEED, FIRST_SEED + TRAINING_SUBJECTS + 2)
    return [simulate(seed, duration_s, rig, EASY) for seed in seeds]


class _Checker:
    def __init__(self, send: Send) -> None:
        self.send = send

    def fitted(self, cls: type[Method], training: list[Recording]) -> Method:
        method = self._call("its constructor", cls.create, "quick", 0)
        self._call("`fit`", method.fit, training)
        return method

    def output_problems(
        self, task: Task[Any], twins: list[Method], tested: Recording, other: Radar
    ) -> Iterator[str]:
        trial = task.trials(tested.references, np.random.default_rng(0))[0]
        first, second = (self._output(method, task, tested.radar, trial) for method in twins)
        try:
            yield from task.problems(task.accept(first, tested.radar.rate_hz), trial)
        except InvalidOutput as error:
            yield str(error)
        if digest(first) != digest(second):
            yield (
                "two runs at one seed gave different results. "
                "Draw all randomness from np.random.default_rng(self.seed)."
            )
        elif twins[0].kind not in ("control", "oracle") and digest(first) == digest(
            self._output(twins[0], task, other, trial)
        ):
            yield "it ignores the radar: another person's gave just the same output."

    def _output(self, method: Method, task: Task[Any], radar: Radar, trial: Trial) -> Any:
        function = getattr(method, task.output)
        arguments = [radar, *trial.inputs] + [trial.truth] * (method.kind == "oracle")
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
