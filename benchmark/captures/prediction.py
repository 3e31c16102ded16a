"""Turns one capture into vital signs, and into whatever else a method offers.

The command `predict` and the function `precordia.predict` both call `analyse`.
"""

import json
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field
from functools import partial
from pathlib import Path
from typing import TypeAlias

import numpy as np
from matplotlib.figure import Figure

from benchmark.captures import calibration
from benchmark.captures.blocks import in_blocks
from benchmark.captures.figures import draw_prediction, png
from benchmark.captures.inspection import SCG_RATE_HZ, signal_warnings
from benchmark.captures.method_run import MethodRun, tasks_of
from benchmark.captures.opening import open_capture, progress_bar
from benchmark.captures.output_choice import BREATHING, FIGURE, OUTPUTS, SIGNALS, chosen_outputs
from benchmark.captures.output_tables import RATE, OutputTables
from benchmark.captures.signs import exports
from benchmark.captures.signs.breathing import breathing_rates
from benchmark.captures.signs.tables import FILES, VitalSigns, vital_signs, write_table
from benchmark.captures.signs.verdict import Summary, findings, verdict
from benchmark.captures.vitals import vitals
from benchmark.dsp import hrv
from benchmark.errors import InputError
from benchmark.formats.limits import TABLE_BYTES
from benchmark.formats.notices import collected, refusal, warn
from benchmark.formats.radars.capture import Capture, RadarOptions
from benchmark.method import Method
from benchmark.plugins.discovery import find_method
from benchmark.profiles import Profile
from benchmark.radar import Radar
from benchmark.recording import REFERENCE_NAMES
from benchmark.runner.fitted.model import FittedModel, read_model
from benchmark.system.devices import on_device, resolve_device
from benchmark.system.files import scratch_folder
from benchmark.system.output_folder import OutputFolder

FORMAT_VERSION = 3
"""2 added `heart_rate_bpm` and `calibrated_s` to the record, and 3 `verdict` and `summary`."""
DEFAULT_METHOD = "precordia-net"
RECORD, UNREADABLE = "prediction.json", "unreadable.csv"
CAVEATS = {
    "ecg": "The ECG is an estimate from chest motion, not a measurement. It is not for diagnosis.",
    "beats": "Each beat marks the same point of the heart's cycle, which need not be the R peak.",
}
UNTRAINED = "Not trained here: it works as it is."
SHORTEST_HRV_WINDOW_S = 10.0
LARGE_BYTES = 100_000_000
"""A note says how to avoid files that together are larger than this."""

Given: TypeAlias = type[Method] | Method | FittedModel | None
"""A method from Python, in place of its name. Only a class is trained here."""


@dataclass(frozen=True)
class PredictOptions:
    capture: Path
    options: RadarOptions
    method: str
    out: Path | None
    """The folder for the files. With None, nothing is written."""
    data: Path | None = None
    profile: Profile = "quick"
    seed: int = 0
    calibrate: Path | None = None
    """A reference of this person, on whose stretch of the capture the method is calibrated."""
    offset_s: float | str | None = None
    """The calibration reference's time at the first frame, as in a manifest."""
    device: str = "cpu"
    model: Path | None = None
    """A saved model, which takes the place of training. `method` may then be empty."""
    trust_reference: bool = False
    """Whether to calibrate without checking that the reference fits the radar."""
    outputs: tuple[str, ...] = ("all",)
    hrv_window_s: float = hrv.WINDOW_S


@dataclass
class Prediction:
    """What was done, as it is printed and as `prediction.json` keeps it."""

    capture: str
    method: str
    training: str = UNTRAINED
    files: list[str] = field(default_factory=list)
    skipped: dict[str, str] = field(default_factory=dict)
    failed: dict[str, str] = field(default_factory=dict)
    """`skipped` and `failed` give the reason for each output that is missing."""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    format_version: int = FORMAT_VERSION
    heart_rate_bpm: float | None = None
    calibrated_s: tuple[float, float] | None = None
    """The stretch that it was calibrated on, where its outputs are no test."""
    verdict: str = ""
    summary: Summary | None = None


