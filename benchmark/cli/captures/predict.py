from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import typer

from benchmark.cli import _options as options
from benchmark.cli.captures import _live
from benchmark.cli.captures import _predict_report as report
from benchmark.cli.captures import _radar_options as capture
from benchmark.profiles import Profile

if TYPE_CHECKING:
    from benchmark.formats.radars.capture import RadarOptions


@capture.with_radar_options
def command(
    given: "RadarOptions",
    file: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="Captures that `inspect` reads, or folders of them."
        ),
    ],
    method: Annotated[
        str, typer.Option(help="A name or a .py file. Default: precordia-net.", show_default=False)
    ] = "",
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
    outputs: Annotated[
        list[str] | None,
        typer.Option(
            help="What to write, joined by commas: all (the default), vitals (all but the last "
            "three), beats, intervals, heart_rate, hrv, pauses, breathing, kubios, wfdb, figure, "
            "fiducials, scg, ecg."
        ),
    ] = None,
    hrv_window_s: Annotated[float, typer.Option(help="The length of each HRV window.")] = 60.0,
    jobs: options.Jobs = None,
    live: _live.Live = False,
    latency_s: _live.Latency = 2.0,
    wait_s: _live.Wait = 30.0,
) -> None:
    """Turn captures into beats, heart rate, HRV, pauses, breathing rate and waveforms.

    Several captures, or a folder of them, get an output folder each and a summary.csv.
    """
    paths: list[Path] = options.several(file)
    if live:
        offline: dict[str, object] = {
            "--data": data,
            "--calibrate": calibrate,
            "--outputs": outputs,
        }
        _live.follow(paths, given, method, model, latency_s, wait_s, offline)
        return
    from benchmark.captures.batch.run import predict_many
    from benchmark.captures.batch.search import SUMMARY, is_one_capture
    from benchmark.captures.prediction import PredictOptions, predict

    settings = (cast(Profile, profile), seed, calibrate, offset_s, device, model, trust_reference)
    chosen = tuple(outputs or ["all"])
    request = PredictOptions(paths[0], given, method, out, data, *settings, chosen, hrv_window_s)
    if is_one_capture(paths):
        report.print_one(predict(request), out)
    else:
        report.print_totals(predict_many(paths, request, jobs, report.print_outcome), out / SUMMARY)
