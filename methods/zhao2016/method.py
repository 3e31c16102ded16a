"""EQ-Radio's beat extraction. Its emotion classifier has no task here."""

import numpy as np
from scipy import ndimage, signal

from benchmark.arrays import FloatArray, IntArray, Times
from benchmark.dsp import chest_signal
from benchmark.dsp.filters import bandpass, lowpass, resample
from benchmark.method import Citation, Claim, Method, Needs
from benchmark.radar import Radar
from methods.zhao2016.segmentation import best_cuts, mean_template, segment

RATE_HZ = 250.0
"""The paper's frame rate, at which the last round runs."""
SEARCH_RATE_HZ = 50.0
PAPER_INTERVALS_S = (0.5, 1.2)
LEAD_S = 0.15
"""The first cuts lie this long before a peak, so that they do not split the peak's vibration."""
MARK_SMOOTHING = 0.08
"""Width of the Gaussian that turns the template into an envelope, as a share of a beat."""


class Zhao2016EqRadio(Method):
    """Segments the chest's acceleration into consecutive beats that are all stretched copies of one
    template. It refines the template and the segmentation in turn, and needs no training.
    """

    name = "zhao2016-eq-radio"
    kind = "paper"
    slow = True
    citation = Citation(
        "Zhao, Adib and Katabi",
        2016,
        "Emotion Recognition using Wireless Signals",
        "10.1145/2973750.2973762",
    )
    needs = Needs(rate_hz=8.0, duration_s=4.0, band="the chest's acceleration, up to 4 Hz")
    departures = (
        chest_signal.DEPARTURE,
        "The acceleration is taken after resampling and kept to 1-20 Hz. The paper's "
        "differentiator is made for 250 frames/s, and at 20 frames/s it would fall off from 4 Hz.",
        chest_signal.LEVEL_DEPARTURE,
        "It relies on `harmonic-sum` for the usual heart rate of each recording. A beat may be up "
        "to 1.3 times longer or shorter than the usual one. The paper's fixed 0.5-1.2 s lets "
        "noise split and join beats, and excludes rates under 50 bpm. `interval_spread=0` "
        "restores it.",
        "The paper starts from a template of zeros, for which all cuts cost the same. Here four "
        "sets of first cuts are tried, and the result with the least cost is kept.",
        "The search runs at 50 Hz for at most 16 rounds, and one more round runs at the paper's "
        "250 Hz. The template has 200 samples, and the first and last beats may be partial. The "
        "paper states no stopping rule, template length or rule for the ends.",
        "Each beat is marked where the template is strongest. The paper's cuts lie at no fixed "
        "point of the cycle, and the benchmark subtracts one delay for all recordings.",
    )
    claims = (
        Claim(
            "beats",
            "interval_error_ms",
            "3.2",
            "30 people sitting still, about 1 m from an FMCW radar at 250 frames/s.",
        ),
    )

    interval_spread: float = 1.3
    """Factor by which a beat may differ from the usual one. 0 gives the paper's 0.5-1.2 s."""
    low_hz: float = 1.0
    high_hz: float = 20.0
    level_window_s: float = 0.4

    def beats(self, radar: Radar) -> Times:
        fine = chest_signal.heartbeat_signal(
            radar, RATE_HZ, "acceleration", (self.low_hz, self.high_hz), self.level_window_s
        )
        if not fine.any():
            return np.empty(0)
        range_s = chest_signal.interval_range_s(radar, self.interval_spread) or PAPER_INTERVALS_S
        coarse = resample(fine, RATE_HZ, SEARCH_RATE_HZ)
        lengths = _lengths(range_s, SEARCH_RATE_HZ)
        trials = (segment(coarse, cuts, lengths) for cuts in _first_cuts(coarse, range_s))
        cuts = min(trials, key=lambda trial: trial.cost).cuts * round(RATE_HZ / SEARCH_RATE_HZ)
        cuts, template, _ = best_cuts(fine, mean_template(fine, cuts), _lengths(range_s, RATE_HZ))
        marks_s = (cuts[:-1] + _strongest_phase(template) * np.diff(cuts)) / RATE_HZ
        return marks_s[(marks_s >= 0) & (marks_s < radar.duration_s)]


def _lengths(range_s: tuple[float, float], rate_hz: float) -> IntArray:
    return np.arange(round(range_s[0] * rate_hz), round(range_s[1] * rate_hz) + 1)


def _first_cuts(values: FloatArray, range_s: tuple[float, float]) -> list[IntArray]:
    """Cuts before the peaks of the pulse's fundamental, of the envelope, and of either sign."""
    shortest_s, longest_s = range_s
    guides = (
        bandpass(values, SEARCH_RATE_HZ, 1 / longest_s, 1 / shortest_s, order=2),
        lowpass(values**2, SEARCH_RATE_HZ, 3.0, order=2),
        values,
        -values,
    )
    peaks = (signal.find_peaks(guide, distance=shortest_s * SEARCH_RATE_HZ)[0] for guide in guides)
    return [samples - round(LEAD_S * SEARCH_RATE_HZ) for samples in peaks]


def _strongest_phase(template: FloatArray) -> float:
    """Where the template's envelope peaks, from 0 at its start to 1 at its end."""
    envelope = ndimage.gaussian_filter1d(template**2, MARK_SMOOTHING * len(template), mode="wrap")
    return float(envelope.argmax() / len(template))
