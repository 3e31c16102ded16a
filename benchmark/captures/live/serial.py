"""The serial stream of TI's vital-signs demo, as it arrives."""

from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from benchmark.captures.live.log import Log
from benchmark.captures.live.rows import CONTEXT_ROWS, Input, Rows
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.radars.signatures import TI_PACKET
from benchmark.formats.radars.ti.vitals_stream.packets import (
    Packets,
    decoded,
    longest_run,
    packet_bytes,
    whole_packets,
    without_repeats,
)
from benchmark.formats.radars.ti.vitals_stream.reader import FORMAT, Sensor, identify_sensor

FIRST_PACKETS = 60
"""The sensor is identified from this many packets, which is 3 s at the demo's usual rate."""
PADDING_BYTES = 32
"""The demo pads each packet to a multiple of this."""


def open_serial(start: bytes, blocks: Iterator[bytes], options: RadarOptions, log: Log) -> Input:
    size = packet_bytes(log.path, start)
    batches = _packets(chain([start], blocks), size, log)
    packets = decoded([], size)
    for batch in batches:
        packets = without_repeats(np.concatenate([packets, batch]))
        if len(packets) > FIRST_PACKETS:
            break
    first = packets[:FIRST_PACKETS]
    sensor, decisions = identify_sensor(log.path, longest_run(log.path, first), options)
    rows = _rows(sensor, chain([packets], batches), size)
    return Input(FORMAT, tuple(decisions), sensor.rate_hz, first["frame"] / sensor.rate_hz, rows)


def _packets(blocks: Iterable[bytes], size: int, log: Log) -> Iterator[Packets]:
    """A packet is read when the next one begins, which shows that it was not cut short."""
    padded = -(-size // PADDING_BYTES) * PADDING_BYTES

    def read(data: bytes) -> Packets:
        packets = decoded(whole_packets(data), size)
        if (skipped := len(data) - padded * len(packets)) > 0:
            message = f"{skipped:,} bytes belong to no whole packet and are skipped"
            log.fault("skipped bytes", skipped, message)
        return packets

    rest = b""
    for block in blocks:
        data = rest + block
        end = max(0, data.rfind(TI_PACKET))
        if len(data) - end > padded + len(TI_PACKET):
            end = len(data) - len(TI_PACKET)
        yield read(data[:end])
        rest = data[end:]
    yield read(rest)


def _rows(sensor: Sensor, batches: Iterable[Packets], size: int) -> Iterator[Rows]:
    """The newest packet waits for one more, since TI's GUI may send a fuller copy of it."""

    def rows(packets: Packets) -> Rows:
        radar = sensor.radar(packets, np.arange(len(packets)))
        return Rows(radar, packets["frame"] / sensor.rate_hz, repeated)

    packets, repeated = decoded([], size), 0
    for batch in batches:
        packets = without_repeats(np.concatenate([packets, batch]))
        if len(packets) > repeated + 1:
            yield rows(packets[:-1])
            packets = packets[-CONTEXT_ROWS - 1 :]
            repeated = len(packets) - 1
    yield rows(packets)
