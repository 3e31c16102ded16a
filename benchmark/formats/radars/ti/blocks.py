"""Frames of a DCA1000 stream, with lost chirps left out and like chirps averaged."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmark.arrays import BoolArray
from benchmark.formats.radars.chirps import Block
from benchmark.formats.radars.ti.layout import Layout, signed
from benchmark.formats.radars.ti.setup import Setup
from benchmark.formats.radars.ti.stream import PAYLOAD_BYTES, Stream

PACKET_WORDS = PAYLOAD_BYTES // 2
TOP_BIT = np.int16(-(2**15))
PROBE_CHIRPS = 128


@dataclass(frozen=True)
class Decoder:
    stream: Stream
    setup: Setup
    layout: Layout
    top_bit_flipped: bool = False

    @property
    def chirp_bytes(self) -> int:
        return 2 * self.layout.chirp_words(self.setup)

    @property
    def frame_bytes(self) -> int:
        return self.chirp_bytes * self.setup.chirps

    @property
    def start(self) -> int:
        """Where the first whole frame begins in the stream."""
        return -(-self.stream.start // self.frame_bytes) * self.frame_bytes

    @property
    def frames(self) -> float:
        return (self.stream.end - self.start) / self.frame_bytes

    def chirps(self, first: int, count: int) -> NDArray[Any]:
        """Samples (chirp, receiver, sample) of those among these chirps that arrived whole."""
        words, whole, _ = self._words(first, count)
        return self.layout.decode(words[whole], self.setup)

    def probe(self) -> NDArray[Any]:
        """Some chirps from the middle of the capture, or from its start if those were lost."""
        total = max(0, self.stream.end - self.start) // self.chirp_bytes
        count = min(total, PROBE_CHIRPS)
        first_heard = max(0, self.stream.first_signal - self.start) // self.chirp_bytes
        for first in ((total - count) // 2, min(first_heard, total - count), total - count):
            if len(samples := self.chirps(first, count)):
                break
        return samples

    def block(self, start: int, stop: int) -> Block:
        setup, frames = self.setup, stop - start
        words, whole, lost = self._words(start * setup.chirps, frames * setup.chirps)
        clipped = _count_clipped(words, setup.bits)
        # Decoding and the FFT are linear, so averaging first saves most of their work.
        shape = (frames, setup.frame.loops, len(setup.tx_masks))
        sums = words.reshape(*shape, -1).sum(axis=1, dtype=np.int32)
        counts = whole.reshape(shape).sum(axis=1, dtype=np.float32)
        means = np.empty((frames, len(setup.slot_groups), words.shape[1]), np.float32)
        for index, slots in enumerate(setup.slot_groups):
            means[:, index] = sums[:, slots].sum(axis=1)
            means[:, index] /= np.maximum(counts[:, slots].sum(axis=1, keepdims=True), 1)
        samples = self.layout.decode(means.reshape(-1, words.shape[1]), setup)
        samples = samples.reshape(frames, -1, setup.sweep.samples)
        return Block(samples, 2 * lost / self.frame_bytes, 2 * clipped / self.frame_bytes)

    def _words(self, first: int, count: int) -> tuple[NDArray[np.int16], BoolArray, int]:
        """Signed words (chirp, word), which chirps are whole, and how many words were lost."""
        start = self.start + first * self.chirp_bytes
        stop, width = start + count * self.chirp_bytes, self.chirp_bytes // 2
        # The margins show a lost packet that lies across the edge of this block.
        before = min(PAYLOAD_BYTES, start - self.stream.start) // 2
        after = max(0, min(PAYLOAD_BYTES, self.stream.end - stop)) // 2
        wide = self.stream.words(start - 2 * before, stop + 2 * after)
        gaps = np.clip(_zero_runs(wide) - before, 0, count * width)
        words = wide[before : before + count * width].reshape(count, width)
        words = signed(words ^ TOP_BIT if self.top_bit_flipped else words, self.setup.bits)
        whole = np.ones(count, bool)
        for low, high in gaps[gaps[:, 0] < gaps[:, 1]]:
            whole[low // width : -(-high // width)] = False
        words[~whole] = 0
        return words, whole, int(np.diff(gaps).sum())


def _zero_runs(words: NDArray[np.int16]) -> NDArray[np.intp]:
    """Start and end of each run of zeros that is as long as a packet, shape (run, 2)."""
    half = PACKET_WORDS // 2
    if words[: len(words) // half * half].reshape(-1, half).any(axis=1).all():
        return np.empty((0, 2), np.intp)
    runs = np.flatnonzero(np.diff(words == 0, prepend=False, append=False)).reshape(-1, 2)
    return runs[runs[:, 1] - runs[:, 0] >= PACKET_WORDS]


def _count_clipped(words: NDArray[np.int16], bits: int) -> int:
    top = 2 ** (bits - 1) - 1
    if -top < words.min() and words.max() < top:
        return 0
    return int(np.count_nonzero((words >= top) | (words <= -top)))
