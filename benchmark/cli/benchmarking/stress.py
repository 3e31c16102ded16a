from pathlib import Path
from typing import Annotated, cast

import typer

from benchmark.cli import _options as options
from benchmark.profiles import Profile


def command(
    task: options.Tasks = None,
    method: Annotated[
        list[str] | None,
        typer.Option(help="A name or .py file. May be repeated. Default: all ranked methods."),
    ] = None,
    axis: Annotated[
        list[str] | None,
        typer.Option(
            help="noise, packet-loss, distance, orientation, heart-rate, breathing-rate, "
            "movement, arrhythmia, premature, pause or clock-drift. Repeats. Default: all."
        ),
    ] = None,
    profile: options.ProfileName = "quick",
    out: Annotated[Path, typer.Option(help="The folder for the curves and figures.")] = Path(
        "runs/stress"
    ),
    jobs: options.Jobs = None,
    seed: options.Seed = 0,
    timeout: options.Timeout = None,
) -> None:
    """Train on people at rest, then draw each method's score as conditions worsen."""
    from benchmark.runner.planning.plan import Plan
    from benchmark.stress.axes import choose_sweeps
    from benchmark.stress.curves import run_stress
    from benchmark.stress.report import LOG_NAME, TABLE_NAME, stress_files, stress_text
    from benchmark.system.output_folder import OutputFolder
    from leaderboard.entries.stress import FILE_NAME

    sweeps = choose_sweeps(axis or [])
    folder = OutputFolder(out, "stress")
    folder.reserve([FILE_NAME, TABLE_NAME])
    plan = Plan([], task or [], method or [], cast(Profile, profile), seed, jobs, timeout)
    stress, failures = run_stress(sweeps, plan)
    print(stress_text(stress), end="\n\n")
    folder.write(stress_files(stress, failures))

    print(f"Curves:  {out / FILE_NAME}, {out / TABLE_NAME}\nFigures: {out / 'stress-<task>.png'}")
    for failure in failures:
        typer.echo(f"failed: {failure}\n  Log: {out / LOG_NAME}", err=True)
    if failures:
        raise typer.Exit(options.SOME_METHOD_FAILED)
