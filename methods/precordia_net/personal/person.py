"""All that is remembered of one person. A part whose reference was not measured is missing."""

from dataclasses import dataclass, field

from benchmark.recording import Waveform
from methods.precordia_net.inference.drawing import R_UNCERTAINTY_S
from methods.precordia_net.inference.template import BeatTemplate
from methods.precordia_net.personal.scg import ScgBlend
from methods.precordia_net.personal.valves import ValveDelay


@dataclass(frozen=True, eq=False)
class Person:
    template: BeatTemplate | None = None
    ecg_beat: Waveform | None = None
    r_uncertainty_s: float = R_UNCERTAINTY_S
    scg: ScgBlend | None = None
    valves: dict[str, ValveDelay] = field(default_factory=dict)

    @property
    def clock_s(self) -> float:
        """Seconds by which this person's reference lags the radar, on a fitted clock."""
        return self.template.clock_s if self.template else 0.0
