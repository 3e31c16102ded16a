"""What `inspect` and `predict` can be told about a capture."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from benchmark.formats.radars.capture import RadarOptions

File = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="A DCA1000 .bin, a log or serial stream of TI's vital-signs demo, an Infineon "
        "recording, an Acconeer .h5, a XeThru .dat, or I/Q, phase or displacement as a table, "
        "MAT or NumPy file.",
    ),
]


def _radar_options(
    config: Annotated[
        Path | None, typer.Option(help="The radar's configuration. Default: the one beside FILE.")
    ] = None,
    rate_hz: Annotated[
        float | None, typer.Option(help="Frames a second, if FILE does not say.")
    ] = None,
    carrier_ghz: Annotated[
        float | None, typer.Option(help="The carrier frequency of I/Q, if FILE does not say.")
    ] = None,
    channels: Annotated[
        str, typer.Option(help="Columns or variables to read, such as 'ch1,ch2'.")
    ] = "",
    unit: Annotated[
        str, typer.Option(help="The unit of displacement (m, cm, mm, um) or phase (rad, deg).")
    ] = "",
    lanes: Annotated[
        int | None, typer.Option(help="A DCA1000's lanes: 2 or 4. Default: detected.")
    ] = None,
    iq_order: Annotated[str | None, typer.Option(help="iq or qi. Default: detected.")] = None,
    reordered: Annotated[
        bool | None,
        typer.Option(
            "--reordered/--not-reordered", help="The recorder's reorderEnable. Default: detected."
        ),
    ] = None,
    min_range_m: Annotated[
        float | None,
        typer.Option(help="The nearest range to keep of a raw capture. Default: 0.25."),
    ] = None,
    max_range_m: Annotated[
        float | None, typer.Option(help="The farthest range to keep. Default: 3.")
    ] = None,
) -> "RadarOptions":
    from benchmark.formats.radars.capture import RadarOptions, split_names

    layout = (lanes, iq_order and iq_order.lower(), reordered, min_range_m, max_range_m)
    return RadarOptions(config, rate_hz, carrier_ghz, split_names(channels), unit, *layout)


def with_radar_options(command: Callable[..., None]) -> Callable[..., None]:
    """Shows Typer the options above in place of the command's first parameter, which they fill."""
    shared = inspect.signature(_radar_options).parameters
    _, *own = inspect.signature(command).parameters.values()

    @functools.wraps(command)
    def wrapper(**arguments: Any) -> None:
        given = _radar_options(**{name: arguments.pop(name) for name in shared})
        command(given, **arguments)

    parameters = [*own, *shared.values()]
    wrapper.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    wrapper.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return wrapper
