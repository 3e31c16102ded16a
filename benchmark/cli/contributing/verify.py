from pathlib import Path
from typing import Annotated

import typer

from benchmark.cli import _options as options


def command(
    entries: Annotated[list[Path], typer.Argument(metavar="ENTRY...", help="Entries' JSON files.")],
    method: Annotated[
        str | None, typer.Option(help="The method's .py file, if it is not installed.")
    ] = None,
    data: Annotated[
        Path | None, typer.Option(help="The --data folder that it was made on.")
    ] = None,
    tolerance: Annotated[
        float, typer.Option(min=0, help="Relative. Training needs more on another processor.")
    ] = 1e-4,
    jobs: options.Jobs = None,
) -> None:
    """Run an entry's method again, or else re-score its saved predictions, and compare."""
    from benchmark.publishing.verify import verify

    done = {"rerun": "ran the method again", "rescored": "re-scored its saved predictions"}
    failed = False
    for path in entries:
        verdict = verify(path, method, data, tolerance, jobs)
        print(f"{'FAILED' if verdict.differences else 'verified'}: {path} ({done[verdict.how]})")
        for line in [*verdict.differences, *verdict.notes]:
            print(f"  {line}")
        failed |= bool(verdict.differences)
    if failed:
        raise typer.Exit(options.SOME_METHOD_FAILED)
