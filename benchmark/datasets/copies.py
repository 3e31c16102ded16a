"""Finds recordings that hold the same radar signal, however it was saved again.

Each radar is reduced to a trace of how fast its echo changes. The trace does not depend on the
echo's scale, offset or phase, and it survives rounding. Short stretches of one trace are then
searched for in the others, so a trimmed copy is found too if the two share about 11 s.

It can miss a copy that was resampled, filtered or converted from I/Q to displacement. It cannot
tell that two different recordings are of the same person.
"""

from collections.abc import Callable, Sequence
from itertools import combinations

import numpy as np
import scipy

from benchmark.arrays import FloatArray
from benchmark.numerics.interpolation import bridge_gaps
from benchmark.radar import Radar

RATE_HZ = 50.0
CELLS = 16
STEP_S = 0.05
"""The echo is averaged over this time, and compared with its value this much later."""
SMOOTHING_S, TREND_S = 0.03, 0.1
"""The trace keeps changes that are slower than `SMOOTHING_S` and faster than `TREND_S`."""
EDGE_S = 0.3
PROBE_S, SHORTEST_PROBE_S = 10.0, 4.0
LEAST_CORRELATION = 0.9
"""Lowest correlation that counts as a copy.

The highest between different recordings within `iwr1443`, `vsd`, `bgt60`, `ltr11`, `replay-vhd` and
`sim` is 0.65.
"""
RIVAL_MARGIN = 4.0
"""A copy must fit this many times more closely than the probe fits its own recording elsewhere."""


def change_trace(radar: Radar) -> FloatArray:
    """How fast the echo changes, at `RATE_HZ`, on a logarithmic scale and without its trend."""
    signal = radar.profiles if radar.motion_m is None else radar.motion_m
    cells = signal.reshape(radar.frames, -1)
    strongest = np.argsort(cells[:: max(1, radar.frames // 1000)].var(axis=0))[-CELLS:]
    sums = np.cumsum(bridge_gaps(cells[:, strongest], radar.lost()), axis=0, dtype=complex)
    step = max(1, round(STEP_S * radar.rate_hz))
    change = np.linalg.norm(sums[2 * step :] - 2 * sums[step:-step] + sums[: -2 * step], axis=1)
    if not change.any():
        return np.empty(0)
    # The logarithm keeps one body movement from deciding a correlation.
    level = np.log(change + change.mean() / 4)
    smooth, trend = (
        scipy.ndimage.gaussian_filter1d(level, width_s * radar.rate_hz)
        for width_s in (SMOOTHING_S, TREND_S)
    )
    times_s = radar.times_s[: len(level)]
    return np.interp(np.arange(EDGE_S, times_s[-1] - EDGE_S, 1 / RATE_HZ), times_s, smooth - trend)


def copies(
    traces: Sequence[FloatArray], compared: Callable[[int, int], bool]
) -> list[tuple[int, int]]:
    """The pairs of indices, the lower first, whose traces share a stretch.

    Only the pairs that `compared` accepts are tried.
    """
    usable = [at for at, trace in enumerate(traces) if _probe_length(trace)]
    # If two traces overlap, one end of the shorter lies within the longer.
    order = sorted(usable, key=lambda at: len(traces[at]))
    probes = {at: _Probes(traces[at]) for at in order}
    return sorted(
        (min(shorter, longer), max(shorter, longer))
        for shorter, longer in combinations(order, 2)
        if compared(shorter, longer) and probes[shorter].occur_in(traces[longer])
    )


def _probe_length(trace: FloatArray) -> int:
    length = min(round(PROBE_S * RATE_HZ), 3 * len(trace) // 4)
    return length if length >= SHORTEST_PROBE_S * RATE_HZ else 0


class _Probes:
    """The start, the middle and the end of a trace."""

    def __init__(self, trace: FloatArray) -> None:
        self.length = _probe_length(trace)
        starts = np.linspace(0, len(trace) - self.length, 3).astype(int)
        parts = trace[starts[:, None] + np.arange(self.length)]
        self.parts = parts / np.linalg.norm(parts, axis=1, keepdims=True).clip(1e-12)
        # A steady rhythm fits itself a cycle later, and so would fit any other of the same rate.
        own = self.correlations(trace)
        is_far = np.abs(np.arange(own.shape[1]) - starts[:, None]) > EDGE_S * RATE_HZ
        rivals = np.where(is_far, own, 0).max(axis=1)
        self.needed = np.maximum(LEAST_CORRELATION, 1 - (1 - rivals) / RIVAL_MARGIN)

    def occur_in(self, trace: FloatArray) -> bool:
        return bool((self.correlations(trace).max(axis=1) > self.needed).any())

    def correlations(self, trace: FloatArray) -> FloatArray:
        """The correlation of each probe with each stretch of `trace`, shape (probe, start)."""
        size = scipy.fft.next_fast_len(len(trace), real=True)
        spectra = scipy.fft.rfft(trace, size) * scipy.fft.rfft(self.parts, size).conj()
        sums = scipy.fft.irfft(spectra, size)[:, : len(trace) - self.length + 1]
        energy = np.cumsum(np.square(np.append(0, trace)))
        return sums / np.sqrt((energy[self.length :] - energy[: -self.length]).clip(1e-12))
