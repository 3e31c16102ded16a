"""Beats and valve timings from the strength of the chest's vibration."""

from collections.abc import Sequence

import numpy as np

from benchmark import Fiducials, Method, Needs, Radar, Recording, Times
from benchmark.dsp import envelopes
from benchmark.dsp.beams import strongest_beams
from benchmark.dsp.cycles import TYPICAL_DELAYS_S, point_delays_s, shifted_points
from benchmark.dsp.peaks import peak_times
from benchmark.dsp.rhythm import periodicity


class VibrationEnvelope(Method):
    """Marks beats at the peaks of the echo's 10-40 Hz envelope. Each valve event is placed at its
    median delay after those peaks, learned in training. It needs no phase, so it also suits an
    AC-coupled radar.
    """

    name = "vibration-envelope"
    needs = Needs(rate_hz=16.0, band="the chest's vibration, at least 4-8 Hz")

    low_hz: float = 10.0
    """Lowered to a quarter of the frame rate on a radar that is too slow for it."""
    high_hz: float = 40.0
    smooth_hz: float = 6.0
    beams: int = 8
    min_gap_cycles: float = 0.65
    """Shortest gap between beats. It exceeds systole, so the second heart sound is not counted."""

    # Until it is fitted, the peak of the envelope stands for aortic opening.
    delays_s = {point: s - TYPICAL_DELAYS_S["AO"] for point, s in TYPICAL_DELAYS_S.items()}

    def fit(self, recordings: Sequence[Recording]) -> None:
        marked = [(self.beats(r.radar), r.fiducials) for r in recordings if r.fiducials]
        self.delays_s = self.delays_s | point_delays_s(marked)

    def beats(self, radar: Radar) -> Times:
        echoes, low_hz = strongest_beams(radar, self.beams), min(self.low_hz, radar.rate_hz / 4)
        cells = envelopes.band_envelope(echoes, radar.rate_hz, low_hz, self.high_hz, self.smooth_hz)
        envelope = np.linalg.norm(cells, axis=1)
        period_s, _ = periodicity(envelopes.limit_bursts(envelope), radar.rate_hz)
        return peak_times(envelope, radar.rate_hz, min_gap_s=self.min_gap_cycles * float(period_s))

    def fiducials(self, radar: Radar) -> Fiducials:
        return shifted_points(self.beats(radar), self.delays_s, radar.duration_s)
