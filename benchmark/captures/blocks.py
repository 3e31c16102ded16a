"""A long capture as overlapping blocks, so that a method's memory does not grow with its length."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.datasets.cutting import cut
from benchmark.dsp.beat_series import LONGEST_INTERVAL_S
from benchmark.numerics.interpolation import sample_at
from benchmark.progress import announce
from benchmark.radar import Radar
from benchmark.recording import Recording, Waveform

BLOCK_S = 600.0
MARGIN_S = 15.0
"""On either side of a block. What a method gives there is dropped, with its edge effects."""


@dataclass(frozen=True, eq=False)
class Block:
    """What a method gave for a stretch of a capture."""

    start_s: float
    end_s: float
    outputs: dict[str, Any]
    confidence: FloatArray | None = None
    """Of each of its beats."""
    unreadable_s: FloatArray = field(default_factory=lambda: np.empty((0, 2)))

    @property
    def readable_s(self) -> float:
        return max(0.0, round(self.end_s - self.start_s - np.diff(self.unreadable_s).sum(), 6))

    def is_readable(self, times_s: Times) -> BoolArray:
        inside = (times_s >= self.start_s) & (times_s < self.end_s)
        for start_s, end_s in self.unreadable_s:
            inside &= (times_s < start_s) | (times_s > end_s)
        return inside


def in_blocks(radar: Radar, predict: Callable[[Radar], Block]) -> Iterator[Block]:
    """Blocks that tile the capture, on its clock, with nothing in their unreadable stretches."""
    # An odd number, so that the capture's middle, which is drawn, lies within one block.
    count = math.ceil(radar.duration_s / BLOCK_S) | 1
    edges_s = np.linspace(0, radar.duration_s, count + 1)
    seam_s, grids_s = 0.0, dict[str, float]()
    for done, (start_s, end_s) in enumerate(pairwise(edges_s)):
        announce("predicting", done, len(edges_s) - 1)
        origin_s = max(0, round((start_s - MARGIN_S) * radar.rate_hz)) / radar.rate_hz
        block = predict(cut(Recording("", radar), origin_s, end_s + MARGIN_S).radar)
        outputs = {name: _later(value, origin_s) for name, value in block.outputs.items()}
        if end_s < radar.duration_s:
            end_s = _between_beats(outputs.get("beats", np.empty(0)), end_s)
        unreadable_s = merged((block.unreadable_s + origin_s).clip(seam_s, end_s))
        yield _trimmed(Block(seam_s, end_s, outputs, block.confidence, unreadable_s), grids_s)
        seam_s = end_s


def merged(stretches_s: FloatArray) -> FloatArray:
    """Stretches, shape (n, 2), in order, with those that touch joined and empty ones dropped."""
    joined: list[list[float]] = []
    for start_s, end_s in sorted(stretches_s.tolist()):
        if joined and start_s <= joined[-1][1]:
            joined[-1][1] = max(joined[-1][1], end_s)
        elif end_s > start_s:
            joined.append([start_s, end_s])
    return np.array(joined).reshape(-1, 2)


def readable_intervals_s(beats: Times, unreadable_s: FloatArray) -> FloatArray:
    """Between successive beats that have no unreadable stretch between them."""
    beats = np.unique(beats)
    intervals_s = np.diff(beats)
    return intervals_s[is_unbroken(beats, unreadable_s) & (intervals_s <= LONGEST_INTERVAL_S)]


def is_unbroken(beats: Times, unreadable_s: FloatArray) -> BoolArray:
    """For each interval of rising `beats`, whether no unreadable stretch starts in it."""
    return np.diff(np.searchsorted(np.sort(unreadable_s[:, 0]), beats)) == 0


def _between_beats(beats: Times, time_s: float) -> float:
    """Two blocks may time a beat differently, so a seam at one could double or lose it."""
    near = np.unique(beats[np.abs(beats - time_s) < LONGEST_INTERVAL_S])
    middles = (near[1:] + near[:-1]) / 2
    return float(middles[np.abs(middles - time_s).argmin()]) if len(middles) else time_s


def _later(output: Any, by_s: float) -> Any:
    if isinstance(output, Waveform):
        return replace(output, start_s=output.start_s + by_s)
    if isinstance(output, dict):
        return {point: times + by_s for point, times in output.items()}
    return output + by_s if isinstance(output, np.ndarray) else output


def _trimmed(block: Block, grids_s: dict[str, float]) -> Block:
    """`grids_s` keeps the time of each waveform's first sample, whose spacing all blocks follow."""
    outputs, confidence = dict(block.outputs), block.confidence
    for name, value in block.outputs.items():
        if isinstance(value, Waveform):
            outputs[name] = _waveform_part(value, block, grids_s.setdefault(name, value.start_s))
        elif isinstance(value, dict):
            outputs[name] = {point: t[block.is_readable(t)] for point, t in value.items()}
        elif isinstance(value, np.ndarray):
            kept = np.flatnonzero(block.is_readable(value))
            kept = kept[value[kept].argsort()]
            outputs[name] = value[kept]
            confidence = None if confidence is None else confidence[kept]
    return replace(block, outputs=outputs, confidence=confidence)


def _waveform_part(whole: Waveform, block: Block, grid_s: float) -> Waveform:
    rate_hz = whole.rate_hz
    span_s = max(block.start_s, whole.start_s), min(block.end_s, whole.start_s + whole.duration_s)
    first, last = (math.ceil((time_s - grid_s) * rate_hz - 1e-6) for time_s in span_s)
    start_s = grid_s + first / rate_hz
    places = ((start_s - whole.start_s) * rate_hz + np.arange(last - first)).round(4)
    if (places == places.round()).all():
        values = whole.values[places.astype(int)]
    else:
        values = sample_at(whole.values, 1.0, places)
    part = replace(whole, values=values, start_s=start_s)
    values[~block.is_readable(part.times_s.clip(block.start_s))] = np.nan
    return part
