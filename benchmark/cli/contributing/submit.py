from pathlib import Path
from typing import Annotated

import typer

from benchmark.cli import _options as options


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The --out of run or stress.")],
    results: options.Results = None,
) -> None:
    """Copy a run's entries to leaderboard/results/."""
    from benchmark.publishing.submit import submit

    for outcome, path in submit(folder, results):
        print(f"{outcome}: {path}")
