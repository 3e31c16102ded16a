"""Pre-processing (section 5.3): from the echo to what the masks see."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage

from benchmark.arrays import FloatArray
from benchmark.numerics.phase import circle_centre
from benchmark.radar import Radar
from benchmark.stages import cached_stage
from methods.xu2021.cfar import suppress
from methods.xu2021.response import response_matrix, response_planes

STEADY_GAIN_S = 4.0
"""CFAR's gain is averaged over this time, because one chirp's threshold is too noisy."""


class Sensed(NamedTuple):
    planes: FloatArray
    """Shape (time, plane, bin)."""
    lowered_pct: float
    """Percentage of all cells that CFAR suppressed."""
    chest_lowered_pct: float
    """Percentage of the cells in the chest's range bin that CFAR suppressed."""


@cached_stage
def sense(
    radar: Radar, rate_hz: float, range_bins: int, window: int, false_alarm_rate: float, guard: int
) -> Sensed:
    response, chest_bin = response_matrix(radar)
    # Lowering a cell that still holds a static echo would bend the phase of what moves.
    response = response - circle_centre(response)
    size, lowered = np.abs(response), np.abs(suppress(response, window, false_alarm_rate, guard))
    lowered_pct = 100 * np.mean(lowered < size, axis=0)
    gain = np.divide(lowered, size, out=np.ones(size.shape), where=size > 0)
    width = max(1, round(STEADY_GAIN_S * radar.rate_hz))
    suppressed = response * ndimage.uniform_filter1d(gain, width, axis=0)
    planes = response_planes(
        suppressed, chest_bin, radar.rate_hz, rate_hz, range_bins, centred=True
    )
    return Sensed(planes, float(lowered_pct.mean()), float(lowered_pct[chest_bin]))
