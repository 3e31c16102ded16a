"""Moves references from their own clocks to the radar's, whose first frame is at 0."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmark.arrays import Times
from benchmark.formats.notices import refusal, warn
from benchmark.formats.tables.timestamps import CALENDAR_S
from benchmark.recording import Waveform

OFFSET_REMEDY = (
    "Check the unit and time zone of its times, or set offset_s in recordings.csv; `align` finds it"
)


@dataclass
class Alignment:
    """One recording's clocks. Waveforms go first: they show when their sensor began."""

    radar_path: Path
    radar_start_s: float | None
    duration_s: float
    offset_s: float | None
    """t_reference = (1 + drift_ppm / 1e6) * t_radar + offset_s, each on its file's clock.

    Where the radar's times are dates, both count from the date of its first frame.
    """
    sensor_start_s: float | None = None
    """The date and time of the first waveform that has one."""
    drift_ppm: float = 0.0

    @property
    def _stretch(self) -> float:
        return 1 + self.drift_ppm / 1e6

    @property
    def _first_frame_s(self) -> float:
        """The first frame's time on the reference's clock, before the offset."""
        start_s = self.radar_start_s or 0.0
        return start_s if start_s > CALENDAR_S else start_s * self._stretch

    def offset_for(self, origin_s: float, first_s: float, clocked: bool) -> float:
        """The `offset_s` that puts the first frame at `origin_s` of a file begun at `first_s`."""
        shares_origin = first_s > CALENDAR_S or (clocked and self._first_frame_s <= CALENDAR_S)
        return origin_s - self._first_frame_s * shares_origin

    def waveform(self, path: Path, waveform: Waveform, clocked: bool) -> Waveform:
        """The part of `waveform` that was recorded while the radar ran."""
        if clocked and waveform.start_s > CALENDAR_S and self.sensor_start_s is None:
            self.sensor_start_s = waveform.start_s
        if path == self.radar_path and not clocked and self.offset_s is None:
            self._check_same_length(path, waveform)
        origin_s = self._origin_s(path, waveform.start_s, clocked)
        start_s = round((waveform.start_s - origin_s) / self._stretch, 6)
        waveform = replace(waveform, rate_hz=waveform.rate_hz * self._stretch)
        self._check_overlap(path, start_s, start_s + waveform.duration_s)
        first = max(0, math.ceil(-start_s * waveform.rate_hz - 1e-3))
        last = math.ceil((self.duration_s - start_s) * waveform.rate_hz - 1e-3)
        start_s += first / waveform.rate_hz
        return replace(waveform, values=waveform.values[first:last], start_s=start_s)

    def events(self, path: Path, series: Sequence[Times], clocked: bool = True) -> list[Times]:
        """Each series' events that fall within the radar recording, on the radar's clock."""
        every = np.concatenate(series)
        origin_s = self._origin_s(path, every.min(), clocked)
        self._check_overlap(path, every.min() - origin_s, every.max() - origin_s)
        moved = [np.round((times_s - origin_s) / self._stretch, 6) for times_s in series]
        return [times_s[(times_s >= 0) & (times_s <= self.duration_s)] for times_s in moved]

    def _origin_s(self, path: Path, first_s: float, clocked: bool) -> float:
        """What the reference's clock showed at the radar's first frame."""
        radar_start_s, offset_s = self._first_frame_s, self.offset_s or 0.0
        dated = first_s > CALENDAR_S
        if clocked and dated == (radar_start_s > CALENDAR_S):
            return radar_start_s + offset_s
        if dated and offset_s > CALENDAR_S:
            return radar_start_s + offset_s
        if dated and self.sensor_start_s is None:
            cause = "its times are dates, but the radar's times are not"
            remedy = "Set offset_s in recordings.csv to the Unix time at which the radar started"
            raise refusal(path, cause, remedy)
        if self.offset_s is None and path != self.radar_path and (dated or not clocked):
            cause = "it shares no clock with the radar, so the two are assumed to start together"
            warn(path, f"{cause}. Set offset_s in recordings.csv: 0 if they do, or auto to fit it")
        return ((self.sensor_start_s or 0.0) if dated else 0.0) + offset_s

    def _check_same_length(self, path: Path, waveform: Waveform) -> None:
        """One stored rate may have been taken for two signals that do not share it."""
        if not 0.8 < waveform.duration_s / self.duration_s < 1.25:
            cause = f"its radar lasts {self.duration_s:,.1f} s, but its reference lasts "
            cause += f"{waveform.duration_s:,.1f} s at {waveform.rate_hz:g} Hz"
            remedy = (
                "Give both sample rates in recordings.csv. If they are already right, set offset_s"
            )
            raise refusal(path, cause, remedy)

    def _check_overlap(self, path: Path, first_s: float, last_s: float) -> None:
        span = f"it runs from {first_s:,.1f} to {last_s:,.1f} s"
        span += f", and the radar from 0 to {self.duration_s:,.1f} s"
        if first_s >= self.duration_s or last_s <= 0:
            raise refusal(path, span, OFFSET_REMEDY)
        if min(last_s, self.duration_s) - max(first_s, 0) < 0.8 * self.duration_s - 3:
            warn(path, span)
