"""Any radar file as a `Radar`."""

from pathlib import Path

from benchmark.errors import InputError
from benchmark.formats.radars.capture import Capture, RadarOptions
from benchmark.formats.radars.chirps import range_capture
from benchmark.formats.radars.echoes import STEMS, echo_capture
from benchmark.formats.radars.infineon import find_frames, infineon_files, read_infineon
from benchmark.formats.radars.ti import vitals_log
from benchmark.formats.radars.ti.dca1000 import dca1000_files, open_dca1000
from benchmark.formats.radars.ti.stream import find_parts
from benchmark.formats.tables.units import label_of
from benchmark.formats.timeseries.reader import open_signals, signal_files


def read_capture(path: Path, options: RadarOptions | None = None) -> Capture:
    """A DCA1000 capture, an Infineon recording, or I/Q or displacement in a file of signals."""
    options = options or RadarOptions()
    if frames := find_frames(path):
        return read_infineon(frames, options)
    if vitals_log.is_vitals_log(path):
        return vitals_log.read_vitals_log(path, options)
    if path.suffix.lower() == ".bin":
        return range_capture(open_dca1000(path, options), options)
    stems = (*STEMS, *(label_of(name).stem for name in options.channels))
    return echo_capture(open_signals(path, stems), options)


def capture_files(path: Path, options: RadarOptions) -> tuple[Path, ...]:
    """Every file that `read_capture` reads, the samples first."""
    if frames := find_frames(path):
        return infineon_files(frames, options)
    if vitals_log.is_vitals_log(path):
        return vitals_log.vitals_log_files(path)
    return dca1000_files(path, options) if path.suffix.lower() == ".bin" else signal_files(path)


def on_chip_rate_bpm(path: Path, options: RadarOptions | None = None) -> float | None:
    """The median of the radar's own heart-rate estimates, if the file has any."""
    return vitals_log.on_chip_rate_bpm(path)


def is_same_capture(one: Path, other: Path) -> bool:
    """Also if one names a recording's folder, or another part of a split capture."""
    try:
        return _first_samples(one).samefile(_first_samples(other))
    except InputError:
        return False


def _first_samples(path: Path) -> Path:
    if path.is_dir():
        return find_frames(path) or path
    return next(iter(find_parts(path)), path) if path.suffix.lower() == ".bin" else path
