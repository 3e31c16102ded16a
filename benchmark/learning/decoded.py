"""The `-decoded` rows of the papers' ECG networks, on the terms that precordia-net has."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from benchmark.arrays import Times
from benchmark.dsp import rhythm_decoder as decoder
from benchmark.dsp.cycles import mean_beat, place_beats
from benchmark.dsp.filters import resample
from benchmark.learning.calibration import advanced, reference_delay_s
from benchmark.learning.ecg_network import Decoded
from benchmark.learning.ecg_targets import EcgForm, ecg_beats, has_ecg
from benchmark.learning.pretrained_ecg import PretrainedEcg
from benchmark.learning.targets import beat_pulses
from benchmark.radar import Radar
from benchmark.recording import Recording, Waveform
from benchmark.stages import cached_stage

PULSE_WIDTH_S = 0.03
"""Standard deviation of the Gaussian pulse that marks an R peak."""
LEAST_PROBABILITY = 0.01
"""A network that regresses a waveform is no more exact than this."""

DECODED_DEPARTURE = (
    "It relies on `precordia-net` for the rhythm decoder that turns its output into beats. "
    "The paper has no rhythm model. Here the network's output is the decoder's evidence, and the "
    "ECG is one typical beat drawn at the decoded beats. "
    "The weights are those of the method as written, unless the training data has a fitted clock "
    "or no ECG. Then the network learns a pulse at each R peak, as precordia-net does."
)


class PretrainedDecoded(Decoded, PretrainedEcg):
    """Listed before a paper's class, it passes that network's output through the rhythm decoder.

    Where the ECGs are no target for a waveform, the network learns to mark their R peaks.
    """

    marks_beats = False
    """Whether `fit` taught the network pulses in place of an ECG."""
    typical_beat: Waveform | None = None
    """The ECG that is then drawn at each beat."""

    def ecg(self, radar: Radar) -> Waveform:
        if self.typical_beat is None:
            return super().ecg(radar)
        return place_beats(self.typical_beat, self.beats(radar), radar.duration_s)

    def beats(self, radar: Radar) -> Times:
        if not self.marks_beats:
            return super().beats(radar)
        return decoded_pulses(self.network_ecg(radar))

    def _tuning_helps(self, targets: Sequence[Recording], examples: Sequence[Any]) -> bool:
        return self.marks_beats or super()._tuning_helps(targets, examples)

    def _targets(self, recordings: Sequence[Recording]) -> tuple[list[Recording], EcgForm]:
        marked = [one for one in map(_with_beats, recordings) if one is not None]
        has_shared_ecgs = any(map(has_ecg, marked)) and all(r.clock != "fitted" for r in marked)
        self.marks_beats, self.typical_beat = bool(marked) and not has_shared_ecgs, None
        if not self.marks_beats:
            return super()._targets(recordings)
        first = marked[0]
        # With no ECG to average, the shipped network's own beat is drawn.
        self.typical_beat = _typical_beat(marked) or mean_beat(
            [(self.network_ecg(first.radar), np.asarray(first.beats))]
        )
        return [self._as_pulses(one) for one in marked], EcgForm(self.rate_hz, 1.0, (), 1)

    def _calibration_target(self, recording: Recording) -> tuple[Recording, EcgForm] | None:
        if not self.marks_beats:
            return super()._calibration_target(recording)
        if (marked := _with_beats(recording)) is None:
            return None
        self.typical_beat = _typical_beat([marked]) or self.typical_beat
        pulses, delay = self._as_pulses(marked).ecg, 0
        if marked.clock == "fitted" and pulses:
            late_s = reference_delay_s(self.network_ecg(marked.radar), pulses)
            delay = self._form.delay + round(self.rate_hz * late_s)
        target = self._as_pulses(advanced(marked, delay / self.rate_hz))
        return target, replace(self._form, delay=delay)

    def _as_pulses(self, recording: Recording) -> Recording:
        times_s = np.arange(round(recording.radar.duration_s * self.rate_hz)) / self.rate_hz
        values = beat_pulses(recording, times_s, PULSE_WIDTH_S)
        return replace(recording, ecg=Waveform(values.astype(np.float32), self.rate_hz))


@cached_stage
def decoded_pulses(output: Waveform) -> Times:
    """Beats from learned pulses, whose height is about the probability of a beat there."""
    values = resample(output.main_lead, output.rate_hz, decoder.RATE_HZ)
    evidence = decoder.probability_evidence(values.clip(LEAST_PROBABILITY, 1 - LEAST_PROBABILITY))
    return decoder.decode_beats(evidence, decoder.RATE_HZ, pulses=values)


def _with_beats(recording: Recording) -> Recording | None:
    """Add the ECG's R peaks to a recording that has no beats. None if there are under two."""
    beats = recording.beats
    if beats is None and recording.ecg and has_ecg(recording):
        beats = ecg_beats(recording.ecg)
    return None if beats is None or len(beats) < 2 else replace(recording, beats=beats)


def _typical_beat(marked: Sequence[Recording]) -> Waveform | None:
    ecgs = [(one.ecg, np.asarray(one.beats)) for one in marked if one.ecg and has_ecg(one)]
    return mean_beat(ecgs) if ecgs else None
