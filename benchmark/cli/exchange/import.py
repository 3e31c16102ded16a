from pathlib import Path
from typing import Annotated

import typer

from benchmark.cli import _options as options


def command(
    folder: Annotated[Path, typer.Argument(help="An export, with predictions/<recording>/ in it.")],
    name: Annotated[str, typer.Option(help="The entry's name on the board.")],
    out: Annotated[Path, typer.Option(help="The folder for the scores, entries and page.")] = Path(
        "runs/latest"
    ),
    summary: Annotated[str, typer.Option(help="A sentence on the method, for the page.")] = "",
    outside_data: Annotated[
        str,
        typer.Option(help="Any data that the method learned from, besides the training subjects."),
    ] = "",
    jobs: options.Jobs = None,
) -> None:
    """Score the predictions that another program wrote, as `run` would."""
    from benchmark.cli._report import report
    from benchmark.exchange.scoring import import_predictions
    from benchmark.publishing.run_folder import RunFolder

    run_folder = RunFolder(out)
    imported = import_predictions(folder, name, summary, outside_data, jobs)
    for note in imported.notes:
        typer.echo(f"warning: {note}", err=True)
    for fault in imported.faults:
        typer.echo(fault, err=True)
    report(imported.run, run_folder, out, imported.profile, [name])
    if imported.faults:
        raise typer.Exit(options.SOME_METHOD_FAILED)
