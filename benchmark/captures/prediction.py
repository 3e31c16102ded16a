"""Turns one capture into whatever a method offers."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.captures import fitting
from benchmark.captures.figures import prediction_figure
from benchmark.captures.inspection import capture_warnings
from benchmark.captures.opening import open_capture, progress_bar
from benchmark.captures.vitals import vitals
from benchmark.errors import InputError, Unsupported
from benchmark.formats.notices import collected, refusal, warn
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.reference_signals.plain_tables import write_columns
from benchmark.method import Method
from benchmark.plugins.discovery import find_method, find_tasks
from benchmark.plugins.needs import RadarFacts, needs_of, unmet
from benchmark.profiles import Profile
from benchmark.radar import Radar
from benchmark.recording import REFERENCE_NAMES
from benchmark.runner.execution.worker import as_data
from benchmark.system.output_folder import OutputFolder
from benchmark.task import Task

FORMAT_VERSION = 1
FIGURE, RECORD = "figure.png", "prediction.json"
CAVEATS = {
    "ecg": "The ECG is an estimate from chest motion, not a measurement. It is not for diagnosis.",
    "beats": "A beat marks one point of each cycle, which need not be the R peak.",
}


@dataclass(frozen=True)
class PredictOptions:
    capture: Path
    options: RadarOptions
    method: str
    out: Path
    data: Path | None = None
    profile: Profile = "quick"
    seed: int = 0


@dataclass
class Prediction:
    """What was done, as it is printed and as `prediction.json` keeps it."""

    capture: str
    method: str
    training: str = "Not trained here: it works as it is."
    files: list[str] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)
    """These two give the reason for each output."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    format_version: int = FORMAT_VERSION


def predict(request: PredictOptions) -> Prediction:
    cls = find_method(request.method)
    tasks = _tasks_of(cls)
    folder = OutputFolder(request.out, "predict")
    folder.require_free([FIGURE, RECORD, *(f"{name}.csv" for name in tasks)])
    result = Prediction(str(request.capture), cls.name)
    with collected() as messages, tempfile.TemporaryDirectory() as scratch:
        capture = open_capture(request.capture, request.options)
        radar, found = capture.radar, vitals(capture.radar)
        for message in capture_warnings(capture, found):
            warn(request.capture, message)
        method = cls.create(request.profile, request.seed)
        with progress_bar(cls.name):
            _train(method, radar, list(tasks), request, result)
            outputs = _outputs(method, radar, tasks, result)
        if not outputs and not result.failed:
            reasons = "; ".join(dict.fromkeys(result.skipped.values()))
            remedy = "Choose another method: `list` shows them"
            raise refusal(request.capture, f"{cls.name} cannot work on it: it {reasons}", remedy)
        for name, value in outputs.items():
            tasks[name].write(value, Path(scratch, f"{name}.csv"))
        unreadable = _extras(method, radar, outputs, Path(scratch), result)
        files = {path.name: path.read_bytes() for path in sorted(Path(scratch).iterdir())}
    title = f"{cls.name} on {request.capture.absolute().name}"
    title += "\nThe ECG is an estimate, and not for diagnosis" * ("ecg" in outputs)
    files[FIGURE] = prediction_figure(title, radar, found.displacement_m, outputs, unreadable)
    result.files, result.warnings = [*files, RECORD], messages
    result.notes += [*_summary(outputs), *(CAVEATS[name] for name in CAVEATS if name in outputs)]
    folder.write(files | {RECORD: json.dumps(asdict(result), indent=1).encode()})
    return result


def _tasks_of(cls: type[Method]) -> dict[str, Task[Any]]:
    """By output, the tasks in which the method is given the radar alone."""
    tasks: dict[str, Task[Any]] = {
        task.output: task
        for task in find_tasks().values()
        if task.output in REFERENCE_NAMES and hasattr(cls, task.output)
    }
    if cls.kind == "oracle" or not tasks:
        needed = "the truth" if cls.kind == "oracle" else "more than a radar"
        raise InputError(
            f"{cls.name} must be given {needed}, so it cannot predict from a capture.\n"
            "  Choose a method with beats, scg, ecg or fiducials: `list` shows them."
        )
    return tasks


