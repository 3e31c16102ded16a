from pathlib import Path
from typing import Annotated, cast

import typer

from benchmark.cli import _options as options
from benchmark.profiles import Profile


def command(
    task: options.Tasks = None,
    method: Annotated[
        list[str] | None,
        typer.Option(help="A method to train. May be repeated. Default: every paper's network."),
    ] = None,
    scale: Annotated[
        list[float] | None,
        typer.Option(help="A factor on the training steps. May be repeated. Default: 1, 4 and 16."),
    ] = None,
    dataset: Annotated[
        str, typer.Option(help="The dataset. Only its first fold is used.")
    ] = "replay-vhd",
    profile: options.ProfileName = "standard",
    out: Annotated[Path, typer.Option(help="The CSV file to which the results are added.")] = Path(
        "runs/learning_curves.csv"
    ),
    seed: options.Seed = 0,
    device: options.Device = "cpu",
    people: Annotated[
        list[int] | None,
        typer.Option(help="A number of training people, instead of --scale. May be repeated."),
    ] = None,
) -> None:
    """Score networks on one fold after longer training, or training on more people."""
    from benchmark.errors import InputError
    from benchmark.publishing import learning_curves as curves
    from benchmark.runner.planning.plan import Plan, open_datasets

    size = cast(Profile, profile)
    datasets = open_datasets([dataset], [], size)
    plan = Plan(datasets, task or [], method or [], size, seed, jobs=1, device=device)
    if people and scale:
        raise InputError("--people and --scale each make a curve.\n  Give one of them at a time.")
    if people:
        axis, failures = curves.PEOPLE, curves.measure_people(plan, people, out)
    else:
        axis, failures = curves.PARAMETER, curves.measure(plan, scale or [1, 4, 16], out)
    print(f"\n{curves.curves_table(curves.read_curves(out, axis))}\n\nCurves: {out}")
    for failure in failures:
        typer.echo(f"failed: {failure}", err=True)
    if failures:
        raise typer.Exit(options.SOME_METHOD_FAILED)
