"""Runs `predict` on each capture in a process of its own, and writes `summary.csv`."""

import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path
from typing import Any, Literal

from benchmark.captures.batch.search import SUMMARY, find_captures, folder_names
from benchmark.captures.opening import listed_row, open_capture
from benchmark.captures.prediction import Prediction, PredictOptions, predict, prepare
from benchmark.captures.reference_check import FEWEST_BEATS
from benchmark.captures.signs.verdict import Summary
from benchmark.errors import InputError
from benchmark.formats.manifests.references import read_ecg_or_beats
from benchmark.formats.notices import collected
from benchmark.formats.radars.signatures import head
from benchmark.formats.reference_signals import plain_tables
from benchmark.formats.reference_signals.leads import Choice
from benchmark.runner.execution.display import Display
from benchmark.runner.planning.plan import default_jobs
from benchmark.runner.processes.child import Send
from benchmark.runner.processes.preload import NUMERICAL
from benchmark.runner.processes.supervisor import Supervisor
from benchmark.system.output_folder import OutputFolder
from leaderboard.reports.export import csv_text

LIBRARIES = (*NUMERICAL, "torch", "pandas", "matplotlib.figure", "wfdb")
"""Imported once, and not again for each capture."""


@dataclass(frozen=True)
class Outcome:
    """What became of one capture. Only a reference or a note found in a folder is skipped."""

    capture: Path
    status: Literal["ok", "failed", "skipped"]
    message: str
    """The verdict, or the reason why it failed or was skipped."""
    folder: str = ""
    record: Prediction | None = None


def predict_many(
    paths: Sequence[Path],
    request: PredictOptions,
    jobs: int | None = None,
    report: Callable[[Outcome, int, int], None] = lambda *_: None,
) -> list[Outcome]:
    """Apply `request` to every capture in `paths`.

    As each one ends, `report` gets its outcome, the number that have ended, and the total.
    """
    assert request.out
    if request.calibrate:
        raise InputError("a reference belongs to one capture.\n  With --calibrate, name one file.")
    prepare(request)
    captures = find_captures(paths, request.options)
    folder = OutputFolder(request.out, "predict")
    folder.reserve([SUMMARY])
    requests = [
        replace(request, capture=capture, out=request.out / name)
        for capture, name in zip(captures, folder_names(captures), strict=True)
    ]
    supervisor = Supervisor()
    with Display() as display, ThreadPoolExecutor(jobs or default_jobs()) as pool:
        try:
            futures = [
                pool.submit(_supervised, supervisor, each, each.capture in paths)
                for each in requests
            ]
            with display.counter("captures", len(futures)) as advance:
                for done, future in enumerate(as_completed(futures), 1):
                    report(future.result(), done, len(futures))
                    advance()
        finally:
            supervisor.stop.set()
            pool.shutdown(cancel_futures=True)
    outcomes = [future.result() for future in futures]
    folder.write({SUMMARY: _summary_csv(outcomes).encode(errors="backslashreplace")})
    return outcomes


def predict_one(job: tuple[PredictOptions, bool], send: Send) -> None:
    """Runs in a supervised process, so that not even a crash stops the other captures."""
    request, was_named = job
    assert request.out
    path = request.capture
    try:
        with warnings.catch_warnings(record=True) as raised:
            record = predict(request)
    except InputError as error:
        cause = " ".join(str(error).removeprefix(f"{path}: ").split())
        outcome = Outcome(path, "failed", cause)
        if not was_named and (kind := _other_kind(request)):
            outcome = Outcome(path, "skipped", f"It seems to be {kind}. As a capture: {cause}")
    except Exception as error:
        outcome = Outcome(path, "failed", f"{type(error).__name__}: {error}")
    else:
        record.warnings += [str(w.message) for w in raised if issubclass(w.category, UserWarning)]
        faults = "; ".join(f"{output}: {reason}" for output, reason in record.failed.items())
        status: Literal["ok", "failed"] = "failed" if faults else "ok"
        outcome = Outcome(path, status, faults or record.verdict, request.out.name, record)
    send("outcome", outcome)


def _supervised(supervisor: Supervisor, request: PredictOptions, was_named: bool) -> Outcome:
    received: dict[str, Any] = {}
    ending = supervisor.run(predict_one, (request, was_named), received.__setitem__, LIBRARIES)
    died = Outcome(request.capture, "failed", f"its process {ending.fault}")
    return received.get("outcome", died)


def _other_kind(request: PredictOptions) -> str:
    """What a refused file is, if it was never meant to be a capture."""
    path = request.capture
    with collected():
        if listed_row(path):
            return ""
        with suppress(InputError):
            open_capture(path, request.options)
            return ""
        text = head(path) if path.suffix.lower() in (".txt", ".log") else b""
        if sum(map(text.count, b"0123456789")) < len(text) / 10:
            return "a note"
        with suppress(InputError):
            # The column of times in a damaged capture also reads as beats, but at no heart's pace.
            beats = read_ecg_or_beats(path, Choice()).times_s
            if len(beats) >= FEWEST_BEATS and not plain_tables.implausible_gap_s(beats):
                return "an ECG or a list of beats"
        with suppress(InputError):
            if "scg" in path.name.lower() and plain_tables.read_waveform(path, "scg"):
                return "an SCG"
    return ""


def _summary_csv(outcomes: Sequence[Outcome]) -> str:
    """A folder's name ends in a slash, so that a spreadsheet does not read 007 as a number."""
    figures = [field.name for field in fields(Summary)]
    rows: list[list[Any]] = [["capture", "status", "folder", *figures, "message", "warnings"]]
    for each in outcomes:
        summary = each.record and each.record.summary
        warned = each.record.warnings if each.record else []
        rows.append(
            [
                str(each.capture) + "/" * bool(each.record and each.capture.is_dir()),
                each.status,
                each.folder and f"{each.folder}/",
                *(astuple(summary) if summary else [None] * len(figures)),
                each.message,
                " | ".join(text.removeprefix(f"{each.capture}: ") for text in warned),
            ]
        )
    return csv_text(rows)
