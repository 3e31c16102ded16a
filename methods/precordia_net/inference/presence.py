"""Whether there is a heart in view at all. The decoder cannot say: it finds a rhythm in anything.

The network was taught to stay silent before still rooms, machines and breathing alone.
"""

import numpy as np
from scipy import ndimage, special

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.numerics.interpolation import sample_at
from methods.precordia_net.layout import RATE_HZ

SPAN = round(30 * RATE_HZ) + 1
LEAST_RMS = 0.05
"""Lowest RMS beat probability that counts as a heart in view.

Clear beats give about 0.2, and a heart that is hidden by body sway gives about 0.08.
"""


def heart_in_view(log_odds: FloatArray, times: Times) -> BoolArray:
    """Whether a heart is in view at each of `times`, judged over the surrounding 30 s."""
    power = ndimage.uniform_filter1d(special.expit(log_odds) ** 2, SPAN)
    return np.asarray(sample_at(power, RATE_HZ, times) >= LEAST_RMS**2)
