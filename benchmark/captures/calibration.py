"""For `predict --calibrate`: the stretch that a reference covers, and what was learned on it."""

import math
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.captures.blocks import Block
from benchmark.captures.opening import listed_row
from benchmark.captures.reference_check import CONFIDENT, check_reference
from benchmark.datasets.cutting import cut
from benchmark.errors import InputError
from benchmark.formats.limits import ARRAY_BYTES, check_file
from benchmark.formats.manifests.manifest import Row
from benchmark.formats.manifests.references import read_ecg_or_beats, recording_of
from benchmark.formats.notices import collected, refusal, warn
from benchmark.formats.radars.capture import Capture
from benchmark.formats.reference_signals.leads import Choice
from benchmark.method import Method
from benchmark.recording import REFERENCE_NAMES, Recording, Waveform
from benchmark.task import Case, Task

SHORTEST_S, LONGEST_S = 10.0, 600.0


def reference_stretch(
    path: Path, capture: Capture, reference: Path, offset_s: float | str | None
) -> tuple[Recording, tuple[float, float]]:
    """The stretch of the capture that its reference covers, and its start and end."""
    check_file(reference, ARRAY_BYTES)
    with collected() as messages:
        whole = recording_of(_row(path, reference, offset_s), capture)
    if not any(name in REFERENCE_NAMES for name in whole.references.present):
        raise InputError("\n".join([*messages, "  So there is nothing to calibrate on."]))
    for message in messages:
        warn(reference, message.removeprefix(f"{reference}: "))
    times_s = np.concatenate([np.empty(0), *_measured_times(whole)])
    start_s = max(0.0, times_s.min(initial=np.inf))
    end_s = min(times_s.max(initial=0.0), capture.radar.duration_s)
    if end_s - start_s < SHORTEST_S:
        cause = f"it covers {max(0.0, end_s - start_s):.1f} s of the capture, and calibration "
        remedy = "Record a longer reference, or set --offset-s if the clocks differ"
        raise refusal(reference, f"{cause}needs {SHORTEST_S:g} s", remedy)
    if end_s - start_s > LONGEST_S:
        warn(reference, f"only its first {LONGEST_S:g} s are calibrated on")
    span_s = float(math.floor(start_s)), float(math.floor(min(end_s, start_s + LONGEST_S)) + 1)
    span_s = span_s[0], min(span_s[1], capture.radar.duration_s)
    return cut(whole, *span_s), span_s


def require_fit(reference: Path, person: Recording, uncalibrated: Block) -> None:
    """Refuse a reference that the radar contradicts, and warn of one that it cannot confirm."""
    if person.beats is None:
        return
    confident = np.empty(0)
    if uncalibrated.confidence is not None:
        confident = uncalibrated.outputs["beats"][uncalibrated.confidence >= CONFIDENT]
    fault, confirmed = check_reference(person.radar, person.beats, confident)
    advice = "Check that it is this person's, and set --offset-s (or auto) if the clocks differ"
    if fault:
        cause = f"it does not fit this capture, so it cannot be calibrated on: {fault}"
        raise refusal(reference, cause, f"{advice}. --trust-reference skips this check")
    if not confirmed:
        warn(reference, f"the radar cannot confirm that it belongs to this capture. {advice}")


def delays_s(
    tasks: Mapping[str, Task[Any]], outputs: Mapping[str, Any], person: Recording
) -> dict[str, float]:
    """Seconds by which each output lags its reference, for the outputs that have one."""
    found = {}
    for name, output in outputs.items():
        task, truth = tasks[name], person.references
        if task.has_reference(truth.present):
            trials = task.trials(truth, np.random.default_rng(0))
            if cases := [Case(output, trial.reference) for trial in trials]:
                found[name] = task.estimate_delay_s(cases)
    return found


def notes(method: Method, person: Recording, span_s: tuple[float, float]) -> Iterator[str]:
    yield (
        f"Calibrated on {span_s[0]:g} to {span_s[1]:.4g} s. Leave that stretch out when you "
        "compare the results with the reference."
    )
    if type(method).calibrate is Method.calibrate:
        yield f"{method.name} has no calibration of its own, so only its delay was fitted."
    elif any(getattr(person, name) and getattr(method, name, None) for name in ("ecg", "scg")):
        yield (
            "The waveform's shape is remembered from calibration, so a later change of shape may "
            "not appear in the output."
        )
    reports = vars(method).pop("_reports", [])
    yield from dict.fromkeys(text for name, text in reports if name == "calibration")


def _row(path: Path, reference: Path, offset_s: float | str | None) -> Row:
    """A manifest row for the capture. It keeps the listed settings if they name this reference."""
    _, row = listed_row(path) or (None, Row("", 0, {}, {}))
    named: list[str] = [
        n for n, file in row.files.items() if n in REFERENCE_NAMES and file.samefile(reference)
    ]
    settings = {key: value for key, value in row.settings.items() if named}
    if offset_s is not None:
        settings["offset_s"] = _offset(offset_s)
    files = dict.fromkeys(named or [_column_of(reference)], reference)
    return Row(row.subject or path.stem, row.line, {"radar": path, **files}, settings)


def _offset(given: float | str) -> float | str:
    if str(given).lower() == "auto":
        return "auto"
    try:
        if math.isfinite(float(given)):
            return float(given)
    except ValueError:
        pass
    raise InputError(f"--offset-s is {given!r}, but must be a number of seconds or auto")


def _column_of(reference: Path) -> str:
    # Its warnings come when it is read as a part of the recording.
    with collected():
        return read_ecg_or_beats(reference, Choice()).column


def _measured_times(recording: Recording) -> Iterator[np.ndarray]:
    for each in recording.series(means=False):
        yield each.times_s[np.isfinite(each.main_lead)] if isinstance(each, Waveform) else each
