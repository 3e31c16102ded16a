"""The control of the heart rate variability task."""

from collections.abc import Sequence

import numpy as np

from benchmark import Method, Radar, Recording, Times
from benchmark.arrays import FloatArray
from benchmark.dsp.hrv import WINDOW_S, hrv_windows

BEATS_A_WINDOW = round(WINDOW_S)
"""Its mean interval is 1 s."""


class MeanHrv(Method):
    """Gives the training subjects' mean RMSSD and SDNN, whatever the radar shows.

    The task is entered through beats, so this control makes up beats that have those two values.
    Its intervals alternate, which sets the RMSSD, and follow one slow wave a minute, which
    supplies the rest of the SDNN.
    """

    name = "mean-hrv"
    kind = "control"

    rmssd_ms, sdnn_ms = 30.0, 40.0
    """Typical of adults at rest. They are used only if no training recording gives an HRV."""

    def fit(self, recordings: Sequence[Recording]) -> None:
        by_subject: dict[str, list[FloatArray]] = {}
        for recording in recordings:
            for window in _windows_ms(recording):
                by_subject.setdefault(recording.subject, []).append(window)
        if by_subject:
            means_ms = [np.mean(windows, axis=0) for windows in by_subject.values()]
            self.rmssd_ms, self.sdnn_ms = np.mean(means_ms, axis=0).tolist()

    def calibrate(self, recording: Recording) -> None:
        self.fit([recording])

    def beats(self, radar: Radar) -> Times:
        turn = 2 * np.pi / BEATS_A_WINDOW
        # The mean squared step and the sample variance that each of the two parts has at size 1.
        parts = [[4, 1 - np.cos(turn)], np.array([1, 0.5]) * BEATS_A_WINDOW / (BEATS_A_WINDOW - 1)]
        squares = np.linalg.solve(parts, np.square([self.rmssd_ms, self.sdnn_ms]))
        fast_s, slow_s = np.sqrt(squares.clip(0)) / 1000
        count = np.arange(int(radar.duration_s) + BEATS_A_WINDOW)
        beats = np.r_[0, np.cumsum(1 + fast_s * (-1.0) ** count + slow_s * np.cos(turn * count))]
        return beats[beats < radar.duration_s]


def _windows_ms(recording: Recording) -> FloatArray:
    """RMSSD and SDNN, shape (window, 2). A recording of under a minute is one window."""
    if recording.beats is None:
        return np.empty((0, 2))
    duration_s = recording.radar.duration_s
    table = hrv_windows(recording.beats, duration_s, window_s=min(WINDOW_S, duration_s))
    return np.column_stack([table.rmssd_ms, table.sdnn_ms])[np.isfinite(table.rmssd_ms)]
