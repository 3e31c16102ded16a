"""The method: six outputs from one reading of the radar."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np
from scipy import special

from benchmark.arrays import FloatArray, Times
from benchmark.budget import Weights
from benchmark.dsp.beat_series import LONGEST_INTERVAL_S
from benchmark.dsp.filters import resample
from benchmark.learning.ecg_targets import ecg_beats
from benchmark.method import Method, Needs
from benchmark.radar import Radar
from benchmark.recording import POINTS, Fiducials, Recording, Waveform
from methods.precordia_net import shipped
from methods.precordia_net.frontend import Signals, front_end
from methods.precordia_net.inference import drawing
from methods.precordia_net.inference.clock import clock_offset_s
from methods.precordia_net.inference.confidence import (
    beat_confidence,
    spans_a_loss,
    unreadable_s,
    was_recorded,
)
from methods.precordia_net.inference.periodicity import usual_rate_bpm
from methods.precordia_net.inference.points import kept_in_order, points_in_order
from methods.precordia_net.inference.reading import Decoder, Reading, Tuned, read
from methods.precordia_net.inference.template import BeatTemplate
from methods.precordia_net.layout import EVENTS, R_PEAK, RATE_HZ, SCG
from methods.precordia_net.personal.person import Person
from methods.precordia_net.personal.scg import scg_blend
from methods.precordia_net.personal.timing import beat_template, errors_s, spread_s
from methods.precordia_net.personal.valves import valve_delay
from methods.precordia_net.streaming.detector import LiveDetector

SCG_RATE_HZ = 500.0
RATE_BLEND_CONFIDENCE = (0.75, 0.95)
"""Mean confidence below which the rate is the signals' period, and above which the beats' own."""
TIMED_REFERENCES = ("beats", "ecg", "scg", "fiducials")
SCG_NEEDS = Needs(rate_hz=50.0, band="the SCG's band, at least up to 25 Hz")


class PrecordiaNet(Method):
    """A small U-Net that was pre-trained on simulated people, and is fine-tuned where that helps.
    A rhythm model chooses among the beats that it sees, and a second network verifies them. The
    ECG is a typical beat drawn at those times. This is the project's own model, and its design was
    chosen on some of the people whom it is scored on: see docs/precordia-net.md.

    It works without fitting, and gives no beats where it sees no heart. Calibration remembers a
    person's own beat in the radar, the ECG and the SCG. No output is a diagnosis.
    """

    name = "precordia-net"
    ours = True
    needs = Needs(rate_hz=9.0, duration_s=3.0, band="the heartbeat's harmonics, up to 4 Hz")
    output_needs = {"scg": SCG_NEEDS, "fiducials": SCG_NEEDS}
    outside_data = (
        "Pre-trained on 15,200 simulated scenes, with seeds from 1,000,000 that no dataset uses. "
        "Half of them have synthetic irregular rhythms or pauses; no recorded rhythm was used. "
        "So on `sim` it has met the simulator's laws, though not its subjects. The range of their "
        "heartbeats and noise was modelled on `bgt60`, on 25 of the patients of `replay-vhd`, and "
        "on the people of `iwr1443` and `vsd` who were not set aside."
    )

    decoder: ClassVar[Decoder] = Decoder()

    tuned: Tuned | None = None
    fitted_outputs: tuple[str, ...] = ()
    """The events, and "scg", of which `fit` saw references."""
    ecg_beat: Waveform | None = None
    person = Person()

    def fit(self, recordings: Sequence[Recording]) -> None:
        marked = [self._with_beats(one) for one in recordings if _has_timing(one)]
        if not marked:
            return
        self._train([(one, self._signals(one.radar).channels) for one in marked])
        labelled = {p for one in marked for p, times in (one.fiducials or {}).items() if len(times)}
        has_scg = any(one.scg for one in marked)
        self.fitted_outputs = ("R", *(p for p in POINTS if p in labelled), *["scg"] * has_scg)
        ecgs = [(one.ecg, one.beats) for one in marked if one.ecg and one.beats is not None]
        ecgs = [(ecg, beats) for ecg, beats in ecgs if len(beats) > 1]
        self.ecg_beat = drawing.typical_beat(ecgs) if ecgs else None

    def calibrate(self, recording: Recording) -> None:
        """Fit this person's templates and delays in turn, without changing any weight."""
        self.person = Person()
        if not _has_timing(recording):
            return
        radar, reading = recording.radar, self._read(recording.radar, "R")
        r_peaks = np.asarray(self._with_beats(recording).beats)
        r_peaks = r_peaks[np.isfinite(r_peaks)]
        channels, log_odds = self._signals(radar).channels, reading.outputs[:, R_PEAK]
        template = beat_template(channels, log_odds, r_peaks, recording.clock)
        if template is None:
            self.report("calibration", "Too few beats were found in it, so nothing was learned.")
            return
        uncertainty_s = min(spread_s(reading.beats, r_peaks), drawing.R_UNCERTAINTY_S)
        ecg_beat = drawing.own_beat(recording.ecg, r_peaks) if recording.ecg else None
        self.person = Person(template, ecg_beat, uncertainty_s)
        if recording.scg or recording.fiducials:
            self._calibrate_mechanics(recording)

    def beats(self, radar: Radar) -> Times:
        return self._read(radar, "R").beats

    def heart_rate(self, radar: Radar) -> float:
        """The mean rate in bpm, or NaN with no heart in view. Doubtful beats count less."""
        reading = self._read(radar, "R")
        intervals_s = np.diff(reading.beats)
        if not (counted := intervals_s <= LONGEST_INTERVAL_S).any():
            return np.nan
        # An interval that may hide a beat would make the rate too low.
        if (counted & ~reading.hidden).any():
            counted &= ~reading.hidden
        counted_bpm = 60 / intervals_s[counted].mean()
        times_s = np.arange(len(reading.outputs)) / RATE_HZ
        near = np.abs(errors_s(reading.beats, times_s)) < LONGEST_INTERVAL_S / 2
        probability = special.expit(reading.outputs[near, R_PEAK].astype(float))
        usual_bpm = usual_rate_bpm(probability, self._signals(radar).channels[near])
        confidence = self._confidence(radar, reading).mean()
        return float(np.interp(confidence, RATE_BLEND_CONFIDENCE, [usual_bpm, counted_bpm]))

    def beat_confidence(self, radar: Radar) -> FloatArray:
        """For each of `beats`, the probability that an R peak lies within 150 ms of it."""
        return self._confidence(radar, self._read(radar, "R"))

    def unreadable(self, radar: Radar) -> FloatArray:
        """Start and end in seconds of each stretch where it cannot see the heart, shape (n, 2).

        A long interval outside these stretches is a pause. Neither is a diagnosis.
        """
        reading = self._read(radar, "R")
        confidence = self._confidence(radar, reading)
        return unreadable_s(reading.beats, confidence, radar.duration_s, reading.hidden)

    def stream(self, latency_s: float) -> LiveDetector:
        """Find beats as the radar arrives. A stream uses what `fit` learned, but no calibration."""
        return LiveDetector(latency_s, self.decoder, self._read_channels)

    def fiducials(self, radar: Radar) -> Fiducials:
        beats, marks = self._network_marks(radar)
        for point, delay in self.person.valves.items():
            marks[point] = delay.times(beats, marks.get(point, beats))
        marks = kept_in_order(marks)
        return {
            point: np.unique(t[(t >= 0) & (t < radar.duration_s)]) for point, t in marks.items()
        }

    def scg(self, radar: Radar) -> Waveform:
        scg, blend = self._network_scg(radar), self.person.scg
        return blend.apply(scg, self.beats(radar)) if blend else scg

    def ecg(self, radar: Radar) -> Waveform:
        beat = self.person.ecg_beat or self.ecg_beat or shipped.load().ecg_beat
        return drawing.draw(beat, self.beats(radar), radar.duration_s, self.person.r_uncertainty_s)

    def offset(self, radar: Radar, ecg: Waveform) -> float:
        channels, reading = self._signals(radar).channels, self._read(radar, "R")
        offset_s = clock_offset_s(ecg_beats(ecg), reading.outputs[:, R_PEAK], channels)
        return offset_s - self.person.clock_s

    def parameter_count(self) -> int:
        model = shipped.load()
        network = sum(array.size for array in model.weights.values())
        verifier = sum(array.size for array in self._verifier().values())
        return network * (2 if self.tuned else 1) + verifier + model.ecg_beat.values.size

    def _train(self, training_set: Sequence[tuple[Recording, FloatArray]]) -> None:
        from methods.precordia_net.training.tuning import fine_tuned

        self.tuned = fine_tuned(self._weights(), training_set, self.profile, self.seed)
        if self.tuned is None:
            self.report("fine-tuning", "A trial showed no gain, so the shipped weights were kept.")

    def _weights(self) -> Weights:
        """The weights before any fine-tuning."""
        return shipped.load().weights

    def _verifier(self) -> Weights:
        return shipped.load().verifier

    def _signals(self, radar: Radar) -> Signals:
        return front_end(radar)

    def _read(self, radar: Radar, output: str) -> Reading:
        channels = self._signals(radar).channels
        reading = self._read_channels(channels, self.decoder, output, self.person.template)
        beats = reading.beats + self.person.clock_s
        inside = (beats >= 0) & (beats < radar.duration_s)
        hidden = reading.hidden | spans_a_loss(reading.beats, radar.lost(), radar.rate_hz)
        hidden = hidden[inside[1:] & inside[:-1]]
        return Reading(beats[inside], reading.signs[inside], reading.outputs, hidden)

    def _read_channels(
        self,
        channels: FloatArray,
        decoder: Decoder,
        output: str = "R",
        known: BeatTemplate | None = None,
    ) -> Reading:
        tuned = self._tuned_for(output)
        return read(channels, decoder, self._weights(), tuned, known, self._verifier())

    def _confidence(self, radar: Radar, reading: Reading) -> FloatArray:
        confidence = beat_confidence(reading.signs, shipped.load().calibration)
        return confidence * was_recorded(reading.beats, radar.lost(), radar.rate_hz)

    def _network_marks(self, radar: Radar) -> tuple[Times, Fiducials]:
        """The beats, and one time of each event for every one of them."""
        points = [point for point in POINTS if point in self.fitted_outputs] or list(POINTS)
        reading, clock_s = self._read(radar, points[0]), self.person.clock_s
        log_odds = {point: reading.outputs[:, EVENTS.index(point)] for point in points}
        marks = points_in_order(log_odds, reading.beats - clock_s)
        return reading.beats, {point: times + clock_s for point, times in marks.items()}

    def _network_scg(self, radar: Radar) -> Waveform:
        from methods.precordia_net.training.learning import run

        signals, tuned = self._signals(radar), self._tuned_for("scg")
        shape = run(tuned.weights if tuned else self._weights(), signals.channels)[:, SCG]
        # The network sees no units, so the size comes from the acceleration that was measured.
        size_m_s2 = np.median(np.abs(signals.acceleration_m_s2)) / np.median(np.abs(shape))
        return Waveform(resample(size_m_s2 * shape, RATE_HZ, SCG_RATE_HZ), SCG_RATE_HZ)

    def _calibrate_mechanics(self, recording: Recording) -> None:
        radar, valves = recording.radar, {}
        beats, marks = self._network_marks(radar)
        for point, true in (recording.fiducials or {}).items():
            if delay := valve_delay(point, true, beats, marks.get(point, np.zeros(0))):
                valves[point] = delay
        scg = recording.scg
        blend = scg_blend(self._network_scg(radar), self.beats(radar), scg) if scg else None
        self.person = replace(self.person, scg=blend, valves=valves)

    def _tuned_for(self, output: str) -> Tuned | None:
        """Fine-tuning lets an output without references drift, so that one stays as shipped."""
        return self.tuned if output in self.fitted_outputs else None

    def _with_beats(self, recording: Recording) -> Recording:
        """Unmarked beats come from the ECG, or else from the shipped network."""
        if recording.beats is not None:
            return recording
        if recording.ecg:
            return replace(recording, beats=ecg_beats(recording.ecg))
        channels = self._signals(recording.radar).channels
        return replace(recording, beats=read(channels, self.decoder, shipped.load().weights).beats)


def _has_timing(recording: Recording) -> bool:
    """A mean heart rate says nothing of when the beats were."""
    return any(name in TIMED_REFERENCES for name in recording.references.present)
