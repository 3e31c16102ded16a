"""One person's valve events, from their own delays."""

from dataclasses import dataclass

import numpy as np

from benchmark.arrays import Times
from benchmark.dsp.cycles import point_delays_s
from methods.precordia_net.personal.timing import FEWEST_BEATS, errors_s

WORST_S = 0.05
CLEAR_GAIN = 0.7
"""The network may pick another peak in a later recording, so it must be this much better."""


@dataclass(frozen=True)
class ValveDelay:
    delay_s: float
    follows_network: bool
    """Whether it counts from the network's own mark, which follows the rate, or from the beat."""

    def times(self, beats: Times, network_marks: Times) -> Times:
        return (network_marks if self.follows_network else beats) + self.delay_s


def valve_delay(point: str, true: Times, beats: Times, network_marks: Times) -> ValveDelay | None:
    """Whichever of the two kinds times the `true` marks better; None if they are too few."""
    true = true[np.isfinite(true)]
    after_beat_s = point_delays_s([(beats, {point: true})]).get(point)
    if after_beat_s is None or len(true) < FEWEST_BEATS:
        return None
    fixed = ValveDelay(after_beat_s, follows_network=False)
    if not len(network_marks):
        return fixed
    moving = ValveDelay(-float(np.median(errors_s(network_marks, true))), follows_network=True)

    def error_s(delay: ValveDelay) -> float:
        errors = errors_s(delay.times(beats, network_marks), true)
        return float(np.minimum(np.abs(errors), WORST_S).mean())

    return moving if error_s(moving) < CLEAR_GAIN * error_s(fixed) else fixed
