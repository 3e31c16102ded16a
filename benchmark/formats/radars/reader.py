"""Any radar file as a `Radar`."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from benchmark.errors import InputError
from benchmark.formats.notices import refusal
from benchmark.formats.radars.acconeer.reader import is_acconeer, read_acconeer
from benchmark.formats.radars.capture import Capture, RadarOptions
from benchmark.formats.radars.chirps import range_capture
from benchmark.formats.radars.echoes import echo_capture, header_stems
from benchmark.formats.radars.infineon import (
    find_frames,
    infineon_files,
    is_companion,
    read_infineon,
)
from benchmark.formats.radars.ti import companions, vitals_log
from benchmark.formats.radars.ti.dca1000 import dca1000_files, open_dca1000
from benchmark.formats.radars.ti.stream import find_parts
from benchmark.formats.radars.ti.vitals_log import is_vitals_log, read_vitals_log, vitals_log_files
from benchmark.formats.radars.ti.vitals_stream import reader as vitals_stream
from benchmark.formats.radars.ti.vitals_stream.packets import is_serial_stream
from benchmark.formats.radars.xethru import frame_layout, xethru_signals
from benchmark.formats.timeseries.reader import open_signals, signal_files


class Reader(NamedTuple):
    accepts: Callable[[Path], bool]
    read: Callable[[Path, RadarOptions], Capture]
    files: Callable[[Path, RadarOptions], tuple[Path, ...]]


def _read_signals(path: Path, options: RadarOptions) -> Capture:
    if companions.is_setup(path) or path.name.lower().endswith("_raw_logfile.csv"):
        cause = "this is a TI radar's configuration or log, with no samples"
        raise refusal(path, cause, "Name the .bin that was recorded with it")
    if is_companion(path):
        cause = "this is part of an Infineon recording, with no samples"
        raise refusal(path, cause, "Name the recording's folder, or its radar.npy")
    return echo_capture(open_signals(path, header_stems(options)), options)


READERS = (
    Reader(is_acconeer, read_acconeer, lambda path, _: (path,)),
    Reader(is_serial_stream, vitals_stream.read_vitals_stream, vitals_stream.vitals_stream_files),
    Reader(
        lambda path: frame_layout(path) is not None,
        lambda path, options: echo_capture(xethru_signals(path), options),
        lambda path, _: (path,),
    ),
    Reader(is_vitals_log, read_vitals_log, lambda path, _: vitals_log_files(path)),
    Reader(
        lambda path: path.suffix.lower() == ".bin",
        lambda path, options: range_capture(open_dca1000(path, options), options),
        dca1000_files,
    ),
    Reader(lambda _: True, _read_signals, lambda path, _: signal_files(path)),
)
"""The first that accepts a file reads it, so its content counts before its ending."""


def read_capture(path: Path, options: RadarOptions | None = None) -> Capture:
    """A TI, Infineon, Acconeer or XeThru recording, or I/Q, phase or displacement in any file."""
    options = options or RadarOptions()
    if frames := find_frames(path):
        return read_infineon(frames, options)
    return _reader(path).read(path, options)


def capture_files(path: Path, options: RadarOptions) -> tuple[Path, ...]:
    """Every file that `read_capture` reads, the samples first."""
    if frames := find_frames(path):
        return infineon_files(frames, options)
    return _reader(path).files(path, options)


def on_chip_rate_bpm(path: Path, options: RadarOptions | None = None) -> float | None:
    """The median of the radar's own heart-rate estimates, if the file has any."""
    return vitals_stream.on_chip_rate_bpm(path) or vitals_log.on_chip_rate_bpm(path)


def is_same_capture(one: Path, other: Path) -> bool:
    """Whether two paths name one capture, also as its folder or as another of its parts."""
    try:
        return _first_samples(one).samefile(_first_samples(other))
    except InputError:
        return False


def _reader(path: Path) -> Reader:
    return next(reader for reader in READERS if reader.accepts(path))


def _first_samples(path: Path) -> Path:
    if path.is_dir():
        return find_frames(path) or path
    return next(iter(find_parts(path)), path) if path.suffix.lower() == ".bin" else path
