from pathlib import Path
from typing import Annotated, cast

import typer

from benchmark.cli import _options as options
from benchmark.cli.benchmarking._track_options import TrackName, with_options, with_track_options
from benchmark.profiles import Profile
from leaderboard.entries.tracks import default_track

DEFAULT_TRACK = default_track().name


@with_track_options
def command(
    task: options.Tasks = None,
    method: options.Methods = None,
    dataset: Annotated[
        list[str] | None, typer.Option(help="A dataset to score on. May be repeated. Default: sim.")
    ] = None,
    data: Annotated[
        list[Path] | None,
        typer.Option(help="Your own data: a folder with recordings.csv. May be repeated."),
    ] = None,
    profile: options.ProfileName = "quick",
    out: Annotated[Path, typer.Option(help="The folder for the scores, entries and page.")] = Path(
        "runs/latest"
    ),
    jobs: options.Jobs = None,
    seed: options.Seed = 0,
    timeout: options.Timeout = None,
    scheduler: Annotated[str | None, typer.Option(help="The address of a Dask scheduler.")] = None,
    track: TrackName = DEFAULT_TRACK,
    train_dataset: Annotated[
        list[str] | None,
        typer.Option(help="Train on all of this dataset (the transfer track). May be repeated."),
    ] = None,
    train_data: Annotated[
        list[Path] | None,
        typer.Option(help="Train on all of this folder (the transfer track). May be repeated."),
    ] = None,
    repeats: Annotated[
        int, typer.Option(min=1, help="Train with this many seeds, on the same folds.")
    ] = 1,
    device: options.Device = "cpu",
    debug: Annotated[
        bool, typer.Option("--debug", help="Run in this process, uncached, for a debugger.")
    ] = False,
    full: Annotated[bool, typer.Option("--full", help="Print every board in full.")] = False,
    save_models: Annotated[
        bool, typer.Option("--save-models", help="Write each fold's fitted model, for `predict`.")
    ] = False,
    **track_options: str | None,
) -> None:
    """Score methods, print a summary, and write entries and a page."""
    given = dict(locals())
    from benchmark.publishing.replay import Replay

    with Replay(out, given) as replay:
        if replay.played():
            return
        from benchmark.runner.planning.plan import Plan, open_datasets, open_training_sets

        size = cast(Profile, profile)
        plan = Plan(
            open_datasets(dataset or [], data or [], size),
            task or [],
            method or [],
            size,
            seed,
            jobs,
            timeout,
            scheduler,
            track=with_options(track, track_options),
            train_on=open_training_sets(
                options.several(train_dataset), options.several(train_data), size
            ),
            repeats=repeats,
            device=device,
            debug=debug,
        )
        if replay.played(plan):
            return
        from benchmark.cli._report import report
        from benchmark.publishing.run_folder import RunFolder
        from benchmark.runner.run import run

        folder = RunFolder(out)
        done = run(plan)
        with replay.recording(plan, done.reads):
            report(done, folder, out, profile, done.yours, full, save_models)
