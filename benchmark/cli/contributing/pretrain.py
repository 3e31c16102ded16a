from pathlib import Path
from typing import Annotated

import typer

from benchmark.cli import _options as options


def command(
    method: Annotated[str, typer.Argument(help="A paper's network, such as chen2022-mmecg.")],
    out: Annotated[
        Path | None, typer.Option(help="The file to write. Default: the method's own weights.npz.")
    ] = None,
    people: Annotated[
        int | None,
        typer.Option(min=1, help="Simulated scenes. Default: as many as for the shipped weights."),
    ] = None,
    scale: Annotated[float, typer.Option(min=0.001, help="Multiplies the training steps.")] = 1.0,
    device: options.Device = "cpu",
) -> None:
    """Remake the weights that a paper's network ships with, from simulated people."""
    from benchmark.captures.opening import progress_bar
    from benchmark.publishing.pretraining import PEOPLE, pretrain
    from benchmark.system.devices import on_device, resolve_device

    with progress_bar(method), on_device(resolve_device(device)):
        path = pretrain(method, out, people or PEOPLE, scale)
    print(f"Weights: {path}")
