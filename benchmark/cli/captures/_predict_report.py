"""What `predict` prints about one capture, and about many."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import typer

from benchmark.cli._options import SOME_METHOD_FAILED
from benchmark.errors import InputError

if TYPE_CHECKING:
    from benchmark.captures.batch.run import Outcome
    from benchmark.captures.prediction import Prediction


def print_one(done: "Prediction", out: Path) -> None:
    from benchmark.captures.prediction import UNTRAINED

    for message in done.warnings:
        typer.echo(f"warning: {message}", err=True)
    print(done.verdict, "", *done.notes, sep="\n")
    for output, reason in done.skipped.items():
        print(f"No {output}: it {reason}.")
    if not done.training.startswith(UNTRAINED):
        print(done.training)
    print(f"\nWritten to {out}: {', '.join(done.files)}")
    for output, reason in done.failed.items():
        typer.echo(f"failed: {done.method}: {output}: {reason}", err=True)
    if done.failed:
        raise typer.Exit(SOME_METHOD_FAILED)


def print_outcome(outcome: "Outcome", done: int, total: int) -> None:
    print(f"[{done}/{total}] {outcome.status}: {outcome.capture}: {outcome.message}", flush=True)


def print_totals(outcomes: list["Outcome"], summary: Path) -> None:
    counts = Counter(outcome.status for outcome in outcomes)
    warned = sum(bool(outcome.record and outcome.record.warnings) for outcome in outcomes)
    print(
        f"\n{counts['ok']} ok ({warned} with warnings), {counts['failed']} failed and "
        f"{counts['skipped']} skipped. The figures and warnings are in {summary}.\n"
        "Neither a pause nor an unreadable stretch is a diagnosis."
    )
    for outcome in outcomes:
        if outcome.status == "failed":
            typer.echo(f"failed: {outcome.capture}: {outcome.message}", err=True)
    if counts["failed"]:
        raise typer.Exit(SOME_METHOD_FAILED)
    if not counts["ok"]:
        raise InputError("none of the files is a radar capture.\n  `inspect FILE` says why.")
