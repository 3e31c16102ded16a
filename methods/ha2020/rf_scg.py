"""RF-SCG from end to end (§3.5), and its partial implementations (§6.2.1)."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import ClassVar, TypeAlias

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.budget import Weights, with_steps_scaled
from benchmark.errors import Unsupported
from benchmark.learning.calibration import advanced, calibration_budget, reference_delay_s
from benchmark.learning.clocks import realigned
from benchmark.learning.pretrained import (
    Pretrained,
    Schedule,
    Shipped,
    from_scratch,
    same_networks,
)
from benchmark.method import Claim, Kind, Needs
from benchmark.numerics.interpolation import delayed
from benchmark.radar import Radar
from benchmark.recording import POINTS, Fiducials, Recording, References, Waveform
from methods.ha2020.beamformer import can_steer
from methods.ha2020.comparison import (
    CLAIMS,
    DEPARTURES,
    NO_BEAMFORMER_CLAIMS,
    NO_TRANSLATOR_CLAIMS,
)
from methods.ha2020.front_end import Reflection, cardiac_reflection, strongest_reflection
from methods.ha2020.settings import (
    BEAMFORMER_NEEDS,
    CITATION,
    RIG,
    SIZES,
    LabellerSize,
    Sizes,
    TranslatorSize,
)

VIBRATION_RATE_HZ = 50.0
"""Below this frame rate most of the SCG's band is lost."""
SCG_NEEDS = Needs(rate_hz=VIBRATION_RATE_HZ, band="the SCG's band, at least up to 25 Hz")

Pairs: TypeAlias = Sequence[tuple[Reflection, Recording | References]]


class RfScg(Pretrained):
    """RF-SCG uses a beamformer to find the direction and range with the clearest heartbeat. A
    convolutional network translates that acceleration into an SCG, and a U-Net marks five valve
    events on the SCG. A patent application, WO2022055719A1, covers the approach.

    Windows rejected as outliers (by Tukey's fence) have a flat SCG and no events. The beats are the
    labeller's AO marks. Where the labeller cannot run, they come from template matching.
    """

    name = "ha2020-rf-scg"
    kind: ClassVar[Kind] = "paper"
    citation = CITATION
    rig = RIG
    needs = BEAMFORMER_NEEDS
    output_needs = {"scg": SCG_NEEDS, "fiducials": SCG_NEEDS}
    weights_file: ClassVar[Path | None] = Path(__file__).with_name("weights.npz")
    pretraining_scale = 5.0

    departures: ClassVar[Sequence[str]] = DEPARTURES
    claims: ClassVar[Sequence[Claim]] = CLAIMS

    translator, labeller = Shipped(), Shipped()
    gain = Shipped(1.0)
    """Amplitude of the training subjects' SCG over the amplitude of the radar's acceleration."""
    points: tuple[str, ...] = POINTS
    """The valve events that the labeller has learned."""
    delay = 0
    """Samples by which a calibrated person's references lag the networks' outputs."""

    @property
    def sizes(self) -> Sizes:
        return with_steps_scaled(SIZES[self.profile], self.training_scale)

    @property
    def has_shipped_sizes(self) -> bool:
        return same_networks(self.sizes, SIZES["standard"])

    def pretrain(self, recordings: Iterable[Recording], schedule: Schedule) -> None:
        self.forget(shipped=True)
        self.points = ()
        self._train(self._pairs(recordings), schedule, schedule)

    def fit(self, recordings: Sequence[Recording]) -> None:
        self.forget()
        self.points, self.delay = () if self.labeller is None else POINTS, 0
        networks = (self.translator, self.labeller)
        schedules = (from_scratch if start is None else self.fine_tuning for start in networks)
        self._train(self._pairs(realigned(recordings)), *schedules)

    def calibrate(self, recording: Recording) -> None:
        """Fine-tune both networks on one person. They need an SCG or valve marks, not an ECG."""
        if not (_is_trainable(recording) and self._can_translate()):
            return
        reflection, rate_hz = self._beamform(recording.radar), self.sizes.rate_hz
        if recording.clock == "fitted" and recording.scg:
            ours = Waveform(self._translate(reflection), rate_hz)
            self.delay = round(rate_hz * reference_delay_s(ours, recording.scg))
        pairs = [(reflection, advanced(recording, self.delay / rate_hz))]
        self._train(pairs, calibration_budget, self.labeller and calibration_budget)

    def scg(self, radar: Radar) -> Waveform:
        reflection = self._observe(radar)
        scg = np.where(reflection.rejected, 0.0, self._translate(reflection))
        return Waveform(delayed(scg, self.delay), reflection.rate_hz)

    def fiducials(self, radar: Radar) -> Fiducials:
        return self._label(self._observe(radar), self.points)

    def beats(self, radar: Radar) -> Times:
        reflection = self._observe(radar)
        if self.labeller is None or "AO" not in self.points:
            cause = "With no SCG and AO marks to train on,"
        elif not _holds_scg_band(radar):
            cause = f"Below {VIBRATION_RATE_HZ:g} frames/s the labeller has no SCG to read, so"
        else:
            return self._label(reflection, ["AO"])["AO"]
        self.report("beats", f"{cause} beats are the template's segmentation.")
        return self._segment(reflection)

    def _pairs(self, recordings: Iterable[Recording]) -> Pairs:
        """Pair each usable recording's reflection with its references, and release the radar."""
        return [(self._beamform(r.radar), r.references) for r in filter(_is_trainable, recordings)]

    def _train(self, pairs: Pairs, translating: Schedule, labelling: Schedule | None) -> None:
        """Train each network, starting from its present weights if it has any."""
        first, second = self.sizes.translator, self.sizes.labeller
        self._fit_translator(pairs, replace(first, budget=translating(first.budget)))
        if labelling and self._can_translate():
            self._fit_labeller(pairs, replace(second, budget=labelling(second.budget)))

    def _segment(self, reflection: Reflection) -> Times:
        return reflection.kept(reflection.beats)

    def _observe(self, radar: Radar) -> Reflection:
        reflection = self._beamform(radar)
        self.report("fence_rejected_pct", 100 * float(reflection.rejected.mean()))
        if len(radar.antennas_m) == 1:
            self.report("beamformer", "With one antenna it chooses among ranges only.")
        elif not can_steer(radar):
            self.report(
                "beamformer",
                "The antennas' positions are unknown, so it chooses one antenna and range.",
            )
        return reflection

    def _beamform(self, radar: Radar) -> Reflection:
        return cardiac_reflection(radar, self.sizes.matching)

    def _can_translate(self) -> bool:
        return self.translator is not None

    def _translate(self, reflection: Reflection) -> FloatArray:
        if self.translator is None:
            raise Unsupported("its translator needs an SCG to train on")
        from methods.ha2020.translator import translate

        return self.gain * translate(reflection, self.translator, self.sizes.translator)

    def _label(self, reflection: Reflection, points: Sequence[str]) -> Fiducials:
        scg = self._translate(reflection)
        if self.labeller is None:
            raise Unsupported("its labeller needs fiducial marks to train on")
        found = self._marks(scg, reflection, self.labeller, points)
        moved = {point: found[point] + self.delay / reflection.rate_hz for point in points}
        duration_s = len(scg) / reflection.rate_hz
        return {point: t[(t >= 0) & (t < duration_s)] for point, t in moved.items()}

    def _marks(
        self, scg: FloatArray, reflection: Reflection, weights: Weights, points: Sequence[str]
    ) -> Fiducials:
        """Find the marks of `points`. The result may hold other points too."""
        from methods.ha2020.labeller import label

        return label(scg, reflection, weights, self.sizes.labeller)

    def _fit_translator(self, pairs: Pairs, size: TranslatorSize) -> None:
        from methods.ha2020 import translator

        usable = [
            found
            for reflection, recording in pairs
            if recording.scg and (found := translator.example(reflection, recording.scg))
        ]
        if usable:
            examples, gains = zip(*usable, strict=True)
            rate_hz = self.sizes.rate_hz
            self.translator = translator.fit(examples, rate_hz, size, self.seed, self.translator)
            self.gain = float(np.median(gains))

    def _fit_labeller(self, pairs: Pairs, size: LabellerSize) -> None:
        from methods.ha2020 import labeller

        examples = [
            labeller.example(self._translate(reflection), reflection, recording.fiducials)
            for reflection, recording in pairs
            if recording.fiducials
        ]
        labelled = tuple(
            point
            for row, point in enumerate(POINTS)
            if any(example.known[row].any() for example in examples)
        )
        if labelled:
            self.points = self.points or labelled
            rate_hz = self.sizes.rate_hz
            self.labeller = labeller.fit(examples, rate_hz, size, self.seed, self.labeller)


