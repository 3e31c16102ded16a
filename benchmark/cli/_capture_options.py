"""What `inspect` and `predict` can be told about a capture."""

from pathlib import Path
from typing import Annotated

import typer

File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="A DCA1000 .bin, an Infineon recording, or I/Q or displacement "
        "as a table, MAT or NumPy file.",
    ),
]
Config = Annotated[
    Path | None, typer.Option(help="The radar's configuration. Default: the one beside FILE.")
]
RateHz = Annotated[float | None, typer.Option(help="Frames a second, if FILE does not say.")]
CarrierGhz = Annotated[float | None, typer.Option(help="For I/Q, if FILE does not say.")]
Channels = Annotated[str, typer.Option(help="Columns or variables to read, such as 'ch1,ch2'.")]
Unit = Annotated[str, typer.Option(help="Of displacement: m, cm, mm or um.")]
Lanes = Annotated[int | None, typer.Option(help="2 or 4. Default: from the files and the signal.")]
IqOrder = Annotated[str | None, typer.Option(help="iq or qi. Default: likewise.")]
Reordered = Annotated[
    bool | None,
    typer.Option("--reordered/--not-reordered", help="The recorder's reorderEnable. Likewise."),
]
MinRange = Annotated[float | None, typer.Option(help="Of a raw capture's bins. Default: 0.25.")]
MaxRange = Annotated[float | None, typer.Option(help="Default: 3.")]
