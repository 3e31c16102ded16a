"""What `predict` says about a method's output: one verdict, and the main figures."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import pandas as pd

from benchmark.captures.signs.tables import VitalSigns
from benchmark.dsp.hrv import PAUSE_S
from benchmark.method import Method
from leaderboard.reports.wording import counted

MOSTLY_PCT, PARTLY_PCT = 80, 30
"""The readable shares of a capture at which the verdict changes its first words."""


@dataclass(frozen=True)
class Summary:
    """The main figures of a capture. None means that there is no answer."""

    duration_s: float
    readable_pct: float | None
    """Percentage of the time that is readable, or None if the method does not report that."""
    beats: int | None
    heart_rate_bpm: float | None
    rmssd_ms: float | None
    sdnn_ms: float | None
    breaths_per_min: float | None
    """RMSSD, SDNN and the breathing rate are medians over their windows."""
    pauses: int | None

    @classmethod
    def of(
        cls, signs: VitalSigns, heart_rate_bpm: float | None, has_beats: bool, rates_itself: bool
    ) -> Self:
        return cls(
            round(signs.duration_s, 2),
            round(100 * signs.readable_s / signs.duration_s, 1) if rates_itself else None,
            len(signs.beats) if has_beats else None,
            heart_rate_bpm,
            _median(signs.hrv.rmssd_ms),
            _median(signs.hrv.sdnn_ms),
            _median(signs.breathing.breaths_per_min),
            len(signs.pauses) if has_beats else None,
        )


def verdict(method: Method, signs: VitalSigns, summary: Summary, has_failed: bool) -> str:
    """How much of the capture this method could read, by its own account."""
    name, share_pct = method.name, summary.readable_pct
    found = "" if summary.beats is None else f" It found {counted(summary.beats, 'beat')}"
    if "confidence" in signs.beats and signs.beats.confidence.notna().any():
        found += f", with a mean confidence of {signs.beats.confidence.mean():.2f}"
    found += "." * bool(found)
    if has_failed:
        return f"Failed: {name} stopped with an error."
    if method.kind == "control":
        return f"Not a measurement: {name} is a control, which ignores the radar.{found}"
    if share_pct is None:
        return f"Not checked: {name} does not report where it cannot see the heart.{found}"
    seconds = f"{signs.readable_s:.0f} of {signs.duration_s:.0f} s"
    read = f"{name} could read {share_pct:.0f} % of the capture ({seconds}).{found}"
    if share_pct < PARTLY_PCT or summary.beats == 0:
        return (
            f"Heart not readable: {read} Check that the radar faces the chest of a person at rest."
        )
    if share_pct < MOSTLY_PCT:
        return f"Heart partly readable: {read} Its results describe only that part."
    return f"Heart readable: {read}"


def findings(signs: VitalSigns, summary: Summary) -> Iterator[str]:
    """The summary in sentences, each with the limit that a reader must know."""
    if summary.heart_rate_bpm is not None:
        yield f"The mean heart rate is {summary.heart_rate_bpm:.0f} bpm."
    if summary.rmssd_ms is not None:
        yield (
            f"The median RMSSD is {summary.rmssd_ms:.0f} ms and the median SDNN is "
            f"{summary.sdnn_ms:.0f} ms, from {signs.hrv.rmssd_ms.count()} of "
            f"{counted(len(signs.hrv), 'window')}."
        )
    elif summary.beats:
        yield "There is no HRV, because no window is half filled with normal intervals."
    if summary.breaths_per_min is not None:
        yield (
            f"The median breathing rate is {summary.breaths_per_min:.0f} a minute. This estimate "
            "has not been tested against a breathing sensor."
        )
    elif len(signs.breathing):
        yield "There is no breathing rate, because no clear breathing was seen."
    if summary.pauses:
        longest_s = (signs.pauses.end_s - signs.pauses.start_s).max()
        yield (
            f"The beats have {counted(summary.pauses, 'pause')} of {PAUSE_S:g} s or more, and the "
            f"longest lasts {longest_s:.1f} s. Beats that the method missed also look like a pause."
        )
    if len(signs.unreadable):
        yield (
            f"No beats are given for {signs.duration_s - signs.readable_s:.1f} s, in which the "
            "method could not see the heart or frames were lost."
        )
    if summary.pauses or len(signs.unreadable):
        yield "Neither a pause nor an unreadable stretch is a diagnosis."


def _median(values: pd.Series) -> float | None:
    return round(float(values.median()), 1) if values.count() else None
