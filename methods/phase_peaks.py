"""The textbook beat detector for a vital-sign radar."""

from benchmark import Method, Needs, Radar, Times
from benchmark.dsp.filters import bandpass
from benchmark.dsp.peaks import peak_times


class PhasePeaks(Method):
    """Beats at the peaks of the band-passed chest displacement."""

    name = "phase-peaks"
    needs = Needs(rate_hz=8.0, band="the heart rate's band, up to 3 Hz")

    low_hz: float = 0.8
    high_hz: float = 3.0
    min_gap_s: float = 0.33

    def beats(self, radar: Radar) -> Times:
        motion = bandpass(radar.displacement(), radar.rate_hz, self.low_hz, self.high_hz)
        return peak_times(motion, radar.rate_hz, min_gap_s=self.min_gap_s)
