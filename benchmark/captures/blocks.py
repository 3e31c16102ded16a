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
from benchmark.dsp.hrv import PAUSE_S, beat_intervals
from benchmark.numerics.interpolation import sample_at
from benchmark.progress import announce
from benchmark.radar import Radar
from benchmark.recording import Recording, Waveform

BLOCK_S = 600.0
MARGIN_S = 15.0
"""Extra radar on each side of a block. Output there is dropped, to avoid edge effects."""
SHORTEST_LOSS_S = 0.1
"""Lost frames make a stretch unreadable if they last longer than this. Fewer cannot hide a beat."""
COMPLEX_S = (0.3, 0.6)
"""How long the waves of an ECG last before and after their beat."""
TIME_DECIMALS = 4


@dataclass(frozen=True, eq=False)
class Block:
    """What a method gave for a stretch of a capture."""

    start_s: float
    end_s: float
    outputs: dict[str, Any]
    confidence: FloatArray | None = None
    """The confidence of each of the block's beats."""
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
        part = cut(Recording("", radar), origin_s, end_s + MARGIN_S).radar
        block = predict(part)
        gaps_s = np.concatenate([block.unreadable_s, lost_stretches_s(part, SHORTEST_LOSS_S)])
        gaps_s = merged((gaps_s + origin_s).round(TIME_DECIMALS))
        outputs = {name: _later(value, origin_s) for name, value in block.outputs.items()}
        if "ecg" in outputs and "beats" in outputs:
            outputs["ecg"] = _only_at_beats(outputs["ecg"], outputs["beats"], gaps_s)
        if end_s < radar.duration_s:
            end_s = _between_beats(outputs.get("beats", np.empty(0)), end_s)
        unreadable_s = merged(gaps_s.clip(seam_s, end_s).round(TIME_DECIMALS))
        yield _trimmed(Block(seam_s, end_s, outputs, block.confidence, unreadable_s), grids_s)
        seam_s = end_s


def lost_stretches_s(radar: Radar, longer_than_s: float = 0.0) -> FloatArray:
    """The start and end of each run of lost frames, shape (n, 2)."""
    edges = np.flatnonzero(np.diff(radar.lost(), prepend=False, append=False)).reshape(-1, 2)
    return edges[np.diff(edges)[:, 0] / radar.rate_hz > longer_than_s] / radar.rate_hz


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
    """The intervals between successive beats that have no unreadable stretch between them."""
    intervals_s = beat_intervals(beats, unreadable_s).length_s
    return intervals_s[intervals_s <= LONGEST_INTERVAL_S]


def is_unbroken(beats: Times, unreadable_s: FloatArray) -> BoolArray:
    """For each interval of rising `beats`, whether it overlaps no unreadable stretch."""
    return np.isin(beats[1:], beat_intervals(beats, unreadable_s).end_s)


def _only_at_beats(ecg: Waveform, beats: Times, gaps_s: FloatArray) -> Waveform:
    """Set the ECG to NaN between the two beats on either side of a pause or a gap.

    A flat line there would look like a measured asystole, and a beat that is dropped for lying in
    a short gap would leave its waves behind.
    """
    beats = np.unique(beats[Block(-np.inf, np.inf, {}, None, gaps_s).is_readable(beats)])
    broken = ~is_unbroken(beats, gaps_s) | (np.diff(beats) >= PAUSE_S)
    blank_s = np.column_stack([beats[:-1] + COMPLEX_S[1], beats[1:] - COMPLEX_S[0]])[broken]
    values = ecg.values.copy()
    for first, last in ecg.times_s.searchsorted(blank_s):
        values[first:last] = np.nan
    return replace(ecg, values=values)


def _between_beats(beats: Times, time_s: float) -> float:
    """Two blocks may time a beat differently, so a seam at one could double or lose it."""
    near = np.unique(beats[np.abs(beats - time_s) < LONGEST_INTERVAL_S])
    middles = (near[1:] + near[:-1]) / 2
    return float(middles[np.abs(middles - time_s).argmin()]) if len(middles) else time_s


def _later(output: Any, by_s: float) -> Any:
    """Times are rounded here, so that every table is computed from the times that are written."""
    if isinstance(output, Waveform):
        return replace(output, start_s=output.start_s + by_s)
    if isinstance(output, dict):
        return {point: _later(times, by_s) for point, times in output.items()}
    return (output + by_s).round(TIME_DECIMALS) if isinstance(output, np.ndarray) else output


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
