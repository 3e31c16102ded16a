"""The control of the tasks that ask for event times."""

from collections.abc import Sequence

import numpy as np

from benchmark import Fiducials, Method, Radar, Recording, Times
from benchmark.dsp.cycles import TYPICAL_DELAYS_S, shifted_points
from benchmark.dsp.rhythm import RESTING_PERIOD_S, typical_period_s


class Metronome(Method):
    """Ticks at the training subjects' typical heart rate, whatever the radar shows."""

    name = "metronome"
    kind = "control"

    period_s = RESTING_PERIOD_S

    def fit(self, recordings: Sequence[Recording]) -> None:
        self.period_s = typical_period_s(
            (r.fiducials or {}).get("AO") if r.beats is None else r.beats for r in recordings
        )

    def beats(self, radar: Radar) -> Times:
        return np.arange(self.period_s / 2, radar.duration_s, self.period_s)

    def fiducials(self, radar: Radar) -> Fiducials:
        return shifted_points(self.beats(radar), TYPICAL_DELAYS_S, radar.duration_s)
