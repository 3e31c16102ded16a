"""Any radar file as a `Radar`."""

from pathlib import Path

from benchmark.formats.capture import Capture, RadarOptions
from benchmark.formats.echoes import STEMS, echo_capture
from benchmark.formats.sources import open_signals, signal_files
from benchmark.formats.units import label_of


def read_capture(path: Path, options: RadarOptions | None = None) -> Capture:
    options = options or RadarOptions()
    stems = (*STEMS, *(label_of(name).stem for name in options.channels))
    return echo_capture(open_signals(path, stems), options)


def capture_files(path: Path, options: RadarOptions) -> tuple[Path, ...]:
    """Every file that `read_capture` reads."""
    return signal_files(path)
