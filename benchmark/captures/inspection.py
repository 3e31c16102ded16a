"""What a capture holds, and what is wrong with it."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from benchmark.captures.figures import capture_figure
from benchmark.captures.opening import open_capture
from benchmark.captures.vitals import SHORTEST_S, Vitals, is_arc, vitals
from benchmark.formats.notices import collected, warn
from benchmark.formats.radars.capture import Capture, RadarOptions
from benchmark.formats.radars.ti import companions
from benchmark.radar import Radar
from benchmark.system.output_folder import OutputFolder

FORMAT_VERSION = 2
"""Version of the JSON report. Version 2 added `breathing_sure`."""
SCG_RATE_HZ = 80.0
"""Twice the top of the 5-40 Hz band in which an SCG is scored."""


@dataclass
class Inspection:
    """What `inspect --json` prints. None stands for what the file cannot tell."""

    file: str
    format: str
    frames: int | None
    antennas: int
    range_bins: int
    rate_hz: float
    duration_s: float | None
    carrier_ghz: float | None
    range_m: float | None = None
    """The range of the bin that moves most."""
    bin_m: float | None = None
    lost_pct: float | None = None
    clipped_pct: float | None = None
    breathing_per_min: float | None = None
    heart_rate_bpm: float | None = None
    heart_rate_sure: bool | None = None
    decisions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    figure: str | None = None
    format_version: int = FORMAT_VERSION
    breathing_sure: bool | None = None

    def as_dict(self) -> dict[str, Any]:
        return {
            name: float(f"{value:.6g}") if isinstance(value, float) else value
            for name, value in asdict(self).items()
        }


def inspect_file(path: Path, options: RadarOptions, out: Path) -> Inspection:
    """Inspect a capture and draw its figure into `out`, or inspect a TI configuration alone."""
    if path.name.lower().endswith("_raw_logfile.csv") and path.is_file():
        return _inspect_setup(options.config or companions.find_setup(path), path)
    if companions.is_setup(path):
        return _inspect_setup(path, companions.find_log(path))
    with collected() as messages:
        capture = open_capture(path, options)
        found = vitals(capture.radar)
        for message in capture_warnings(capture, found):
            warn(path, message)
    name = f"{path.absolute().stem or 'capture'}.png"
    OutputFolder(out, f"inspect {name}").write({name: capture_figure(path, capture, found)})
    radar = capture.radar
    breathing_sure = not (found.breathing_doubt or _is_blob(radar, found))
    return Inspection(
        str(path),
        capture.format,
        frames=radar.frames,
        antennas=len(radar.antennas_m),
        range_bins=len(radar.ranges_m),
        rate_hz=radar.rate_hz,
        duration_s=radar.duration_s,
        carrier_ghz=radar.carrier_hz / 1e9 if capture.carrier_known else None,
        range_m=found.range_m,
        bin_m=float(radar.ranges_m[1] - radar.ranges_m[0]) if radar.ranges_m[1:].any() else None,
        lost_pct=capture.lost_pct,
        clipped_pct=capture.clipped_pct,
        breathing_per_min=found.breathing_per_min,
        heart_rate_bpm=found.heart_rate_bpm,
        heart_rate_sure=found.heart_rate_sure,
        decisions=list(capture.decisions),
        warnings=messages,
        figure=str(out / name),
        breathing_sure=None if found.breathing_per_min is None else breathing_sure,
    )


def capture_warnings(capture: Capture, found: Vitals) -> Iterator[str]:
    """All of `inspect`'s warnings: those about the signal, and those about its own estimates."""
    yield from signal_warnings(capture, found)
    if (rate_hz := capture.radar.rate_hz) < SCG_RATE_HZ:
        yield (
            f"{rate_hz:.4g} frames/s records motion up to {rate_hz / 2:.3g} Hz. That is too slow "
            "for SCG in full detail, which reaches 40 Hz"
        )
    if found.breathing_doubt:
        rates = "breathing rate" if found.heart_rate_bpm is None else "breathing and heart rates"
        yield f"{found.breathing_doubt}, so the {rates} may well be wrong"
    elif found.heart_rate_sure is False:
        yield (
            f"{found.doubt}, so this first estimate of the heart rate may well be wrong. "
            "`predict` makes a better one"
        )


def signal_warnings(capture: Capture, found: Vitals) -> Iterator[str]:
    """What would spoil any method's estimate. Lost frames are reported by the readers."""
    radar = capture.radar
    if not found.someone:
        yield "no one seems to be in view, because no echo moves as a chest does"
    elif _is_blob(radar, found):
        yield (
            "I/Q forms a blob and not an arc, so the displacement and the breathing rate are "
            "unreliable. The usual causes are AC coupling and body movement"
        )
    if capture.clipped_pct > 0.001:
        yield f"{capture.clipped_pct:.2g} % of the samples are clipped. Lower the receiver's gain"
    if radar.duration_s < SHORTEST_S:
        yield f"{radar.duration_s:.1f} s is too short for vital signs, which need {SHORTEST_S:g} s"


def _is_blob(radar: Radar, found: Vitals) -> bool:
    return radar.motion_m is None and not is_arc(found.echo)


def _inspect_setup(path: Path, log_path: Path | None) -> Inspection:
    setup = companions.read_setup(path)
    sweep, frame = setup.sweep, setup.frame
    senders = (
        "+".join(f"TX{tx}" for tx in range(mask.bit_length()) if mask >> tx & 1) or "not stated"
        for mask in setup.tx_masks
    )
    order = {None: "not stated", False: "I", True: "Q"}[setup.q_first]
    decisions = [
        f"A frame has {setup.chirps} chirps of {sweep.samples} "
        f"{'complex' if setup.is_complex else 'real'} samples on {len(setup.receivers)} receivers.",
        f"Transmitters in turn: {', '.join(senders)}{'; phase coded' * setup.phase_coded}.",
        f"The sweep starts at {sweep.start_hz / 1e9:.5g} GHz, rises by "
        f"{sweep.slope_hz_s / 1e12:.5g} MHz/µs and is sampled at {sweep.adc_rate_hz / 1e3:g} ksps.",
        f"Lanes: {setup.lanes or 'not stated'}. First of I and Q: {order}.",
    ]
    log = companions.read_log(log_path) if log_path else companions.RecorderLog()
    if log.received_packets:
        decisions.append(
            f"The recorder received {log.received_packets:,} packets and filled "
            f"{log.filled_packets:,} with zeros: {sum(size for _, size in log.gaps):,} bytes "
            f"in {len(log.gaps)} gaps."
        )
    return Inspection(
        str(path),
        "TI configuration, with no samples",
        frame.frames or None,
        len(setup.antennas()[0]),
        len(setup.ranges_m),
        1 / frame.period_s,
        frame.frames * frame.period_s or None,
        sweep.carrier_hz / 1e9,
        bin_m=sweep.bin_m,
        lost_pct=log.lost_pct if log.received_packets else None,
        decisions=decisions,
    )
