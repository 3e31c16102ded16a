"""Sees a job through on this machine, whatever its method does."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Protocol, TypeAlias

from benchmark.runner.caching.cache import Cache, CacheUnwritable
from benchmark.runner.execution.feeding import Feeding
from benchmark.runner.execution.worker import work
from benchmark.runner.planning.job import FIT_FAILED, Call, Job, Report, by_calibration
from benchmark.runner.processes.launch import CAN_FORK
from benchmark.runner.processes.supervisor import Supervisor

DEATHS_IN_A_ROW = 3
"""An output that ends its process this often in a row fails its remaining recordings untried."""

Listener: TypeAlias = Callable[[str, int, int], None]


class Executor(Protocol):
    slots: int
    """How many jobs it can work on at once."""

    def execute(self, job: Job, listen: Listener) -> Report: ...


@dataclass
class LocalExecutor:
    cache: Cache
    supervisor: Supervisor
    slots: int = 1

    def execute(self, job: Job, listen: Listener) -> Report:
        """A process that dies fails the call that it was in, and a new one takes the rest."""
        feeding = Feeding(job, self.cache)
        state = _JobState(feeding.calls, listen)

        def receive(topic: str, content: Any) -> bytes | None:
            state.receive(topic, content)
            return feeding.receive(topic, content)

        while state.pending:
            state.step = "import"
            # A worker keeps subjects' calibrations apart by forking, which no GPU survives.
            forks = CAN_FORK and job.fit.device == "cpu"
            calls = state.pending if forks else by_calibration(state.pending)[0]
            request = (replace(job, calls=tuple(feeding.for_one_process(calls))), self.cache)
            ending = self.supervisor.run(work, request, receive, job.fit.method.libraries)
            state.report.log += ending.log
            if ending.fault:
                state.report.log += f"\nThe method's process {ending.fault}.\n"
                state.died(ending.fault)
        return replace(state.report, failures=feeding.failures(state.report.failures))


class _JobState:
    def __init__(self, pending: list[Call], listen: Listener) -> None:
        self.pending = pending
        self.listen = listen
        self.report = Report()
        self.step: Call | str = "import"
        self.deaths: Counter[str] = Counter()

    def receive(self, topic: str, content: Any) -> None:
        if topic == "step":
            self.step = content
        elif topic == "progress":
            self.listen(*content)
        elif topic == "unwritable":
            raise CacheUnwritable(*content)
        elif topic == "answered":
            call, failure = content
            self.deaths[call.output] = 0
            self._settle([call], failure)

    def died(self, fault: str) -> None:
        step = self.step
        if isinstance(step, str):
            failure = FIT_FAILED + fault if step == "fit" else f"{fault} during {step}"
            self._settle(self.pending, failure)
            return
        self.deaths[step.output] += 1
        hopeless = self.deaths[step.output] >= DEATHS_IN_A_ROW
        alike = [call for call in self.pending if call.output == step.output]
        self._settle([call for call in alike if hopeless or call == step], fault)

    def _settle(self, calls: list[Call], failure: str) -> None:
        if failure:
            self.report.failures |= dict.fromkeys(calls, failure)
        self.pending = [call for call in self.pending if call not in calls]