def _train(
    method: Method, radar: Radar, outputs: list[str], request: PredictOptions, result: Prediction
) -> None:
    """Fit the method if that is needed or asked for, and note the outputs that cannot be had."""
    cls, facts = type(method), [RadarFacts.of(radar)]
    needs = {name: needs_of(cls, name) for name in outputs}
    possible = [name for name in outputs if not unmet(needs[name], facts, REFERENCE_NAMES)]
    training_set = None
    if possible and request.data and cls.fit is not Method.fit:
        training_set = fitting.folder_training_set(request.data, request.profile, request.capture)
    elif any(needs[name].training for name in possible):
        training_set = fitting.simulated_training_set(radar, request.profile)
    facts += (
        [RadarFacts.of(recording.radar) for recording in training_set.recordings]
        if training_set
        else []
    )
    for name in outputs:
        if reason := unmet(
            needs[name], facts, training_set.references if training_set else REFERENCE_NAMES
        ):
            result.skipped[name] = reason
    if training_set and (remaining := [name for name in outputs if name not in result.skipped]):
        result.training = f"Trained at the {request.profile} profile on {training_set.source}."
        with _noting(result, *remaining):
            fitting.fit(method, training_set)
    if cls.outside_data:
        result.training += f" Outside data: {cls.outside_data}"
    if cls.kind == "control":
        result.notes.append(f"{cls.name} is a control: it ignores the radar.")


def _outputs(
    method: Method, radar: Radar, tasks: dict[str, Task[Any]], result: Prediction
) -> dict[str, Any]:
    outputs = {}
    for name, task in tasks.items():
        if name not in result.skipped | result.failed:
            with _noting(result, name):
                outputs[name] = task.accept(as_data(getattr(method, name)(radar)), radar.rate_hz)
    return outputs


def _extras(
    method: Any, radar: Radar, outputs: dict[str, Any], folder: Path, result: Prediction
) -> FloatArray:
    """Write what the method says of its own certainty, and return the stretches it cannot read."""
    if "beats" in outputs and hasattr(method, "beat_confidence"):
        with _noting(result, "confidence"):
            rows = np.column_stack([outputs["beats"], method.beat_confidence(radar)])
            rows = rows[rows[:, 0].argsort()]
            write_columns(folder / "beats.csv", ["time_s", "confidence"], list(rows.T))
    stretches_s = np.empty((0, 2))
    if outputs and hasattr(method, "unreadable"):
        with _noting(result, "unreadable"):
            stretches_s = np.asarray(method.unreadable(radar), float).reshape(-1, 2)
            write_columns(folder / "unreadable.csv", ["start_s", "end_s"], list(stretches_s.T))
            total = f"{np.diff(stretches_s).sum():.1f} of {radar.duration_s:.1f} s"
            result.notes.append(f"The method finds {total} unreadable.")
    return stretches_s


@contextmanager
def _noting(result: Prediction, *outputs: str) -> Iterator[None]:
    """A method's fault costs these outputs, and not its others."""
    try:
        yield
    except Unsupported as reason:
        result.skipped |= dict.fromkeys(outputs, f"declined: {reason}")
    except Exception as error:
        result.failed |= dict.fromkeys(outputs, f"{type(error).__name__}: {error}"[:300])


def _summary(outputs: dict[str, Any]) -> Iterator[str]:
    if "beats" in outputs:
        intervals_s = np.diff(np.unique(outputs["beats"]))
        rate = (
            f", at a median {60 / np.median(intervals_s):.0f} a minute" if len(intervals_s) else ""
        )
        yield f"{len(outputs['beats'])} beats{rate}."
