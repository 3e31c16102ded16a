"""What an average heartbeat scores: with no radar at all, and with perfect timing."""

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
        """The person's own beat and rate, of whichever signals show them."""
        for name, waveform in [("scg_beat", recording.scg), ("ecg_beat", recording.ecg)]:
            if waveform is not None and len(marks := _marks(recording, waveform)) > 1:
                self.period_s = typical_period_s([marks])
                if (beat := mean_beat([(waveform, marks)])).values.any():
                    setattr(self, name, beat)


class MeanBeat(LearnsMeanBeat):
    """Repeats the training subjects' mean beat at their typical rate, whatever the radar shows."""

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
    """Places the training subjects' mean beat at the true R peaks: what timing alone is worth."""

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
    """The R peaks; without them the waveform's own bursts, so that every board has its control."""
    if recording.beats is not None:
        return recording.beats
    lead = bridge_gaps(waveform.main_lead, np.isnan(waveform.main_lead))
    envelope = vibration_envelope(lead, waveform.rate_hz)
    return waveform.start_s + peak_times(envelope, waveform.rate_hz, min_gap_s=0.5)
