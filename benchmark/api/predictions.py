"""One output of a method, as it was scored."""

from dataclasses import dataclass, field
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from benchmark.api.shadowing import project_package
from benchmark.api.threads import one_thread
from benchmark.errors import InputError
from benchmark.plugins.discovery import choose, find_tasks
from benchmark.runner.execution.display import Display
from benchmark.runner.planning.plan import Plan
from benchmark.runner.planning.spec import MethodSpec
from benchmark.runner.run import prepare_evaluations
from benchmark.runner.scoring.method_run import Result
from benchmark.runner.scoring.predictions import read_saved
from benchmark.runner.scoring.scores import AcceptedPredictions

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class Prediction:
    """A method's output for one recording.

    `value` is the output as it was scored, less any delay that the protocol subtracts. `reference`
    is the truth in the same form: times, a `Waveform`, times by point, or a number.
    """

    method: str
    task: str
    recording: str
    value: Any = field(repr=False)
    reference: Any = field(repr=False)
    duration_s: float

    def plot(self, start_s: float = 0.0, duration_s: float = 10.0) -> "Figure":
        """The prediction together with its reference."""
        from benchmark.api.plotting import plot_prediction

        title, span = f"{self.method} on {self.recording}", (start_s, duration_s)
        return plot_prediction(self.value, self.reference, title, self.task, span, self.duration_s)


def find_prediction(
    result: Result, method: MethodSpec, plan: Plan, recording: str | int
) -> Prediction:
    entry = result.entry
    cell = f"{entry.method.name} in {entry.task.name} on {entry.dataset.name}"
    if not entry.scores:
        raise InputError(f"there is no prediction of {cell}: {entry.reason}")
    if not (result.predictions and result.predictions.exists()):
        raise InputError(
            f"the predictions of {cell} are not in the cache.\n  Evaluate it again, with repeats=1."
        )
    dataset = next(d for d in plan.datasets if d.name == entry.dataset.base_name)
    with one_thread(), project_package("tasks"), Display(bars=False) as display:
        task = find_tasks()[entry.task.name]
        [evaluation] = prepare_evaluations(dataset, [task], plan, display)
        requests = evaluation.requests(method.kind, False, method)
        tests = {q.recording.name: q for q in requests if q.role == "test" and not q.trial}
        if isinstance(recording, Integral) and -len(tests) <= recording < len(tests):
            recording = [r.name for r in evaluation.recordings if r.name in tests][recording]
        request = choose("test recording", str(recording), tests)
        needed = [request, *(q for q in requests if q.role == "delay")]
        saved = read_saved(result.predictions)[0]
        accepted = AcceptedPredictions(
            evaluation, needed, {q.label: saved[q.label] for q in needed}
        )
        if fault := accepted.faults.get(request.label):
            raise InputError(f"{cell} failed on {recording}: {fault}")
        [(value, reference)] = accepted.cases([request])
        truth = evaluation.trials(request.recording)[0].truth
    # A task may hold a reference in a form of its own, such as unbroken stretches of beats.
    measured = reference if np.isscalar(reference) else getattr(truth, task.reference)
    name = request.recording.name
    return Prediction(method.name, task.name, name, value, measured, truth.duration_s)