@dataclass(frozen=True)
class Analysis:
    record: Prediction
    signs: VitalSigns
    draw: Callable[[], Figure]


def predict(request: PredictOptions) -> Prediction:
    with scratch_folder() as scratch:
        return analyse(request, scratch).record


def prepare(request: PredictOptions, given: Given = None) -> tuple[MethodRun, FittedModel | None]:
    """Check all that does not depend on the capture. Returns the method, and its saved model."""
    if request.model and request.data:
        raise InputError("a saved model is trained already.\n  Give --model or --data.")
    if not SHORTEST_HRV_WINDOW_S <= request.hrv_window_s < np.inf:
        cause = f"the HRV window is {request.hrv_window_s:g} s"
        raise InputError(f"{cause}.\n  Give {SHORTEST_HRV_WINDOW_S:g} s or more.")
    resolve_device(request.device)
    unwanted = SIGNALS.keys() - chosen_outputs(request.outputs)
    if request.model:
        given = read_model(request.model, request.method or None)
    given = given or find_method(request.method or DEFAULT_METHOD)
    if isinstance(given, type):
        given = given.create(request.profile, request.seed)
    method, saved = (given.method, given) if isinstance(given, FittedModel) else (given, None)
    offered = {name: t for name, t in tasks_of(type(method)).items() if getattr(method, name, None)}
    if not (wanted := {name: task for name, task in offered.items() if name not in unwanted}):
        cause = f"{method.name} gives only {', '.join(offered)}"
        raise InputError(f"{cause}.\n  Add that to the outputs, or choose another method.")
    return MethodRun(method, wanted), saved


def analyse(
    request: PredictOptions,
    scratch: Path,
    radar: Radar | None = None,
    given: Given = None,
) -> Analysis:
    """Run the method, leave its tables in `scratch`, and write the chosen files to `request.out`.

    `radar` takes the place of the request's file, and `given` the place of its method.
    """
    run, saved = prepare(request, given)
    method, path, chosen = run.method, request.capture, chosen_outputs(request.outputs)
    names = [*(name for output in chosen for name in OUTPUTS[output]), UNREADABLE]
    if folder := request.out and OutputFolder(request.out, "predict"):
        unoffered = {f"{name}.csv" for name in SIGNALS if name not in run.tasks}
        folder.reserve([name for name in (*names, RECORD) if name not in unoffered])
    result = Prediction(str(path), method.name)
    with collected() as result.warnings:
        capture = Capture(radar, "Radar") if radar else open_capture(path, request.options)
        radar, found = capture.radar, vitals(capture.radar)
        for message in signal_warnings(capture, found):
            warn(path, message)
        tables = OutputTables(tasks_of(type(method)), scratch, radar.duration_s / 2)
        with progress_bar(method.name), on_device(resolve_device(request.device)):
            _fit(run, capture, request, saved or given, result)
            for block in in_blocks(radar, run.block):
                tables.add(block)
    if run.skipped.keys() >= run.tasks.keys():
        reasons = "; ".join(dict.fromkeys(run.skipped.values()))
        remedy = "Choose another method: `list` shows them"
        raise refusal(path, f"{method.name} cannot work on this capture: it {reasons}", remedy)
    signs = _finish(run, tables, radar, request, result)
    title = f"{method.name} on {path.absolute().name}"
    shown = (tables.shown, tables.unreadable_s, result.calibrated_s, signs)
    draw = partial(draw_prediction, title, radar, found.displacement_m, *shown)
    if folder:
        _write_signs(signs, scratch, chosen, has_beats="beats" in run.remaining)
        if FIGURE in names:
            (scratch / FIGURE).write_bytes(png(draw()))
        files = {name: scratch / name for name in names if (scratch / name).exists()}
        result.files = [*files, RECORD]
        result.notes += _size_notes(files)
        folder.write({**files, RECORD: json.dumps(asdict(result), indent=1).encode()})
    return Analysis(result, signs, draw)


