from pathlib import Path
from typing import Annotated, cast

import typer

from benchmark.cli import _options as options
from benchmark.profiles import Profile


def command(
    task: options.Tasks = None,
    method: options.Methods = None,
    dataset: Annotated[list[str] | None, typer.Option(help="Repeats. Default: sim.")] = None,
    data: Annotated[
        list[Path] | None, typer.Option(help="A folder that holds recordings.csv. Repeats.")
    ] = None,
    profile: options.ProfileName = "quick",
    out: Annotated[Path, typer.Option(help="For scores, entries and the page.")] = Path(
        "runs/latest"
    ),
    jobs: options.Jobs = None,
    seed: options.Seed = 0,
    timeout: Annotated[
        float | None, typer.Option(min=0.001, help="Seconds for one import, fit or prediction.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")] = None,
) -> None:
    """Score methods, print the boards, and write entries and a page."""
    from benchmark.publishing.run_folder import PAGE, RunFolder, published_like
    from benchmark.runner.planning.plan import Plan, open_datasets
    from benchmark.runner.run import run
    from leaderboard.reports.terminal import board_table, standings_beside
    from leaderboard.standings.boards import boards

    size = cast(Profile, profile)
    datasets = open_datasets(dataset or [], data or [], size)
    folder = RunFolder(out)
    done = run(Plan(datasets, task or [], method or [], size, seed, jobs, timeout, scheduler))
    for board in boards(done.entries):
        print(board_table(board), end="\n\n")
    published = published_like(done.entries)
    folder.write(done, published)
    if standings := standings_beside(done.entries, published):
        print(standings, end="\n\n")

    if profile == "quick":
        print("Scores at the quick profile are a smoke test; --profile standard is for citing.")
    print(f"Scores: {out / 'scores.csv'}\nPage:   {out / PAGE}")
    for failure in done.failures:
        typer.echo(f"failed: {failure}\n  Its log: {folder.log_path(failure)}", err=True)
    if done.failures:
        raise typer.Exit(options.SOME_METHOD_FAILED)
