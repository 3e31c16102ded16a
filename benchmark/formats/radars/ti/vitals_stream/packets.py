"""The packets that TI's vital-signs demo sends over its serial port, out of a saved stream.

A packet is a 40-byte header, then two type-length-value items: 128 bytes of results, and the
complex range profile of the bins that the demo searches.
"""

import struct
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import IntArray
from benchmark.formats import limits
from benchmark.formats.notices import refusal, warn
from benchmark.formats.radars.signatures import TI_PACKET, head

Packets = NDArray[Any]

FIELDS = {
    "platform": ("<u4", 16),
    "frame": ("<u4", 20),
    "cycles": ("<u4", 24),
    "phase_bin": ("<u2", 50),
    "first_bin": ("<u2", 60),
    "phase": ("<f4", 64),
    "heart_rate_bpm": ("<f4", 76),
}
"""Type and offset. TI names the last two `unwrapPhasePeak_mm` and `heartRateEst_FFT`."""
RESULTS_BYTES = 128
PROFILE_OFFSET = 184
MOST_BINS = 1024
BLOCK_BYTES = 4_000_000
LONGEST_GAP_FRAMES = 2000
"""A frame counter that jumps further, or backwards, belongs to another run of the sensor."""


def is_serial_stream(path: Path) -> bool:
    """Whether the file is the serial stream of any TI demo. It may begin within a packet."""
    start = head(path)
    return start.startswith(TI_PACKET) or start.count(TI_PACKET) > 1


def is_vitals_stream(path: Path) -> bool:
    return next(whole_packets(head(path)), None) is not None


def read_packets(path: Path) -> Packets:
    """One a frame, in order, with `FIELDS` and `profile`, shape (bin, 2)."""
    limits.check_file(path, limits.SERIAL_BYTES)
    size = packet_bytes(path, head(path))
    return longest_run(path, without_repeats(np.concatenate(list(_blocks(path, size)))))


def packet_bytes(path: Path, start: bytes) -> int:
    """The size of the first whole packet in the start of a stream, without its padding."""
    first = next(whole_packets(start), None)
    if first is None:
        cause = (
            "this is not a raw capture but the serial stream of a TI demo, "
            "with no whole packet of the vital-signs demo at its start"
        )
        remedy = (
            "Point clouds and heat maps have no phase. Record with "
            "the DCA1000 or the vital-signs demo"
        )
        raise refusal(path, cause, remedy)
    return len(first)


def _blocks(path: Path, size: int) -> Iterator[Packets]:
    with path.open("rb") as file:
        for start in range(0, path.stat().st_size, BLOCK_BYTES):
            file.seek(start)
            data = file.read(BLOCK_BYTES + size + len(TI_PACKET))
            yield decoded(whole_packets(data, BLOCK_BYTES), size)


def decoded(packets: Iterable[bytes], size: int) -> Packets:
    """Decode the packets that have `size` bytes, and keep only the fields that are used."""
    fields = FIELDS | {"profile": (f"({(size - PROFILE_OFFSET) // 4},2)<i2", PROFILE_OFFSET)}
    formats, offsets = zip(*fields.values(), strict=True)
    sent = np.dtype({"names": list(fields), "formats": formats, "offsets": offsets})
    kept = np.dtype({"names": list(fields), "formats": formats})
    alike = b"".join(packet for packet in packets if len(packet) == size)
    return np.frombuffer(alike, sent).astype(kept)


def whole_packets(data: bytes, before: int = BLOCK_BYTES) -> Iterator[bytes]:
    """Yield each complete packet that starts before `before`, up to the end of its profile."""
    start = data.find(TI_PACKET)
    while 0 <= start < before:
        following = data.find(TI_PACKET, start + len(TI_PACKET))
        room = (len(data) if following < 0 else following) - start
        if room > PROFILE_OFFSET:
            results, first, last, profile = struct.unpack_from("<44xI12xHH116xI", data, start)
            bins = last - first + 1
            laid_out = results == RESULTS_BYTES and profile == 4 * bins and 0 < bins <= MOST_BINS
            if laid_out and PROFILE_OFFSET + profile <= room:
                yield data[start : start + PROFILE_OFFSET + profile]
        start = following


def without_repeats(packets: Packets) -> Packets:
    """TI's GUI saves its whole buffer, so a packet can recur, or be cut and padded with zeros."""
    names = packets["frame"].astype(np.uint64) << np.uint64(32) | packets["cycles"]
    fullest_first = np.argsort(-np.count_nonzero(packets["profile"], axis=(1, 2)), kind="stable")
    _, earliest = np.unique(names, return_index=True)
    _, fullest = np.unique(names[fullest_first], return_index=True)
    return packets[fullest_first[fullest][np.argsort(earliest)]]


def longest_run(path: Path, packets: Packets) -> Packets:
    frames = packets["frame"].astype(np.int64)
    before, this, after = frames[:-2], frames[1:-1], frames[2:]
    # A counter that does not lie between those of its neighbours was damaged.
    damaged = _follows(before, after) & ~((before < this) & (this < after))
    packets = np.delete(packets, 1 + np.flatnonzero(damaged))
    frames = packets["frame"].astype(np.int64)
    edges = np.flatnonzero(np.r_[True, ~_follows(frames[:-1], frames[1:]), True])
    longest = np.diff(edges).argmax()
    run = packets[edges[longest] : edges[longest + 1]]
    if len(run) < len(packets):
        cause = f"its frame counter restarts or jumps {len(edges) - 2:,} times"
        warn(path, f"{cause}; the longest run is read, {len(run):,} of {len(packets):,} frames")
    return run


def _follows(earlier: IntArray, later: IntArray) -> NDArray[np.bool_]:
    return (earlier < later) & (later <= earlier + LONGEST_GAP_FRAMES)
