"""The options and the printing of `predict --live`."""

import os
import sys
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from benchmark.errors import InputError

if TYPE_CHECKING:
    from benchmark.formats.radars.capture import RadarOptions

INTERRUPTED = 130

Live = Annotated[
    bool,
    typer.Option(
        "--live",
        help="Follow FILE as it grows, or standard input for -, and print each beat as JSON.",
    ),
]
Latency = Annotated[
    float, typer.Option(help="With --live: each beat is given within this many seconds.")
]
Wait = Annotated[
    float,
    typer.Option(min=0, help="With --live: stop when FILE has not grown for so long. inf: never."),
]


def follow(
    files: list[Path],
    given: "RadarOptions",
    method: str,
    model: Path | None,
    latency_s: float,
    wait_s: float,
    offline: dict[str, object],
) -> None:
    """Print the beats alone on standard output. `offline` holds the options that cannot apply."""
    from benchmark.api.live import stream
    from benchmark.captures.live.monitor import Monitor
    from benchmark.runner.fitted.model import read_model

    if len(files) != 1:
        raise InputError("--live follows one input.\n  Start one command for each radar.")
    if refused := " or ".join(name for name, value in offline.items() if value):
        raise InputError(
            f"--live cannot be combined with {refused}. It trains nothing, and prints only beats."
            "\n  To use a method that you trained, "
            "save it with `precordia run --save-models`, and give it with --model."
        )
    beats, show = sys.stdout, partial(typer.echo, err=True)
    with redirect_stdout(sys.stderr):
        chosen = read_model(model, method or None) if model else method or "precordia-net"
        monitor = Monitor(files[0], partial(stream, chosen, latency_s), show)
        try:
            for line in monitor.lines(given, wait_s):
                print(line, file=beats, flush=True)
        except KeyboardInterrupt:
            show(f"Stopped by Ctrl-C. {monitor.summary()}")
            raise typer.Exit(INTERRUPTED) from None
        except BrokenPipeError:
            # Python flushes standard output once more when it exits.
            os.dup2(os.open(os.devnull, os.O_WRONLY), beats.fileno())
            show(f"Stopped, because standard output was closed. {monitor.summary()}")
        else:
            show(f"The input has ended. {monitor.summary()}")
