"""Runs `predict` on each capture in a process of its own, and writes `summary.csv`."""

import threading
import warnings
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import suppress
from dataclasses import astuple, dataclass, fields, replace
from pathlib import Path
from typing import Any, Literal

from benchmark.captures.batch.search import SUMMARY, find_captures, folder_names
from benchmark.captures.opening import open_capture
from benchmark.captures.prediction import Prediction, PredictOptions, predict, prepare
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
    """What became of one capture. A file is skipped if it turns out to be a reference or a note."""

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
    report: Callable[[Outcome], None] = lambda _: None,
) -> list[Outcome]:
    """Apply `request` to every capture in `paths`. `report` is called as each one ends."""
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
    supervisor = Supervisor(stop=threading.Event())
    with Display() as display, ThreadPoolExecutor(jobs or default_jobs()) as pool:
        try:
            futures = [pool.submit(_supervised, supervisor, each) for each in requests]
            with display.counter("captures", len(futures)) as advance:
                for future in as_completed(futures):
                    report(future.result())
                    advance()
        finally:
            supervisor.stop.set()
            pool.shutdown(cancel_futures=True)
    outcomes = [future.result() for future in futures]
    folder.write({SUMMARY: _summary_csv(outcomes).encode(errors="backslashreplace")})
    return outcomes


def predict_one(request: PredictOptions, send: Send) -> None:
    """Runs in a supervised process, so that not even a crash stops the other captures."""
    assert request.out
    path = request.capture
    try:
        with warnings.catch_warnings(record=True) as raised:
            record = predict(request)
    except InputError as error:
        kind = _other_kind(request)
        cause = " ".join(str(error).removeprefix(f"{path}: ").split())
        outcome = Outcome(path, "failed", cause)
        if kind:
            outcome = Outcome(path, "skipped", f"It seems to be {kind}. As a capture: {cause}")
    except Exception as error:
        outcome = Outcome(path, "failed", f"{type(error).__name__}: {error}")
    else:
        record.warnings += [str(w.message) for w in raised if issubclass(w.category, UserWarning)]
        faults = "; ".join(f"{output}: {reason}" for output, reason in record.failed.items())
        status: Literal["ok", "failed"] = "failed" if faults else "ok"
        outcome = Outcome(path, status, faults or record.verdict, request.out.name, record)
    send("outcome", outcome)


def _supervised(supervisor: Supervisor, request: PredictOptions) -> Outcome:
    received: dict[str, Any] = {}
    ending = supervisor.run(predict_one, request, received.__setitem__, LIBRARIES)
    died = Outcome(request.capture, "failed", f"its process {ending.fault}")
    return received.get("outcome", died)


def _other_kind(request: PredictOptions) -> str:
    """What a file is, if it is no capture and no fault either."""
    path = request.capture
    with collected():
        with suppress(InputError):
            open_capture(path, request.options)
            return ""
        text = head(path) if path.suffix.lower() in (".txt", ".log") else b""
        if sum(map(text.count, b"0123456789")) < len(text) / 10:
            return "a note"
        readers: dict[str, Callable[[], object]] = {
            "an ECG or a list of beats": lambda: read_ecg_or_beats(path, Choice()),
            "an SCG": lambda: plain_tables.read_waveform(path, "scg"),
            "a table of valve timings": lambda: plain_tables.read_fiducials(path),
        }
        for kind, read in readers.items():
            with suppress(InputError):
                read()
                return kind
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
