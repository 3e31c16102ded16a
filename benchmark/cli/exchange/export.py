from pathlib import Path
from typing import Annotated, cast

import typer

from benchmark.cli import _options as options
from benchmark.errors import InputError, unknown_name
from benchmark.profiles import Profile

FORMATS = ("npz", "mat")


def command(
    out: Annotated[Path, typer.Option(help="The folder to write.")],
    dataset: Annotated[
        str | None, typer.Option(help="The dataset to export. Default: sim.")
    ] = None,
    data: Annotated[Path | None, typer.Option(help="A folder that holds recordings.csv.")] = None,
    kind: Annotated[
        str, typer.Option("--format", help="The format of the radar files: npz or mat.")
    ] = "npz",
    profile: options.ProfileName = "quick",
    seed: options.Seed = 0,
) -> None:
    """Write a dataset with its folds, for MATLAB or any other language."""
    from benchmark.exchange.export import Format, export
    from benchmark.exchange.layout import MANIFEST, PREDICTIONS
    from benchmark.runner.planning.plan import open_datasets

    if kind.lower() not in FORMATS:
        raise unknown_name("format", kind, FORMATS)
    if dataset and data:
        raise InputError("an export holds one dataset.\n  Give --dataset or --data, not both.")
    names, folders = [dataset] if dataset else [], [data] if data else []
    [source] = open_datasets(names, folders, cast(Profile, profile))
    count = export(source, out, cast(Format, kind.lower()), seed)
    print(f"{count} recordings of {source.name}, at the {profile} profile: {out / MANIFEST}")
    print(f"Write {out / PREDICTIONS}/<recording>/beats.csv, ecg.csv, ... for each, then:")
    print(f"  precordia import {out} --name NAME")
