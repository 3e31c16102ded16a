"""WFDB records: a header and its signal files."""

import re
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.formats import limits
from benchmark.formats.notices import parsing, refusal, warn
from benchmark.formats.tables.encoding import field_text
from benchmark.formats.timeseries.channels import Signals, recorded_channel

SAMPLE_BYTES = {"8": 1, "80": 1, "212": 1.5, "310": 4 / 3, "311": 4 / 3, "24": 3, "32": 4}
SAMPLE_BYTES |= dict.fromkeys(("16", "61", "160"), 2)
"""By format. The others are compressed."""


def wfdb_files(path: Path) -> tuple[Path, ...]:
    """A record's header and its signal files."""
    names = dict.fromkeys(_signal_header(path).file_name)
    return (path.with_suffix(".hea"), *(path.parent / name for name in names))


def wfdb_signals(path: Path) -> Signals:
    header = _signal_header(path)
    for file in wfdb_files(path):
        limits.check_file(file, limits.ARRAY_BYTES)
    with parsing(path, "a WFDB header"):
        channels = [
            recorded_channel(
                header.sig_name[index] or f"signal {index + 1}",
                # wfdb drops whatever is not ASCII, which turns µV into V.
                "".join(fields[2:3]).partition("/")[2] or header.units[index] or "",
                partial(_values, path, header, index),
                header.fs * header.samps_per_frame[index],
            )
            for index, fields in enumerate(_header_fields(path)[1 : 1 + header.n_sig])
        ]
    return Signals(path, "WFDB", channels)


def record_rate_hz(path: Path) -> float:
    """Frames a second of the record that `path` belongs to."""
    return float(_header(path).fs)


def _record_name(path: Path) -> str:
    return str(path.absolute().with_suffix(""))


def _header_fields(path: Path) -> list[list[str]]:
    lines = path.with_suffix(".hea").read_bytes().removeprefix(b"\xef\xbb\xbf").splitlines()
    texts = (field_text(line.strip(b"\0\x1a")) for line in lines)
    return [text.split() for text in texts if text and not text.startswith("#")]


def _header(path: Path) -> Any:
    import wfdb

    limits.check_file(path.with_suffix(".hea"), limits.CONFIG_BYTES)
    for fields in _header_fields(path):
        # wfdb would stop at the comma, and take defaults for the rest of the line.
        if re.match(r"-?\d+,\d", number := "".join(fields[2:3])):
            cause = f"{number!r} has a decimal comma"
            raise refusal(path.with_suffix(".hea"), cause, "Write it with a point")
    with parsing(path, "a WFDB header"):
        return wfdb.rdheader(_record_name(path))


def _signal_header(path: Path) -> Any:
    if not getattr(header := _header(path), "file_name", None):
        cause = "the record has several segments or no signals"
        raise refusal(path, cause, "Name the header of one segment")
    return header


def _frames_present(path: Path, header: Any, index: int) -> int | None:
    """The whole frames in the file of one signal; None if it is compressed."""
    if header.fmt[index] not in SAMPLE_BYTES:
        return None
    name = header.file_name[index]
    sharing = np.array(header.samps_per_frame)[np.array(header.file_name) == name]
    size = (path.parent / name).stat().st_size - (header.byte_offset[index] or 0)
    return int(size / SAMPLE_BYTES[header.fmt[index]] + 1e-6) // int(sharing.sum())


def _values(path: Path, header: Any, index: int) -> FloatArray:
    import wfdb

    with parsing(path, "a WFDB record"):
        frames, present = header.sig_len, _frames_present(path, header, index)
        if frames and present is not None and present < frames:
            cause = f"{header.file_name[index]} holds {present:,} of its {frames:,} samples"
            if present < 2:
                raise refusal(path, cause, "Copy it again")
            message = (
                f"{cause}. These are read, but copy the file again if "
                "samples are missing before its end"
            )
            warn(path, message)
            frames = present
        limits.check_size(path, 8 * (frames or 0), limits.ARRAY_BYTES)
        record = wfdb.rdrecord(
            _record_name(path), sampto=frames or None, channels=[index], smooth_frames=False
        )
    return record.e_p_signal[0]
