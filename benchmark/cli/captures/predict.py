from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from benchmark.cli import _options as options
from benchmark.cli.captures import _live
from benchmark.cli.captures import _radar_options as capture
from benchmark.errors import InputError
from benchmark.profiles import Profile

if TYPE_CHECKING:
    from benchmark.formats.radars.capture import RadarOptions


@capture.with_radar_options
def command(
    given: "RadarOptions",
    file: capture.File,
    method: Annotated[str, typer.Option(help="A name or a .py file.", show_default=False)] = "",
    out: Annotated[Path, typer.Option(help="For the tables and the figure.")] = Path(
        "runs/predict"
    ),
    data: Annotated[
        Path | None, typer.Option(help="A folder to train on. Default: the simulator, if need be.")
    ] = None,
    profile: options.ProfileName = "quick",
    seed: options.Seed = 0,
    calibrate: Annotated[
        Path | None,
        typer.Option(metavar="REFERENCE", help="This person's ECG or beats, to fit to them."),
    ] = None,
    offset_s: Annotated[
        str | None, typer.Option(help="The reference's time at the first frame, or auto.")
    ] = None,
    device: options.Device = "cpu",
    model: Annotated[
        Path | None, typer.Option(help="A model from `run --save-models`, in place of training.")
    ] = None,
    trust_reference: Annotated[
        bool, typer.Option("--trust-reference", help="Calibrate even if the radar disagrees.")
    ] = False,
    live: _live.Live = False,
    latency_s: _live.Latency = 2.0,
    wait_s: _live.Wait = 30.0,
) -> None:
    """Turn a capture into beats, heart rate, SCG, ECG or fiducials, as the method offers."""
    if live:
        offline: dict[str, object] = {"--data": data, "--calibrate": calibrate}
        _live.follow([file], given, method, model, latency_s, wait_s, offline)
        return
    from benchmark.captures.prediction import PredictOptions, predict

    if not (method or model):
        raise InputError("no method was given.\n  Give --method, or a saved --model.")
    size = cast(Profile, profile)
    settings = (size, seed, calibrate, offset_s, device, model, trust_reference)
    done = predict(PredictOptions(file, given, method, out, data, *settings))
    for message in done.warnings:
        typer.echo(f"warning: {message}", err=True)
    print(f"{done.method}. {done.training}", *done.notes, sep="\n")
    for output, reason in done.skipped.items():
        print(f"No {output}: it {reason}.")
    print(f"Written to {out}: {', '.join(done.files)}")
    for output, reason in done.failed.items():
        typer.echo(f"failed: {done.method}: {output}: {reason}", err=True)
    if done.failed:
        raise typer.Exit(options.SOME_METHOD_FAILED)
