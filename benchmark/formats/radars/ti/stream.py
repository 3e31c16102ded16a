"""The bytes that the radar sent, out of split files and from between packet headers."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import IntArray
from benchmark.formats import limits
from benchmark.formats.notices import refusal
from benchmark.formats.radars.ti.companions import PART

PAYLOAD_BYTES = 1456
RECORD_HEADER_BYTES = 14
"""Sequence number (4), payload length (4), payload bytes sent before (6)."""
UDP_HEADER_BYTES = 10
"""The same without the length."""
SCAN_PACKETS = 8192
SEARCH_BYTES = 2**20


@dataclass(frozen=True, eq=False)
class Stream:
    """Pieces of files, sorted by their place in the stream. What no piece covers was lost."""

    parts: tuple[Path, ...]
    pieces: IntArray
    """Shape (4, piece): place in the stream, length, part, and place in that part."""
    has_headers: bool

    @property
    def start(self) -> int:
        return int(self.pieces[0, 0])

    @property
    def end(self) -> int:
        return int(self.pieces[:2, -1].sum())

    @cached_property
    def first_signal(self) -> int:
        """Where the first word that is not zero lies, or `end` if there is none."""
        for start in range(self.start // 2 * 2, self.end, SEARCH_BYTES):
            words = self.words(start, start + SEARCH_BYTES)
            if words.any():
                return start + 2 * int((words != 0).argmax())
        return self.end

    def words(self, start: int, stop: int) -> NDArray[np.int16]:
        """The bytes from `start` up to `stop`, with zeros for those that were lost."""
        data = np.zeros(stop - start, np.uint8)
        first, last = np.searchsorted(self.pieces[0], [start, stop])
        touched = self.pieces[:, max(first - 1, 0) : last].T.tolist()
        for part, pieces in groupby(touched, key=lambda piece: piece[2]):
            with self.parts[part].open("rb") as file:
                for place, length, _, position in pieces:
                    low, high = max(place, start), min(place + length, stop)
                    if low < high:
                        file.seek(position + low - place)
                        file.readinto(data.data[low - start : high - start])
        return data.view("<i2")


def find_parts(path: Path) -> tuple[Path, ...]:
    """`run_Raw_0.bin`, `run_Raw_1.bin` and so on, given any one of them."""
    limits.check_file(path, limits.CAPTURE_BYTES)
    if "_hdr_" in path.name.lower():
        cause = "it was logged in the DCA1000's multi mode, with headers that are not supported"
        raise refusal(path, cause, "Record with dataLoggingMode raw")
    if not (named := PART.fullmatch(path.name)):
        return (path,)
    siblings = ((PART.fullmatch(other.name), other) for other in path.parent.iterdir())
    parts = {int(part[2]): other for part, other in siblings if part and part[1] == named[1]}
    for number in range(len(parts)):
        if number not in parts:
            cause = f"its part {named[1]}_Raw_{number}.bin is missing"
            raise refusal(path, cause, "Put all the parts of the capture in one folder")
    # The recorder can open a next part and then be stopped.
    return tuple(part for _, part in sorted(parts.items()) if part.stat().st_size)


def open_stream(parts: tuple[Path, ...], missing_bytes: int = 0) -> Stream:
    """`missing_bytes` were sent before a file without headers begins."""
    sizes = np.array([limits.check_file(part, limits.CAPTURE_BYTES) for part in parts])
    limits.check_size(parts[0], int(sizes.sum()), limits.CAPTURE_BYTES)
    if not (header := _header_bytes(parts[0])):
        places = missing_bytes + np.cumsum(sizes) - sizes
        return Stream(parts, np.array([places, sizes, range(len(parts)), 0 * sizes]), False)
    found = [block for part, path in enumerate(parts) for block in _packets(path, part, header)]
    pieces = np.concatenate(found, axis=1)
    found.clear()
    if (np.diff(pieces[0]) < 0).any():
        pieces = pieces[:, np.argsort(pieces[0], kind="stable")]
    stream = Stream(parts, pieces, True)
    if stream.end - stream.start > 10 * sizes.sum():
        cause = "its packet headers say that over nine tenths of the packets are missing"
        raise refusal(parts[0], cause, "It is damaged: record it again")
    return stream


def _header_bytes(path: Path) -> int:
    """The recorder's settings do not tell reliably whether it wrote headers; the bytes do."""
    with path.open("rb") as file:
        head = file.read(8 * (RECORD_HEADER_BYTES + PAYLOAD_BYTES))
    for header in (RECORD_HEADER_BYTES, UDP_HEADER_BYTES):
        starts = range(0, len(head) - header, header + PAYLOAD_BYTES)
        agree = sum(
            int.from_bytes(head[at + header - 6 : at + header], "little")
            == (struct.unpack_from("<I", head, at)[0] - 1) * PAYLOAD_BYTES
            for at in starts
        )
        if agree >= max(2, len(starts) - 1):
            return header
    return 0


def _packets(path: Path, part: int, header: int) -> Iterator[IntArray]:
    """Pieces, a block of equally long packets at a time."""
    size, position, stride = path.stat().st_size, 0, header + PAYLOAD_BYTES
    while position + header < size:
        raw = np.fromfile(path, np.uint8, SCAN_PACKETS * stride, offset=position)
        starts = np.arange(0, len(raw) - header, stride)
        heads = raw[starts[:, None] + np.arange(header)].astype(np.int64)
        places = heads[:, -6:] @ 256 ** np.arange(6)
        lengths = np.full(len(starts), PAYLOAD_BYTES)
        if header == RECORD_HEADER_BYTES:
            lengths = heads[:, 4:8] @ 256 ** np.arange(4)
        # A shorter packet moves all that follow it.
        short = np.flatnonzero(lengths != PAYLOAD_BYTES)
        count = short[0] + 1 if len(short) else len(starts)
        positions = position + starts[:count] + header
        if not 0 < lengths[count - 1] <= PAYLOAD_BYTES:
            cause = f"the packet header at byte {positions[-1] - header:,} is damaged"
            raise refusal(path, cause, "Copy the capture again, or cut it there")
        lengths = np.minimum(lengths[:count], size - positions)
        yield np.array([places[:count], lengths, np.full(count, part), positions])
        position = int(positions[-1] + lengths[-1])
