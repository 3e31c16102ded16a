"""Options that several commands share."""

from pathlib import Path
from typing import Annotated, TypeVar

import typer

from benchmark.errors import unknown_name
from benchmark.profiles import PROFILES

SOME_METHOD_FAILED = 1

Value = TypeVar("Value")


def several(given: list[Value] | Value | None) -> list[Value]:
    """The values of a repeating option, which released programs may pass as a single one."""
    return given if isinstance(given, list) else [] if given is None else [given]


def _known_profile(name: str) -> str:
    if name not in PROFILES:
        raise unknown_name("profile", name, PROFILES)
    return name


Tasks = Annotated[
    list[str] | None, typer.Option("--task", help="A task to score. May be repeated. Default: all.")
]
Methods = Annotated[
    list[str] | None,
    typer.Option(
        "--method",
        help='A name or a .py file, optionally as "NAME[key=value,...]". May be repeated.',
    ),
]
ProfileName = Annotated[
    str,
    typer.Option(
        "--profile", callback=_known_profile, help="The size of the run: quick, standard or paper."
    ),
]
Jobs = Annotated[
    int | None,
    typer.Option("--jobs", min=1, help="Parallel processes. Default: one for each core, up to 4."),
]
Seed = Annotated[
    int,
    typer.Option("--seed", min=0, max=2**31, help="The random seed of the folds and of training."),
]
Timeout = Annotated[
    float | None,
    typer.Option(
        "--timeout", min=0.001, help="Time limit in seconds for each import, fit or prediction."
    ),
]
Device = Annotated[
    str, typer.Option("--device", help="Where networks run: cpu, cuda, mps or auto.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON and nothing else.")]
Results = Annotated[
    Path | None,
    typer.Option("--results", help="A folder of entries. Default: leaderboard/results."),
]
