"""A radar recording with what contact sensors measured meanwhile."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.radar import Radar

POINTS = ("MC", "IM", "AO", "AC", "MO")
"""Mitral closure, isovolumic moment, aortic opening, aortic closure, mitral opening."""

LEADS = ("lead_i", "lead_ii", "lead_iii")

Fiducials: TypeAlias = dict[str, Times]
"""Times of any of `POINTS`."""

ReferenceName: TypeAlias = Literal["ecg", "scg", "beats", "fiducials", "heart_rate_bpm"]
REFERENCE_NAMES: tuple[ReferenceName, ...] = ("ecg", "scg", "beats", "fiducials")
"""The references that run along a recording's time, each of which a method can also output."""

Clock: TypeAlias = Literal["shared", "fitted"]
"""A clock that was fitted to the signals keeps intervals, but loses the absolute delay."""


@dataclass(frozen=True, eq=False)
class Waveform:
    """An evenly sampled signal: SCG in m/s², positive out of the chest, or ECG in mV.

    `values` has shape (time,), or (time, lead) with the leads named in `leads`. NaN marks a gap.
    """

    values: FloatArray
    rate_hz: float
    start_s: float = 0.0
    leads: tuple[str, ...] = ()

    @property
    def duration_s(self) -> float:
        return len(self.values) / self.rate_hz

    @property
    def times_s(self) -> FloatArray:
        return self.start_s + np.arange(len(self.values)) / self.rate_hz

    @property
    def columns(self) -> FloatArray:
        """`values` with shape (time, lead), also when there is one lead."""
        return self.values if self.values.ndim == 2 else self.values[:, None]

    @property
    def main_lead(self) -> FloatArray:
        """Lead II if there is one, else the first; shape (time,)."""
        return self.columns[:, self.leads.index("lead_ii") if "lead_ii" in self.leads else 0]


@dataclass(frozen=True, eq=False)
class References:
    """The truth about one recording, on the radar's clock. Only scorers and oracles see it."""

    duration_s: float
    ecg: Waveform | None = None
    scg: Waveform | None = None
    beats: Times | None = None
    fiducials: Fiducials | None = None
    heart_rate_bpm: float | None = None
    """The mean over the recording, where that is what was measured."""
    clock: Clock = "shared"

    @property
    def present(self) -> tuple[ReferenceName, ...]:
        return tuple(name for name in get_args(ReferenceName) if getattr(self, name) is not None)

    def recording(self, subject: str, radar: Radar) -> "Recording":
        """These references together with their radar."""
        measured = (self.ecg, self.scg, self.beats, self.fiducials, self.heart_rate_bpm)
        return Recording(subject, radar, *measured, self.clock)


@dataclass(frozen=True, eq=False)
class Recording:
    """What `Method.fit` learns from. A reference that was not measured is None.

    References are on the radar's clock; `beats` are R peaks.
    """

    subject: str
    radar: Radar
    ecg: Waveform | None = None
    scg: Waveform | None = None
    beats: Times | None = None
    fiducials: Fiducials | None = None
    heart_rate_bpm: float | None = None
    """The mean over the recording, where that is what was measured."""
    clock: Clock = "shared"

    @property
    def references(self) -> References:
        measured = (self.ecg, self.scg, self.beats, self.fiducials, self.heart_rate_bpm)
        return References(self.radar.duration_s, *measured, self.clock)
