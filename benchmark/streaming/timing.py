"""The pace at which a live radar arrives. `--help` imports this file, so it imports no numpy."""

import math

from benchmark.errors import InputError

CHUNK_S = 0.25
"""A detector is given this much radar at a time, rounded up to a whole frame."""
SHORTEST_LATENCY_S = 2 * CHUNK_S
ROUNDING_S = 1e-6


def chunk_end(frames: int, rate_hz: float) -> int:
    """The frame before which the next chunk ends, once `frames` frames have been given."""
    chunks = int((frames / rate_hz + ROUNDING_S) / CHUNK_S) + 1
    return max(frames + 1, math.ceil(chunks * CHUNK_S * rate_hz - 1e-6))


def check_latency(latency_s: float) -> None:
    if not SHORTEST_LATENCY_S <= latency_s < math.inf:
        raise InputError(
            f"the latency is {latency_s:g} s, but the radar arrives in chunks of {CHUNK_S:g} s.\n"
            f"  Give a finite latency of {SHORTEST_LATENCY_S:g} s or more."
        )
