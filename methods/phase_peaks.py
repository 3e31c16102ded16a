"""The textbook beat detector for a vital-sign radar."""

from benchmark import Method, Needs, Radar, Times
from benchmark.dsp.filters import bandpass
from benchmark.dsp.peaks import peak_times


class PhasePeaks(Method):
    """Beats at the peaks of the band-passed chest displacement."""

    name = "phase-peaks"
    needs = Needs(rate_hz=8.0)

    def beats(self, radar: Radar) -> Times:
        motion = bandpass(radar.displacement(), radar.rate_hz, 0.8, 3.0)
        return peak_times(motion, radar.rate_hz, min_gap_s=0.33)
