"""The method: five outputs from one reading of the radar."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.delineation.detection import r_peaks
from benchmark.dsp.filters import resample
from benchmark.method import Method, Needs
from benchmark.radar import Radar
from benchmark.recording import POINTS, Fiducials, Recording, Waveform
from methods.precordia_net import shipped
from methods.precordia_net.frontend import Signals, front_end
from methods.precordia_net.inference import drawing
from methods.precordia_net.inference.clock import clock_offset_s
from methods.precordia_net.inference.confidence import beat_confidence, unreadable_s
from methods.precordia_net.inference.points import point_times
from methods.precordia_net.inference.reading import Decoder, Reading, Tuned, read
from methods.precordia_net.layout import EVENTS, R_PEAK, RATE_HZ, SCG

SCG_RATE_HZ = 500.0


class PrecordiaNet(Method):
    """A small U-Net on the most cardiac beam, pre-trained on simulation and, where that helps,
    fine-tuned. Beats are decoded under a rhythm model, with a filter that each recording
    learns for itself; the ECG is a typical beat drawn at them. It is this project's own, and
    its design was chosen on some of the people whom it is scored on: see docs/precordia-net.md.

    It works unfitted. Its ECG is an estimate, and not for diagnosis.
    """

    name = "precordia-net"
    needs = Needs(rate_hz=15.0, duration_s=3.0)
    output_needs = {"scg": Needs(rate_hz=50.0), "fiducials": Needs(rate_hz=50.0)}
    outside_data = (
        "Pre-trained on 5,000 simulated subjects, with seeds from 1,000,000 that no dataset uses. "
        "So on `sim` it has met the simulator's laws, though not its subjects. The range of their "
        "heartbeats was modelled on 25 of the patients of `replay-vhd`."
    )

    decoder: ClassVar[Decoder] = Decoder()

    tuned: Tuned | None = None
    fitted_outputs: tuple[str, ...] = ()
    """The events, and "scg", of which `fit` saw references."""
    ecg_beat: Waveform | None = None

    def fit(self, recordings: Sequence[Recording]) -> None:
        from methods.precordia_net.training.tuning import fine_tuned

        marked = [self._with_beats(one) for one in recordings if one.references.present]
        if not marked:
            return
        training_set = [(one, self._signals(one.radar).channels) for one in marked]
        self.tuned = fine_tuned(shipped.load().weights, training_set, self.profile, self.seed)
        if self.tuned is None:
            self.report("fine-tuning", "A trial showed no gain, so the shipped weights were kept.")

        labelled = {p for one in marked for p, times in (one.fiducials or {}).items() if len(times)}
        has_scg = any(one.scg for one in marked)
        self.fitted_outputs = ("R", *(p for p in POINTS if p in labelled), *["scg"] * has_scg)
        ecgs = [(one.ecg, one.beats) for one in marked if one.ecg and one.beats is not None]
        ecgs = [(ecg, beats) for ecg, beats in ecgs if len(beats) > 1]
        self.ecg_beat = drawing.typical_beat(ecgs) if ecgs else None

    def beats(self, radar: Radar) -> Times:
        return self._read(radar, "R").beats

    def beat_confidence(self, radar: Radar) -> FloatArray:
        """For each of `beats`, the probability that an R peak lies within 150 ms of it."""
        return beat_confidence(self._read(radar, "R").signs, shipped.load().calibration)

    def unreadable(self, radar: Radar) -> FloatArray:
        """Start and end, in seconds, of each stretch whose beats are guesses; shape (n, 2)."""
        reading = self._read(radar, "R")
        confidence = beat_confidence(reading.signs, shipped.load().calibration)
        return unreadable_s(reading.beats, confidence, radar.duration_s)

    def fiducials(self, radar: Radar) -> Fiducials:
        points = [point for point in POINTS if point in self.fitted_outputs] or list(POINTS)
        reading = self._read(radar, points[0])
        return {
            point: point_times(point, reading.outputs[:, EVENTS.index(point)], reading.beats)
            for point in points
        }

    def scg(self, radar: Radar) -> Waveform:
        from methods.precordia_net.training.learning import run

        signals, tuned = self._signals(radar), self._tuned_for("scg")
        shape = run((tuned or shipped.load()).weights, signals.channels)[:, SCG]
        # The network sees no units, so the size comes from the acceleration that was measured.
        size_m_s2 = np.median(np.abs(signals.acceleration_m_s2)) / np.median(np.abs(shape))
        return Waveform(resample(size_m_s2 * shape, RATE_HZ, SCG_RATE_HZ), SCG_RATE_HZ)

    def ecg(self, radar: Radar) -> Waveform:
        beat = self.ecg_beat or shipped.load().ecg_beat
        return drawing.draw(beat, self.beats(radar), radar.duration_s)

    def offset(self, radar: Radar, ecg: Waveform) -> float:
        channels = self._signals(radar).channels
        reading = read(channels, self.decoder, shipped.load().weights, self._tuned_for("R"))
        return clock_offset_s(_r_peaks(ecg), reading.outputs[:, R_PEAK], channels)

    def parameter_count(self) -> int:
        model = shipped.load()
        network = sum(array.size for array in model.weights.values())
        return network * (2 if self.tuned else 1) + model.ecg_beat.values.size

    def _signals(self, radar: Radar) -> Signals:
        return front_end(radar)

    def _read(self, radar: Radar, output: str) -> Reading:
        channels = self._signals(radar).channels
        return read(channels, self.decoder, shipped.load().weights, self._tuned_for(output))

    def _tuned_for(self, output: str) -> Tuned | None:
        """Fine-tuning lets an output without references drift, so that one stays as shipped."""
        return self.tuned if output in self.fitted_outputs else None

    def _with_beats(self, recording: Recording) -> Recording:
        """Unmarked beats come from the ECG, or else from the shipped network."""
        if recording.beats is not None:
            return recording
        if recording.ecg:
            return replace(recording, beats=_r_peaks(recording.ecg))
        channels = self._signals(recording.radar).channels
        return replace(recording, beats=read(channels, self.decoder, shipped.load().weights).beats)


def _r_peaks(ecg: Waveform) -> Times:
    return ecg.start_s + r_peaks(ecg.main_lead, ecg.rate_hz)
