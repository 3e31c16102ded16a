"""An average heartbeat, as a control that ignores the radar and as an oracle with true timing."""

from collections.abc import Sequence

import numpy as np

from benchmark import Method, Needs, Radar, Recording, References, Times, Unsupported, Waveform
from benchmark.dsp.cycles import mean_beat, place_beats
from benchmark.dsp.envelopes import vibration_envelope
from benchmark.dsp.peaks import peak_times
from benchmark.dsp.rhythm import typical_period_s
from benchmark.numerics.interpolation import bridge_gaps


class LearnsMeanBeat(Method):
    """Averages the training subjects' SCG and ECG over their beats, or one person's own."""

    output_needs = {"scg": Needs(training=("scg",)), "ecg": Needs(training=("ecg",))}

    def fit(self, recordings: Sequence[Recording]) -> None:
        scgs = [(r.scg, _marks(r, r.scg)) for r in recordings if r.scg is not None]
        ecgs = [(r.ecg, _marks(r, r.ecg)) for r in recordings if r.ecg is not None]
        self.scg_beat, self.ecg_beat = mean_beat(scgs), mean_beat(ecgs)
        self.period_s = typical_period_s(beats for _, beats in scgs + ecgs)

    def calibrate(self, recording: Recording) -> None:
        """Use the person's own mean beat and heart rate, for each signal that was recorded."""
        for name, waveform in [("scg_beat", recording.scg), ("ecg_beat", recording.ecg)]:
            if waveform is not None and len(marks := _marks(recording, waveform)) > 1:
                self.period_s = typical_period_s([marks])
                if (beat := mean_beat([(waveform, marks)])).values.any():
                    setattr(self, name, beat)


class MeanBeat(LearnsMeanBeat):
    """Repeats the training subjects' mean beat at their typical rate. It ignores the radar."""

    name = "mean-beat"
    kind = "control"

    def scg(self, radar: Radar) -> Waveform:
        return self._repeat(self.scg_beat, radar.duration_s)

    def ecg(self, radar: Radar) -> Waveform:
        return self._repeat(self.ecg_beat, radar.duration_s)

    def _repeat(self, beat: Waveform, duration_s: float) -> Waveform:
        ticks = np.arange(self.period_s / 2, duration_s, self.period_s)
        return place_beats(beat, ticks, duration_s)


class OracleMeanBeat(LearnsMeanBeat):
    """Places the training subjects' mean beat at the true R peaks. This shows the score that
    perfect timing alone can reach.
    """

    name = "oracle-mean-beat"
    kind = "oracle"
    needs = Needs(training=("beats",))

    def scg(self, radar: Radar, truth: References) -> Waveform:
        return _at_true_beats(self.scg_beat, truth)

    def ecg(self, radar: Radar, truth: References) -> Waveform:
        return _at_true_beats(self.ecg_beat, truth)


def _at_true_beats(beat: Waveform, truth: References) -> Waveform:
    if truth.beats is None:
        raise Unsupported("needs the true R peaks")
    return place_beats(beat, truth.beats, truth.duration_s)


def _marks(recording: Recording, waveform: Waveform) -> Times:
    """The R peaks, or else the waveform's envelope peaks, so that the control can always run."""
    if recording.beats is not None:
        return recording.beats
    lead = bridge_gaps(waveform.main_lead, np.isnan(waveform.main_lead))
    envelope = vibration_envelope(lead, waveform.rate_hz)
    return waveform.start_s + peak_times(envelope, waveform.rate_hz, min_gap_s=0.5)
