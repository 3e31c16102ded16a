"""Sizes past which a file is refused before it is read. All are well above real use."""

import gzip
import os
import zipfile
from pathlib import Path

from benchmark.formats.notices import parsing, refusal

CONFIG_BYTES = 50_000_000
TABLE_BYTES = 500_000_000
"""A text table or a workbook, unpacked."""
TABLE_COLUMNS = 1_000
TABLE_CELLS = 100_000_000
ARRAY_BYTES = 4_000_000_000
"""The unpacked content of a MAT, NumPy, EDF or WFDB file."""
CAPTURE_BYTES = 200_000_000_000
"""A raw capture, all parts together. It is read in blocks."""
PROFILE_BYTES = 600_000_000
"""The range profiles that are kept of one capture."""
SERIAL_BYTES = 500_000_000
"""A saved serial stream: a day of TI's vital-signs demo."""
FRAMES = 10_000_000
"""Largest number of frames, including lost ones, in a recording with a time stamp a frame."""
FRAME_BYTES = 100_000_000
"""The largest frame. A real one is under 5 MB."""
SAMPLES = 100_000_000
"""One signal, with its gaps."""

_TOO_LARGE = "Split it, or save only the signals that are needed"


def check_file(path: Path, most_bytes: int) -> int:
    """The size of a readable file that is neither empty nor too large."""
    if not os.path.exists(path):  # noqa: PTH110 - Path.exists raises on an overlong name
        raise refusal(path, "there is no such file", "Check the name and the folder")
    if not path.is_file():
        raise refusal(path, "this is a folder or a device, not a file", "Name the file itself")
    if not os.access(path, os.R_OK):
        raise refusal(path, "there is no permission to read it", "Change its permissions")
    size = path.stat().st_size
    if size == 0:
        raise refusal(path, "the file is empty", "Export it again")
    check_size(path, size, most_bytes)
    return size


def check_size(path: Path, size: int, most_bytes: int) -> None:
    if size > most_bytes:
        cause = f"it holds {size / 1e6:,.0f} MB, and the limit is {most_bytes / 1e6:,.0f} MB"
        raise refusal(path, cause, _TOO_LARGE)


def check_frames(path: Path, frames: int, frame_bytes: int = 0) -> None:
    if frames > FRAMES:
        raise refusal(path, f"it spans {frames:,} frames, and the limit is {FRAMES:,}", "Split it")
    if frame_bytes > FRAME_BYTES:
        cause = f"a frame has {frame_bytes:,} bytes, and the limit is {FRAME_BYTES:,}"
        raise refusal(path, cause, "Record fewer sweeps a frame")


def check_archive(path: Path, most_bytes: int) -> None:
    """Refuse a zip file by its unpacked size, past which `zipfile` reads nothing."""
    check_file(path, most_bytes)
    with parsing(path, "a zip archive"), zipfile.ZipFile(path) as archive:
        check_size(path, sum(member.file_size for member in archive.infolist()), most_bytes)


def check_gzip(path: Path, most_bytes: int) -> None:
    """Refuse a gzip file that is damaged or unpacks to too much. Its stated size can be wrong."""
    with parsing(path, "a gzip archive"), gzip.open(path) as file:
        if file.seek(most_bytes + 1) > most_bytes:
            cause = f"it is too large when unpacked: the limit is {most_bytes / 1e6:,.0f} MB"
            raise refusal(path, cause, _TOO_LARGE)
