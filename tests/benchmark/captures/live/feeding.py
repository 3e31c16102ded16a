"""Feeds bytes to the live readers, in blocks of a chosen size."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmark.captures.live.log import Log
from benchmark.captures.live.reader import open_input, pieces
from benchmark.formats.notices import collected
from benchmark.formats.radars.capture import RadarOptions
from benchmark.formats.radars.reader import read_capture
from benchmark.radar import Radar
from benchmark.streaming.history import concatenated

RATE_HZ = 50


class Fed(NamedTuple):
    radar: Radar
    totals: dict
    said: str

    @property
    def lost(self):
        return np.flatnonzero(self.radar.lost()).tolist()


def blocks_of(data, size):
    data = data.encode() if isinstance(data, str) else data
    return (data[at : at + size] for at in range(0, len(data), size))


def fed(data, size=1500, **options):
    messages = []
    log = Log(Path(__file__).with_name("feed"), messages.append)
    with collected():
        found = open_input(blocks_of(data, size), RadarOptions(**options), log)
        radar = concatenated([piece.radar for piece in pieces(found, log)])
    return Fed(radar, dict(log.totals), "\n".join(messages))


def offline(folder, data, **options):
    path = folder / "saved.csv"
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    with collected():
        return read_capture(path, RadarOptions(**options)).radar


def echo_of(frames):
    return np.round(2 + np.exp(0.3j * np.asarray(frames)), 4)


def iq_lines(frames, stamps_s=None):
    stamps_s = np.asarray(frames) / RATE_HZ if stamps_s is None else stamps_s
    rows = zip(stamps_s, echo_of(frames), strict=True)
    return ["time_s,i,q\n", *(f"{t:.4f},{z.real:.4f},{z.imag:.4f}\n" for t, z in rows)]
