from pathlib import Path
from typing import Annotated, cast

import typer

from benchmark.cli import _options as options
from benchmark.profiles import Profile


def command(
    method: Annotated[
        list[str] | None, typer.Option(help="A paper's main method. May be repeated. Default: all.")
    ] = None,
    profile: options.ProfileName = "quick",
    out: Annotated[Path, typer.Option(help="The folder for the results.")] = Path("runs/ladders"),
    jobs: options.Jobs = None,
    seed: options.Seed = 0,
    timeout: options.Timeout = None,
) -> None:
    """Measure each paper's claims as it defines them, and step from its protocol to ours."""
    from benchmark.ladders.measuring import run_ladders
    from benchmark.runner.planning.plan import Plan
    from benchmark.system.output_folder import OutputFolder
    from leaderboard.entries.ladders import FILE_NAME
    from leaderboard.reports.ladders import PAGE_NAME, claims_page, ladder_text

    folder = OutputFolder(out, "ladders")
    folder.reserve([FILE_NAME, PAGE_NAME])
    found = run_ladders(Plan([], [], method or [], cast(Profile, profile), seed, jobs, timeout))
    folder.write({FILE_NAME: found.to_bytes(), PAGE_NAME: claims_page(found).encode()})

    print(*map(ladder_text, found.ladders), sep="\n\n", end="\n\n")
    print(f"Ladders and claims: {out / PAGE_NAME}, {out / FILE_NAME}")
    gaps = dict.fromkeys(gap for ladder in found.ladders for gap in ladder.gaps)
    for gap in gaps:
        typer.echo(f"not measured: {gap}", err=True)
    if gaps:
        raise typer.Exit(options.SOME_METHOD_FAILED)