class RfScgScratch(RfScg):
    """RF-SCG with no pre-training: it learns from the fold's training subjects alone."""

    name = "ha2020-rf-scg-scratch"
    kind = "ablation"
    claims = ()
    output_needs = {
        "scg": replace(SCG_NEEDS, training=("scg",)),
        "fiducials": replace(SCG_NEEDS, training=("scg", "fiducials")),
    }
    weights_file, outside_data = None, ""


class NoBeamformer(RfScg):
    """RF-SCG with conventional beamforming, which picks the strongest echo."""

    name = "ha2020-rf-scg-no-beamformer"
    kind = "ablation"
    claims = NO_BEAMFORMER_CLAIMS

    def _beamform(self, radar: Radar) -> Reflection:
        return strongest_reflection(radar, self.sizes.matching)


class NoTranslator(RfScg):
    """RF-SCG without its translator network. The radar's acceleration is used as the SCG."""

    name = "ha2020-rf-scg-no-translator"
    kind = "ablation"
    claims = NO_TRANSLATOR_CLAIMS

    translator = None

    def _fit_translator(self, pairs: Pairs, size: TranslatorSize) -> None:
        """This ablation has no translator to train."""

    def _can_translate(self) -> bool:
        return True

    def _translate(self, reflection: Reflection) -> FloatArray:
        return reflection.acceleration


def _holds_scg_band(radar: Radar) -> bool:
    """Whether the frame rate is high enough, allowing for rates estimated from time stamps."""
    return radar.rate_hz >= 0.999 * VIBRATION_RATE_HZ


def _is_trainable(recording: Recording) -> bool:
    return _holds_scg_band(recording.radar) and bool(recording.scg or recording.fiducials)
