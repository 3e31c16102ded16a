"""The authors' AutoTempMatch on the chest's acceleration."""

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.dsp import chest_signal
from benchmark.dsp.peaks import peak_times
from benchmark.method import Citation, Claim, Method, Needs
from benchmark.numerics.interpolation import sample_at
from benchmark.radar import Radar
from methods.parlato2025.templates import normalised_correlation, window_templates

RATE_HZ = 200.0
PAPER_GAP_S = 0.5
SETTING = (
    "From the authors' study with templates picked by hand (Centracchio et al. 2023, "
    "doi:10.3390/s23104684): an accelerometer on the chests of 77 patients with valve disease."
)


class Parlato2025Template(Method):
    """Picks one typical heartbeat from the recording as a template, and marks a beat wherever the
    signal correlates with it. It needs no training.
    """

    name = "parlato2025-template"
    kind = "paper"
    citation = Citation(
        "Parlato, Centracchio, Esposito, Bifulco and Andreozzi",
        2025,
        "Fully automated template matching method for ECG-free heartbeat detection in "
        "cardiomechanical signals of healthy and pathological subjects",
        "10.1007/s13246-025-01531-3",
    )
    needs = Needs(rate_hz=8.0, duration_s=4.0, band="the chest's acceleration, up to 4 Hz")
    departures = (
        "The paper's sensors touch the body. The steps follow the authors' published code.",
        chest_signal.DEPARTURE,
        "The input is the 1-30 Hz acceleration at 200 Hz. The authors filter a seismocardiogram "
        "to 7-30 Hz, but a slow radar has little of that band.",
        chest_signal.LEVEL_DEPARTURE,
        "The authors take the template from the first reliable 10 s. Here up to 12 reliable "
        "windows each give a template, and the one that correlates best over the whole recording "
        "is kept. `templates=0` restores their rule.",
        "A window's spread of intervals is their median absolute deviation, as the comments in "
        "the authors' code say. The code itself leaves out the absolute value.",
        "Two of the authors' options are changed for radar, whose correlations are lower: the "
        "template starts 0.4 s before its envelope's peak instead of 0.2 s, and a correlation "
        "peak needs a prominence of 0.1 instead of 0.5.",
        "It relies on `harmonic-sum` for the usual heart rate of each recording. The shortest "
        "allowed interval is the usual one divided by 1.3. `interval_spread=0` restores the "
        "authors' fixed 0.5 s.",
        "A beat is marked at the peak of the template's envelope and placed between samples. The "
        "authors mark the largest sample of the template's first half, which in a radar signal "
        "lies at no fixed point of the cycle.",
    )
    claims = (
        Claim("beats", "f1", "0.965", f"Sensitivity 96 % and precision 97 %. {SETTING}"),
        Claim("beats", "rmsd_ms", "4.0", f"Limits of agreement of ±7.8 ms, over 1.96. {SETTING}"),
    )

    interval_spread: float = 1.3
    """Ratio of the usual interval to the shortest one allowed. 0 gives the paper's 0.5 s."""
    low_hz: float = 1.0
    high_hz: float = 30.0
    level_window_s: float = 0.6
    before_s: float = 0.4
    after_s: float = 0.5
    prominence: float = 0.1
    """Least prominence of a peak of the correlation."""
    templates: int = 12
    """How many windows' templates are tried. 0 takes the first reliable window's."""

    def beats(self, radar: Radar) -> Times:
        values = chest_signal.heartbeat_signal(
            radar, RATE_HZ, "acceleration", (self.low_hz, self.high_hz), self.level_window_s
        )
        range_s = chest_signal.interval_range_s(radar, self.interval_spread)
        gap_s = range_s[0] if range_s else PAPER_GAP_S
        found = list(window_templates(values, RATE_HZ, self.before_s, self.after_s))
        tried = sorted(found, key=lambda pair: -pair[0])[: self.templates] or found[:1]
        matches = [self._match(values, template, gap_s) for _, template in tried]
        return max(matches, key=lambda match: match[0])[1] if matches else np.empty(0)

    def _match(self, values: FloatArray, template: FloatArray, gap_s: float) -> tuple[float, Times]:
        """The summed squared correlation at the beats that `template` finds, and those beats."""
        mark = round(self.before_s * RATE_HZ)
        correlation = np.maximum(normalised_correlation(values, template, mark), 0)
        beats = peak_times(correlation, RATE_HZ, gap_s, prominence=self.prominence)
        return float((sample_at(correlation, RATE_HZ, beats) ** 2).sum()), beats
