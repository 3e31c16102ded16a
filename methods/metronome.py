"""The control of the tasks that ask for event times."""

from collections.abc import Sequence

import numpy as np

from benchmark import Fiducials, Method, Radar, Recording, Times
from benchmark.dsp.cycles import TYPICAL_DELAYS_S, point_delays_s, shifted_points
from benchmark.dsp.rhythm import RESTING_PERIOD_S, typical_period_s


class Metronome(Method):
    """Outputs evenly spaced beats at the training subjects' typical rate. It ignores the radar."""

    name = "metronome"
    kind = "control"

    period_s = RESTING_PERIOD_S
    delays_s = TYPICAL_DELAYS_S

    def fit(self, recordings: Sequence[Recording]) -> None:
        self.period_s = typical_period_s(map(_marks, recordings))

    def calibrate(self, recording: Recording) -> None:
        if (marks := _marks(recording)) is not None and len(marks) > 1:
            self.period_s = typical_period_s([marks])
        if recording.beats is not None and recording.fiducials:
            self.delays_s = self.delays_s | point_delays_s([(recording.beats, recording.fiducials)])

    def beats(self, radar: Radar) -> Times:
        return np.arange(self.period_s / 2, radar.duration_s, self.period_s)

    def fiducials(self, radar: Radar) -> Fiducials:
        return shifted_points(self.beats(radar), self.delays_s, radar.duration_s)


def _marks(recording: Recording) -> Times | None:
    return (recording.fiducials or {}).get("AO") if recording.beats is None else recording.beats
