from pathlib import Path
from typing import Annotated

import typer


def command(
    name: Annotated[str, typer.Argument(help="The method's name, such as smith2027-wavelet.")],
    out: Annotated[Path, typer.Option(help="The folder for the file.")] = Path(),
    network: Annotated[
        bool, typer.Option("--network", help="Write a PyTorch network that trains in each fold.")
    ] = False,
) -> None:
    """Write a small method that runs as it is, to start from."""
    from benchmark.contributing.scaffold import write_method

    path = write_method(name, out, network)
    print(f"Wrote {path}. Next:\n  precordia check {path}\n  precordia run --method {path}")
