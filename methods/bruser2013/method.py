"""CLIE on the chest's acceleration, with its intervals joined into a series of beats."""

import numpy as np

from benchmark.arrays import Times
from benchmark.dsp import chest_signal
from benchmark.method import Citation, Claim, Method, Needs
from benchmark.radar import Radar
from methods.bruser2013.joining import join
from methods.bruser2013.local_intervals import local_intervals

RATE_HZ = 200.0
STEP_S = 0.2
FIXED_INTERVALS_S = (0.4, 1.5)


class Bruser2013Clie(Method):
    """Estimates the interval around each moment by comparing the signal before it with the signal
    after it in three ways. It assumes no shape of the heartbeat, and needs no training.
    """

    name = "bruser2013-clie"
    kind = "paper"
    citation = Citation(
        "Brüser, Winter and Leonhardt",
        2013,
        "Robust inter-beat interval estimation in cardiac vibration signals",
        "10.1088/0967-3334/34/2/123",
    )
    needs = Needs(rate_hz=8.0, duration_s=4.0, band="the chest's acceleration, up to 4 Hz")
    departures = (
        "The paper's sensor is in a bed. Only its abstract was read, and the three estimators "
        "follow two independent public implementations that agree on them.",
        chest_signal.DEPARTURE,
        "The input is the 1-20 Hz acceleration at 200 Hz, and the window moves by 0.2 s. These "
        "are our choices, since the paper's filter and step could not be confirmed.",
        chest_signal.LEVEL_DEPARTURE,
        "It relies on `harmonic-sum` for the usual heart rate of each recording. An interval may "
        "be up to 1.3 times longer or shorter than the usual one. `interval_spread=0` gives a "
        "fixed 0.4-1.5 s.",
        "The paper gives separate intervals, each anchored at a peak, but the benchmark scores a "
        "series of beats. The beats are the series that best keeps both the anchors and the "
        "intervals, found by dynamic programming.",
        "No interval is discarded for low quality, because a missing interval gets the worst "
        "score here.",
    )
    claims = (
        Claim(
            "beats",
            "interval_error_ms",
            "about 8",
            "The paper gives 0.78 % of the interval, converted here at 60 bpm. It used a bed "
            "sensor on 33 sleepers, and scored only the 73 % of intervals that it kept.",
        ),
    )

    interval_spread: float = 1.3
    """Factor by which an interval may differ from the usual one. 0 gives a fixed 0.4-1.5 s."""
    low_hz: float = 1.0
    high_hz: float = 20.0
    level_window_s: float = 1.0

    def beats(self, radar: Radar) -> Times:
        values = chest_signal.heartbeat_signal(
            radar, RATE_HZ, "acceleration", (self.low_hz, self.high_hz), self.level_window_s
        )
        if not values.any():
            return np.empty(0)
        range_s = chest_signal.interval_range_s(radar, self.interval_spread) or FIXED_INTERVALS_S
        lengths = np.arange(round(range_s[0] * RATE_HZ), round(range_s[1] * RATE_HZ) + 1)
        centres = np.arange(0, len(values), round(STEP_S * RATE_HZ))
        return join(local_intervals(values, centres, lengths), centres, len(values), RATE_HZ)
