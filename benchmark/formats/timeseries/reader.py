"""Opens any file of signals by its ending, and EDF by its content."""

from collections.abc import Callable, Collection
from pathlib import Path

from benchmark.formats.notices import refusal
from benchmark.formats.timeseries.channels import Signals
from benchmark.formats.timeseries.edf import edf_signals, is_edf
from benchmark.formats.timeseries.mat_numpy import mat_signals, numpy_signals
from benchmark.formats.timeseries.text_exports import text_signals
from benchmark.formats.timeseries.wfdb_records import wfdb_files, wfdb_signals

READERS: dict[str, Callable[[Path], Signals]] = {
    ".mat": mat_signals,
    ".npy": numpy_signals,
    ".npz": numpy_signals,
    ".edf": edf_signals,
    ".bdf": edf_signals,
    ".hea": wfdb_signals,
}
PICKLES = (".pkl", ".pickle", ".pt", ".pth", ".joblib")


def open_signals(path: Path, stems: Collection[str]) -> Signals:
    """A file's channels. `stems` are names by which to find the header of a table."""
    if path.suffix.lower() in PICKLES:
        cause = "this is a pickle, which can run code and is never read"
        raise refusal(path, cause, "Save the arrays as .npz, .mat or .csv")
    path = _header_for(path)
    reader = binary_reader(path)
    return reader(path) if reader else text_signals(path, stems)


def binary_reader(path: Path) -> Callable[[Path], Signals] | None:
    """The reader for a binary file, or None if the file is a table."""
    reader = READERS.get(_header_for(path).suffix.lower())
    return reader or (edf_signals if is_edf(path) else None)


def signal_files(path: Path) -> tuple[Path, ...]:
    """Every file that `open_signals` reads."""
    return wfdb_files(path) if _header_for(path).suffix.lower() == ".hea" else (path,)


def _header_for(path: Path) -> Path:
    is_record = path.suffix.lower() == ".dat" and path.with_suffix(".hea").is_file()
    return path.with_suffix(".hea") if is_record else path