def _fit(
    run: MethodRun,
    capture: Capture,
    request: PredictOptions,
    given: Given,
    result: Prediction,
) -> None:
    """Train and calibrate the method, as far as that is needed or asked for."""
    reference, radar = request.calibrate, capture.radar
    stretch = reference and calibration.reference_stretch(
        request.capture, capture, reference, request.offset_s
    )
    provenance = given.provenance if isinstance(given, FittedModel) else None
    run.skip_unmet([radar], provenance.references if provenance else REFERENCE_NAMES)
    if provenance:
        result.training = f"{provenance}." + f" The model is {request.model}." * bool(request.model)
    elif not isinstance(given, Method):
        result.training = run.train(radar, request.data, request.capture) or UNTRAINED
    if run.method.outside_data:
        result.training += f" Outside data: {run.method.outside_data}"
    if reference and stretch:
        person, result.calibrated_s = stretch
        if not request.trust_reference:
            run.check_reference(reference, person)
        run.calibrate(person)
        result.notes += calibration.notes(run.method, *stretch)


def _finish(
    run: MethodRun, tables: OutputTables, radar: Radar, request: PredictOptions, result: Prediction
) -> VitalSigns:
    """Close the method's tables, derive the vital signs, and put the findings into `result`."""
    dropped, chosen = set(run.skipped | run.failed), chosen_outputs(request.outputs)
    rates_itself = bool(getattr(run.method, "unreadable", None)) and "unreadable" not in dropped
    written = {path.stem for path in tables.finish(dropped, rates_itself).values()}
    has_beats = "beats" in written
    signs = vital_signs(
        radar.duration_s,
        tables.beats if has_beats else np.empty(0),
        tables.unreadable_s,
        tables.confidence if has_beats else None,
        breathing_rates(radar) if "breathing" in chosen else None,
        request.hrv_window_s,
    )
    result.skipped, result.failed = run.skipped, run.failed
    if "all" not in request.outputs:
        lacking = [name for name in chosen if name in SIGNALS and name not in run.tasks]
        result.skipped |= dict.fromkeys(lacking, "does not offer this output")
    result.heart_rate_bpm = tables.heart_rate_bpm if RATE in written else None
    result.summary = Summary.of(signs, result.heart_rate_bpm, has_beats, rates_itself)
    has_failed = "beats" in run.failed or not run.remaining
    result.verdict = verdict(run.method, signs, result.summary, has_failed)
    result.notes[:0] = findings(signs, result.summary)
    result.notes += _caveats(written if len(signs.beats) else written - {"beats"}, radar)
    return signs


def _write_signs(signs: VitalSigns, scratch: Path, chosen: list[str], has_beats: bool) -> None:
    write_table(signs.breathing, scratch / BREATHING)
    for table, name in FILES.items() if has_beats else ():
        write_table(getattr(signs, table), scratch / name)
    for output, write in (("kubios", exports.write_kubios), ("wfdb", exports.write_wfdb)):
        if output in chosen:
            write(signs, scratch)


def _caveats(written: set[str], radar: Radar) -> Iterator[str]:
    yield from (CAVEATS[name] for name in sorted(written & CAVEATS.keys()))
    if "scg" in written and radar.rate_hz < SCG_RATE_HZ:
        yield (
            f"This radar records motion up to {radar.rate_hz / 2:.3g} Hz, so any faster detail "
            "in the SCG was not measured."
        )


def _size_notes(files: dict[str, Path]) -> Iterator[str]:
    sizes = {name: path.stat().st_size for name, path in files.items()}
    if (total := sum(sizes.values())) > LARGE_BYTES:
        yield f"The files take {total / 1e6:,.0f} MB. `--outputs vitals` leaves out the waveforms."
    for name in (name for name, size in sizes.items() if size > TABLE_BYTES):
        yield f"{name} is too large for Precordia to read back. Split the capture if you need that."
