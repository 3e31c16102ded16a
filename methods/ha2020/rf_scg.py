"""RF-SCG from end to end (§3.5), and its partial implementations (§6.2.1)."""

from collections.abc import Sequence
from typing import ClassVar

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.budget import Weights
from benchmark.errors import Unsupported
from benchmark.method import Kind, Method, Needs
from benchmark.radar import Radar
from benchmark.recording import POINTS, Fiducials, Recording, Waveform
from methods.ha2020.beamformer import can_steer
from methods.ha2020.comparison import (
    CLAIMS,
    DEPARTURES,
    NO_BEAMFORMER_CLAIMS,
    NO_TRANSLATOR_CLAIMS,
)
from methods.ha2020.front_end import Reflection, cardiac_reflection, strongest_reflection
from methods.ha2020.settings import CITATION, RIG, SIZES, Sizes

VIBRATION_RATE_HZ = 50.0
"""Below this frame rate most of the SCG's band is lost."""


class RfScg(Method):
    """RF-SCG: a beamformer picks the direction and range in which the heartbeat is clearest, a
    convolutional network translates its acceleration into an SCG, and a U-Net marks five valve
    events on that. A patent application, WO2022055719A1, covers the approach.

    Windows that Tukey's fence rejects have a flat SCG and no events. Beats are the labeller's AO
    marks or, with nothing to train on, the learned template's segmentation.
    """

    name = "ha2020-rf-scg"
    kind: ClassVar[Kind] = "paper"
    citation = CITATION
    rig = RIG
    needs = Needs(rate_hz=20.0, duration_s=4.0)
    output_needs = {
        "scg": Needs(rate_hz=VIBRATION_RATE_HZ, training=("scg",)),
        "fiducials": Needs(rate_hz=VIBRATION_RATE_HZ, training=("scg", "fiducials")),
    }

    departures = DEPARTURES
    claims = CLAIMS

    translator: Weights | None = None
    gain: float = 1.0
    """How much larger the training subjects' SCG is than the acceleration that the radar sees."""
    labeller: Weights | None = None
    points: tuple[str, ...] = ()
    """Those that the training data labels."""

    @property
    def sizes(self) -> Sizes:
        return SIZES[self.profile]

    def fit(self, recordings: Sequence[Recording]) -> None:
        pairs = [
            (self._beamform(recording.radar), recording)
            for recording in recordings
            if recording.radar.rate_hz >= VIBRATION_RATE_HZ
            and (recording.scg or recording.fiducials)
        ]
        self._fit_translator(pairs)
        if self._can_translate():
            self._fit_labeller(pairs)

    def scg(self, radar: Radar) -> Waveform:
        reflection = self._observe(radar)
        scg = self._translate(reflection)
        return Waveform(np.where(reflection.rejected, 0.0, scg), reflection.rate_hz)

    def fiducials(self, radar: Radar) -> Fiducials:
        return self._label(self._observe(radar))

    def beats(self, radar: Radar) -> Times:
        reflection = self._observe(radar)
        if "AO" in self.points:
            return self._label(reflection)["AO"]
        self.report(
            "beats",
            "With no SCG and AO marks to train on, beats are the template's segmentation.",
        )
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

    def _label(self, reflection: Reflection) -> Fiducials:
        scg = self._translate(reflection)
        if self.labeller is None:
            raise Unsupported("its labeller needs fiducial marks to train on")
        from methods.ha2020.labeller import label

        found = label(scg, reflection, self.labeller, self.sizes.labeller)
        return {point: found[point] for point in self.points}

    def _fit_translator(self, pairs: Sequence[tuple[Reflection, Recording]]) -> None:
        from methods.ha2020 import translator

        usable = [
            found
            for reflection, recording in pairs
            if recording.scg and (found := translator.example(reflection, recording.scg))
        ]
        if usable:
            examples, gains = zip(*usable, strict=True)
            sizes = self.sizes
            self.translator = translator.fit(examples, sizes.rate_hz, sizes.translator, self.seed)
            self.gain = float(np.median(gains))

    def _fit_labeller(self, pairs: Sequence[tuple[Reflection, Recording]]) -> None:
        from methods.ha2020 import labeller

        examples = [
            labeller.example(self._translate(reflection), reflection, recording.fiducials)
            for reflection, recording in pairs
            if recording.fiducials
        ]
        self.points = tuple(
            point
            for row, point in enumerate(POINTS)
            if any(example.known[row].any() for example in examples)
        )
        if self.points:
            sizes = self.sizes
            self.labeller = labeller.fit(examples, sizes.rate_hz, sizes.labeller, self.seed)


class NoBeamformer(RfScg):
    """RF-SCG on the strongest beam in place of the most cardiac one."""

    name = "ha2020-rf-scg-no-beamformer"
    kind = "ablation"
    claims = NO_BEAMFORMER_CLAIMS

    def _beamform(self, radar: Radar) -> Reflection:
        return strongest_reflection(radar, self.sizes.matching)


class NoTranslator(RfScg):
    """RF-SCG with the differentiator's output taken for the SCG."""

    name = "ha2020-rf-scg-no-translator"
    kind = "ablation"
    claims = NO_TRANSLATOR_CLAIMS
    output_needs = {
        "scg": Needs(rate_hz=VIBRATION_RATE_HZ),
        "fiducials": Needs(rate_hz=VIBRATION_RATE_HZ, training=("fiducials",)),
    }

    def _fit_translator(self, pairs: Sequence[tuple[Reflection, Recording]]) -> None:
        """There is none."""

    def _can_translate(self) -> bool:
        return True

    def _translate(self, reflection: Reflection) -> FloatArray:
        return reflection.acceleration
