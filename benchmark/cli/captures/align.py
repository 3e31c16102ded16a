import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from benchmark.cli import _options as options
from benchmark.cli.captures import _radar_options as capture
from benchmark.errors import InputError

if TYPE_CHECKING:
    from benchmark.formats.radars.capture import RadarOptions


@capture.with_radar_options
def command(
    given: "RadarOptions",
    radar: Annotated[Path, typer.Argument(metavar="RADAR", help="Any FILE that `inspect` reads.")],
    reference: Annotated[
        Path, typer.Argument(metavar="REFERENCE", help="An ECG, beat times or RR intervals.")
    ],
    reference_channels: Annotated[
        str, typer.Option(help="The column, variable or channel of REFERENCE.")
    ] = "",
    reference_rate_hz: Annotated[
        float | None, typer.Option(help="Samples a second, if REFERENCE does not say.")
    ] = None,
    reference_unit: Annotated[str, typer.Option(help="V, mV or uV; s or ms.")] = "",
    drift_ppm: Annotated[
        float | None, typer.Option(help="The drift, if it is known. Default: fitted, to ±10,000.")
    ] = None,
    out: Annotated[Path, typer.Option(help="The folder for the figure.")] = Path("runs/align"),
    as_json: options.AsJson = False,
) -> None:
    """Find the offset and drift between a radar's clock and a reference's, from the heartbeats.

    The result means t_reference = (1 + drift_ppm / 1e6) * t_radar + offset_s. If the radar's times
    are dates, both times count from the radar's first frame.
    """
    from benchmark.captures.synchronisation import align_files
    from benchmark.formats.manifests.manifest import BOUNDS
    from benchmark.formats.radars.capture import split_names
    from benchmark.formats.reference_signals.leads import Choice

    for flag, value, (low, high) in (
        ("--drift-ppm", drift_ppm, BOUNDS["drift_ppm"]),
        ("--reference-rate-hz", reference_rate_hz, (1, 1e6)),
    ):
        if value is not None and not low <= value <= high:
            raise InputError(f"{flag} is {value:g}, but must be {low:,.0f} to {high:,.0f}")
    choice = Choice(split_names(reference_channels), reference_rate_hz, reference_unit)
    found = align_files(radar, reference, given, choice, out, drift_ppm)
    if as_json:
        print(json.dumps(asdict(found), indent=1))
        return
    rows = {
        "offset_s": f"{found.offset_s:.3f}",
        "drift_ppm": f"{found.drift_ppm:g}",
        "sure": "yes" if found.sure else f"no: {found.doubt}",
        "evidence": f"{found.beats:,} beats match the radar {found.contrast:.1f} times better than "
        "at a wrong offset",
        "figure": found.figure,
    }
    print(*(f"{label:12}{text}" for label, text in rows.items()), sep="\n", flush=True)
    if found.sure:
        print("\nCopy offset_s and drift_ppm into recordings.csv, and set clock to fitted there.")
    for message in found.warnings:
        typer.echo(f"warning: {message}", err=True)
