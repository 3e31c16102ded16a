import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from benchmark.cli import _options as options
from benchmark.cli.captures import _radar_options as capture

if TYPE_CHECKING:
    from benchmark.formats.radars.capture import RadarOptions

ROWS = {
    "format": ("format", "{}"),
    "frames": ("frames", "{:,}"),
    "rate_hz": ("rate", "{:g} frames/s"),
    "duration_s": ("duration", "{:g} s"),
    "carrier_ghz": ("carrier", "{:.4g} GHz"),
    "antennas": ("antennas", "{}"),
    "range_bins": ("range bins", "{}"),
    "bin_m": ("bin spacing", "{:.4g} m"),
    "range_m": ("most motion at", "{:.2f} m"),
    "lost_pct": ("lost", "{:.2g} %"),
    "clipped_pct": ("clipped", "{:.2g} %"),
    "breathing_per_min": ("breathing", "{:.1f} a minute"),
    "heart_rate_bpm": ("heart rate", "about {:.0f} a minute"),
    "figure": ("figure", "{}"),
}
SURE = {"breathing_per_min": "breathing_sure", "heart_rate_bpm": "heart_rate_sure"}


@capture.with_radar_options
def command(
    given: "RadarOptions",
    file: capture.File,
    out: Annotated[Path, typer.Option(help="The folder for the figure.")] = Path("runs/inspect"),
    as_json: options.AsJson = False,
) -> None:
    """Say what a capture or a TI configuration holds, and draw its range, I/Q and displacement."""
    from benchmark.captures.inspection import inspect_file

    found = inspect_file(file, given, out).as_dict()
    if as_json:
        print(json.dumps(found, indent=1))
        return
    for name, (label, form) in ROWS.items():
        if found[name] is not None:
            unsure = name in SURE and not found[SURE[name]]
            print(f"{label:16}{form.format(found[name])}{' (unsure)' * unsure}")
    print("", *found["decisions"], sep="\n", flush=True)
    for message in found["warnings"]:
        typer.echo(f"warning: {message}", err=True)
