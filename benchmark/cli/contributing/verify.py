from pathlib import Path
from typing import Annotated

import typer

from benchmark.cli import _options as options

DONE = {
    "rerun": "ran the method again",
    "retrained": "ran the method again, training it anew",
    "rescored": "re-scored its saved predictions",
}


def command(
    entries: Annotated[list[Path], typer.Argument(metavar="ENTRY...", help="Entries' JSON files.")],
    method: Annotated[
        str | None, typer.Option(help="The method's .py file, if it is not installed.")
    ] = None,
    data: Annotated[
        Path | None, typer.Option(help="The --data folder on which the entry was scored.")
    ] = None,
    tolerance: Annotated[
        float,
        typer.Option(
            min=0,
            help="The relative tolerance of each score. Below the default, differences between "
            "processors also fail.",
        ),
    ] = 1e-4,
    jobs: options.Jobs = None,
    train_data: Annotated[
        list[Path] | None,
        typer.Option(help="A --train-data folder of the entry's run. May be repeated."),
    ] = None,
    device: Annotated[
        str, typer.Option(help="Where networks run: cpu, cuda, mps or auto.")
    ] = "cpu",
) -> None:
    """Re-score an entry's saved predictions, run its method again, and compare."""
    from benchmark.publishing.verify import verifier

    failed = False
    with verifier(method, data, tolerance, jobs, train_data, device) as session:
        for path in entries:
            verdict = session.verify(path)
            word = "FAILED" if verdict.differences else "verified"
            print(f"{word}: {path} ({DONE[verdict.how]})")
            for line in [*verdict.differences, *verdict.notes]:
                print(f"  {line}")
            failed |= bool(verdict.differences)
    if failed:
        raise typer.Exit(options.SOME_METHOD_FAILED)
