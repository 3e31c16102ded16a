"""What the papers' ECG networks share as methods, as written and through the rhythm decoder."""

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.dsp.cycles import mean_beat, place_beats
from benchmark.dsp.filters import bandpass
from benchmark.dsp.rhythm_decoder import decode_beats, peak_evidence
from benchmark.learning.ecg_targets import ecg_beats
from benchmark.method import Method
from benchmark.radar import Radar
from benchmark.recording import Waveform
from benchmark.stages import cached_stage

QRS_BAND_HZ = (3.0, 30.0)
SEPARATION = 1.3
"""By how many standard deviations an R wave is taken to stand out from the network's output.

If the real R waves stand out less than assumed, every beat lowers the likelihood of a rhythm, and
the decoder keeps only every second one. On an unfamiliar radar they often stand out less than 2.
"""

DECODED_DEPARTURE = (
    "It relies on `precordia-net` for the rhythm decoder that turns its output into beats. "
    "The paper has no rhythm model. Here the QRS band of its network's ECG is the decoder's "
    "evidence, and the ECG is that output's own median beat, placed "
    "at the decoded beats. The weights are those of the method as written."
)


class EcgNetwork(Method):
    """A network that gives an ECG, whose R peaks are the beats."""

    training_scale: float = 1.0
    """Multiplies the profile's training steps."""

    def network_ecg(self, radar: Radar) -> Waveform:
        raise NotImplementedError

    def ecg(self, radar: Radar) -> Waveform:
        return self.network_ecg(radar)

    def beats(self, radar: Radar) -> Times:
        return ecg_beats(self.network_ecg(radar))


class Decoded(EcgNetwork):
    """Listed before a paper's class, it passes that network's ECG through the rhythm decoder.

    Training is a cached stage, so the two methods train once between them.
    """

    def ecg(self, radar: Radar) -> Waveform:
        return redrawn(self.network_ecg(radar), self.beats(radar))

    def beats(self, radar: Radar) -> Times:
        return decoded_beats(self.network_ecg(radar))


@cached_stage
def decoded_beats(ecg: Waveform) -> Times:
    return ecg.start_s + decode_beats(qrs_evidence(ecg), ecg.rate_hz)


def qrs_evidence(ecg: Waveform) -> FloatArray:
    """Evidence for a beat at each sample, from the main lead's QRS complexes of either sign."""
    qrs = bandpass(ecg.main_lead, ecg.rate_hz, *QRS_BAND_HZ, order=2)
    return peak_evidence(qrs if np.sum(qrs**3) >= 0 else -qrs, ecg.rate_hz, SEPARATION)


def redrawn(ecg: Waveform, beats: Times) -> Waveform:
    """The median beat of `ecg`, which starts at 0, at each of `beats`."""
    return place_beats(mean_beat([(ecg, beats)], ecg.rate_hz), beats, ecg.duration_s)
