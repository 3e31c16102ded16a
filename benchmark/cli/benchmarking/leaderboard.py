from pathlib import Path
from typing import Annotated

import typer

from benchmark.cli import _options as options


def command(
    results: options.Results = None,
    out: Annotated[Path, typer.Option(help="The folder for the page.")] = Path("site"),
    manual: Annotated[
        bool, typer.Option("--manual", help="Also build the manual, as `make page` does.")
    ] = False,
) -> None:
    """Build the page, scores.csv and standings.csv from the published entries."""
    from benchmark.publishing.page import write_page

    count = write_page(results, out, manual)
    print(f"{count} entries\nPage: {out / 'index.html'}")
