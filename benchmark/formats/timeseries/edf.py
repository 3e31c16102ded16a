"""EDF and BDF files, with the departures from the standard that devices make.

Decimal commas, NUL padding, a padded header and `µV` in a code page are read. A wrong record count
causes a warning. A channel with no samples is skipped, and one with no scale is refused.
"""

import re
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.formats import limits
from benchmark.formats.notices import parsing, refusal, warn
from benchmark.formats.tables.encoding import field_text
from benchmark.formats.timeseries.channels import Signals, recorded_channel

BLOCK = 256
"""Bytes of the main header, and of each signal's."""
BDF_MARK = b"\xffBIOSEMI"
START = re.compile(rb"(0[ \0]{7}|\xffBIOSEMI)[^\n]{160,240}[ \d]\d\D[ \d]\d\D[ \d]\d")
HEADER_BYTES, RECORDS, DURATION, SIGNALS = (
    slice(*span) for span in ((184, 192), (236, 244), (244, 252), (252, 256))
)
FIELD_BYTES = (16, 80, 8, 8, 8, 8, 8, 80, 8, 32)
"""Sizes of a signal's header fields. Each field is listed for all signals before the next."""
LIMITS_AT, FILTERS_AT, SAMPLES_AT = 104, 136, 216
"""Where these fields begin, in bytes a signal."""


def is_edf(path: Path) -> bool:
    """Whether the file's content is EDF, whatever its extension. Some devices use `.rec`."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return bool(START.match(file.read(BLOCK)))
    return False


def edf_signals(path: Path) -> Signals:
    import edfio

    limits.check_file(path, limits.ARRAY_BYTES)
    with parsing(path, "EDF"):
        is_bdf, source = _standard_form(path)
        read: Any = edfio.read_bdf if is_bdf else edfio.read_edf
        edf = read(source, header_encoding="latin-1")
        if not edf.is_continuous:
            raise refusal(path, "the recording is interrupted (EDF+D)", "Export each stretch")
        channels = [
            recorded_channel(
                field_text(signal.label.encode("latin-1")),
                field_text(signal.physical_dimension.encode("latin-1")),
                partial(_values, path, signal),
                signal.sampling_frequency,
            )
            for signal in edf.signals
        ]
    return Signals(path, "EDF", channels)


def _standard_form(path: Path) -> tuple[bool, Path | bytes]:
    """Whether it is BDF, and the file itself, or its content mended where it needs that."""
    with path.open("rb") as file:
        raw = file.read(BLOCK * (limits.TABLE_COLUMNS + 1))
        header, start = _header(raw)
        is_bdf, count = raw.startswith(BDF_MARK), int(header[SIGNALS])
        record_bytes = (3 if is_bdf else 2) * sum(_samples_a_record(header, count))
        size, stated = path.stat().st_size, int(header[RECORDS].strip() or -1)
        if (padded := int(header[HEADER_BYTES].strip() or 0)) > start:
            start = padded if (size - padded) % record_bytes == 0 else start
        records = _records(path, size - start, record_bytes, stated)
        header = _without_empty_signals(header, count)
        header[HEADER_BYTES], header[RECORDS] = b"%-8d" % len(header), b"%-8d" % records
        if raw.startswith(header) and size == len(header) + records * record_bytes:
            return is_bdf, path
        file.seek(start)
        return is_bdf, bytes(header) + file.read(records * record_bytes)


def _header(raw: bytes) -> tuple[bytearray, int]:
    """The header with blanks as padding and points in its numbers, and its length in the file."""
    with suppress(ValueError):
        # Some writers pad UTF-8 by characters, which moves all that follows. EDF's numbers
        # begin at the start of their fields, so these tell which way it was padded.
        text = raw.decode(errors="surrogateescape")
        header = _tidied(re.sub("[µμ]", "u", text).encode("latin-1", "replace"))
        size = len(text[: len(header)].encode(errors="surrogateescape"))
        first = BLOCK + SAMPLES_AT * int(header[SIGNALS])
        if size > len(header) and re.match(rb" \d", header[first - 1 :]):
            return header, size
    header = _tidied(raw)
    return header, len(header)


def _tidied(raw: bytes) -> bytearray:
    count = int(raw[SIGNALS].strip(b" \0"))
    if not 0 < BLOCK * count <= len(raw) - BLOCK:
        raise ValueError(f"its header lists {count} signals, but does not describe them all")
    header = bytearray(raw[: BLOCK * (count + 1)].replace(b"\0", b" "))
    for numbers in (DURATION, slice(BLOCK + LIMITS_AT * count, BLOCK + FILTERS_AT * count)):
        header[numbers] = header[numbers].replace(b",", b".")
    samples = _samples_a_record(header, count)
    if min(samples) < 0 or not any(samples) or not 0 < float(header[DURATION]) < np.inf:
        raise ValueError("its data records have no samples or no duration")
    return header


def _samples_a_record(header: bytearray, count: int) -> list[int]:
    first = BLOCK + SAMPLES_AT * count
    return [int(header[at : at + 8]) for at in range(first, first + 8 * count, 8)]


def _without_empty_signals(header: bytearray, count: int) -> bytearray:
    """A device may list a channel that was switched off, with no samples."""
    kept = np.flatnonzero(_samples_a_record(header, count))
    mended, at = header[: SIGNALS.start] + b"%-4d" % len(kept), BLOCK
    for size in FIELD_BYTES:
        mended += b"".join(header[at + size * signal :][:size] for signal in kept)
        at += size * count
    return mended


def _records(path: Path, data_bytes: int, record_bytes: int, stated: int) -> int:
    """The whole data records to read. A recorder that was not stopped states -1 or 0."""
    present = data_bytes // record_bytes
    if present < 1:
        raise refusal(path, "it ends before its first data record does", "Export it again")
    if stated > 0 and stated != present:
        cause = f"its header lists {stated:,} data records, but it holds {present:,}"
        warn(path, f"{cause}, which are read")
    return present


def _values(path: Path, signal: Any) -> FloatArray:
    """A signal's physical values. Unusable limits are refused, as edfio would give raw codes."""
    with parsing(path, f"EDF: the limits of {signal.label!r} are not numbers"):
        spans = signal.physical_max - signal.physical_min, signal.digital_max - signal.digital_min
    if not (all(spans) and np.isfinite(spans).all()):
        cause = f"{signal.label!r} has no scale: its minimum equals its maximum"
        raise refusal(path, cause, "Export it again, or name another channel")
    with parsing(path, "EDF"):
        return signal.data
