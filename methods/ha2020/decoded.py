"""RF-SCG with the rhythm decoder in place of its peak picking."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy import special

from benchmark.arrays import FloatArray, Times
from benchmark.budget import Weights
from benchmark.dsp.cycles import TYPICAL_DELAYS_S
from benchmark.dsp.rhythm_decoder import decode_beats, peak_evidence, probability_evidence
from benchmark.recording import Fiducials, Recording
from methods.ha2020.front_end import Reflection
from methods.ha2020.rf_scg import RfScg
from methods.ha2020.template_matching import beat_match


class RfScgDecoded(RfScg):
    """RF-SCG's networks, with the labeller's probabilities passed through the rhythm
    decoder. Its SCG is that of `ha2020-rf-scg`, and is not scored again.
    """

    name = "ha2020-rf-scg-decoded"
    claims = ()
    departures = (
        "It relies on `precordia-net` for the rhythm decoder that turns its output into beats. "
        "The paper has no rhythm model. Here each point's probability, or without a labeller the "
        "template's match, is the decoder's evidence. The decoder replaces the threshold and the "
        "least gap. It adds no beat in the windows that are rejected for movement. "
        "The weights are those of the method as written, unless the training "
        "data has beats and no valve marks. Then the labeller learns AO at a fixed 80 ms after "
        "each R peak, as precordia-net learns from R peaks.",
        *RfScg.departures,
    )

    scg = None  # type: ignore[assignment]

    marks_beats = False
    """Whether `fit` taught the labeller R peaks in place of valve marks."""

    def fit(self, recordings: Sequence[Recording]) -> None:
        self.marks_beats = not any(one.fiducials for one in recordings)
        super().fit([self._marked(one) for one in recordings])

    def calibrate(self, recording: Recording) -> None:
        """On a fitted clock, only an SCG can tell the delay of the marks."""
        super().calibrate(recording if recording.clock == "fitted" else self._marked(recording))

    def _marked(self, recording: Recording) -> Recording:
        if not self.marks_beats or recording.beats is None or recording.fiducials:
            return recording
        return replace(recording, fiducials={"AO": recording.beats + TYPICAL_DELAYS_S["AO"]})

    def _segment(self, reflection: Reflection) -> Times:
        match = beat_match(reflection.acceleration, reflection.heart_rate_bpm, self.sizes.matching)
        evidence = peak_evidence(_fenced(match, reflection), reflection.rate_hz)
        return decode_beats(evidence, reflection.rate_hz)

    def _marks(
        self, scg: FloatArray, reflection: Reflection, weights: Weights, points: Sequence[str]
    ) -> Fiducials:
        from methods.ha2020.labeller import point_logits

        rate_hz = reflection.rate_hz
        logits = point_logits(scg, rate_hz, weights, self.sizes.labeller)
        chances = {point: _fenced(special.expit(logits[point]), reflection) for point in points}
        return {
            point: decode_beats(probability_evidence(chance), rate_hz)
            for point, chance in chances.items()
        }


def _fenced(values: FloatArray, reflection: Reflection) -> FloatArray:
    """A rejected window is evidence neither way, and nor is a radar that saw nothing move."""
    return np.where(reflection.rejected | ~reflection.acceleration.any(), np.nan, values)
