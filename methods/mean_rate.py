"""The control of the heart-rate task."""

from collections.abc import Sequence
from math import isfinite, nan
from statistics import fmean

from benchmark import Method, Radar, Recording
from benchmark.dsp.beat_series import mean_rate_bpm
from benchmark.dsp.rhythm import RESTING_PERIOD_S


class MeanRate(Method):
    """Always answers the training subjects' mean heart rate. It ignores the radar."""

    name = "mean-rate"
    kind = "control"

    rate_bpm = 60 / RESTING_PERIOD_S

    def fit(self, recordings: Sequence[Recording]) -> None:
        by_subject: dict[str, list[float]] = {}
        for recording in recordings:
            if isfinite(rate_bpm := _rate_bpm(recording)):
                by_subject.setdefault(recording.subject, []).append(rate_bpm)
        if by_subject:
            self.rate_bpm = fmean(map(fmean, by_subject.values()))

    def calibrate(self, recording: Recording) -> None:
        self.fit([recording])

    def heart_rate(self, radar: Radar) -> float:
        return self.rate_bpm


def _rate_bpm(recording: Recording) -> float:
    if recording.heart_rate_bpm is not None:
        return recording.heart_rate_bpm
    return nan if recording.beats is None else mean_rate_bpm(recording.beats)
