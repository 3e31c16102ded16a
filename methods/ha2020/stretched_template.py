"""The paper's timing baseline (§6.1.2): the average heartbeat, stretched over each cycle."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.errors import Unsupported
from benchmark.method import Method, Needs
from benchmark.radar import Radar
from benchmark.recording import POINTS, Fiducials, Recording, References
from methods.ha2020.comparison import TEMPLATE_CLAIMS
from methods.ha2020.front_end import cardiac_reflection
from methods.ha2020.settings import BEAMFORMER_NEEDS, CITATION, RIG, SIZES


class StretchedTemplate(Method):
    """Places each valve event at its usual fraction of the cardiac cycle, using the cycles that
    RF-SCG finds.

    It shows how well events can be timed from the beats alone, without reading the waveform.
    """

    name = "stretched-template"
    citation = CITATION
    rig = RIG
    needs = replace(BEAMFORMER_NEEDS, training=("fiducials",))
    departures = (
        "A point's place in the cycle is the median of the training subjects' marks. The paper "
        "marks their averaged SCG by hand.",
        "Cycles start at the strongest valve vibration, and are matched again there. The learned "
        "template has no fixed origin, and the paper does not say how it finds one.",
    )
    claims = TEMPLATE_CLAIMS

    shares: dict[str, float]

    def fit(self, recordings: Sequence[Recording]) -> None:
        found: dict[str, list[FloatArray]] = {point: [] for point in POINTS}
        for recording in recordings:
            if recording.fiducials and len(beats := self._training_beats(recording)) > 1:
                for point, marks in recording.fiducials.items():
                    inside = marks[(marks >= beats[0]) & (marks < beats[-1])]
                    found[point].append(np.interp(inside, beats, np.arange(len(beats))))
        self.shares = {
            point: usual_share(np.concatenate(cycles))
            for point, cycles in found.items()
            if sum(map(len, cycles))
        }

    def fiducials(self, radar: Radar) -> Fiducials:
        reflection = cardiac_reflection(radar, SIZES[self.profile].matching)
        placed = self._place(reflection.beats, radar.duration_s)
        return {point: reflection.kept(times) for point, times in placed.items()}

    def _training_beats(self, recording: Recording) -> Times:
        return cardiac_reflection(recording.radar, SIZES[self.profile].matching).beats

    def _place(self, beats: Times, duration_s: float) -> Fiducials:
        if not self.shares:
            raise Unsupported("no training recording has marks within its heartbeats")
        placed = {point: stretch(beats, share) for point, share in self.shares.items()}
        return {
            point: times[(times >= 0) & (times < duration_s)] for point, times in placed.items()
        }


class OracleStretchedTemplate(StretchedTemplate):
    """Places each valve event at its usual fraction of the cycle between the true R peaks."""

    name = "oracle-stretched-template"
    kind = "oracle"
    needs = Needs(training=("fiducials", "beats"))
    departures = StretchedTemplate.departures[:1]  # type: ignore[assignment]

    def fiducials(self, radar: Radar, truth: References) -> Fiducials:  # type: ignore[override]
        if truth.beats is None:
            raise Unsupported("it needs the true beats")
        return self._place(truth.beats, radar.duration_s)

    def _training_beats(self, recording: Recording) -> Times:
        return np.zeros(0) if recording.beats is None else recording.beats


def usual_share(cycles: FloatArray) -> float:
    """The median phase of events whose times are given in cycles. It is from -0.25 to 0.75.

    It is taken around the circle, since a point may fall on either side of a cycle's start.
    """
    centre = np.angle(np.exp(2j * np.pi * cycles).mean()) / (2 * np.pi)
    median = centre + np.median((cycles - centre + 0.5) % 1 - 0.5)
    return float((median + 0.25) % 1 - 0.25)


def stretch(beats: Times, share: float) -> Times:
    """The time at `share` of each beat's cycle. The last cycle is as long as the one before."""
    if len(beats) < 2:
        return np.zeros(0)
    periods_s = np.diff(beats)
    return beats + share * np.append(periods_s, periods_s[-1])
