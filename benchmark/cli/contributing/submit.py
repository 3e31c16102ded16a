from pathlib import Path
from typing import Annotated

import typer

from benchmark.cli import _options as options


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The --out folder of run, stress or ladders.")
    ],
    results: options.Results = None,
    replace: Annotated[
        bool,
        typer.Option(
            "--replace",
            help="For maintainers: replace entries even if their data differ or they were better "
            "checked.",
        ),
    ] = False,
    allow_failures: Annotated[
        bool,
        typer.Option("--allow-failures", help="For maintainers: accept a run that had failures."),
    ] = False,
    vouch: Annotated[
        bool,
        typer.Option(
            "--vouch", help="For maintainers: record that you ran these entries yourself."
        ),
    ] = False,
) -> None:
    """Copy a run's entries to leaderboard/results/."""
    from benchmark.publishing.submit import submit

    done = submit(folder, results, replace=replace, allow_failures=allow_failures, vouch=vouch)
    for outcome, path in done:
        print(f"{outcome}: {path}")
