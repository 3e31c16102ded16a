"""radarODE as a method of the benchmark."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.budget import with_steps_scaled
from benchmark.dsp import cardiac_motion as front_end
from benchmark.dsp.cardiac_motion import cardiac_motion
from benchmark.errors import Unsupported
from benchmark.learning import augmentation, calibration, ecg_targets, pretrained
from benchmark.learning.decoded import DECODED_DEPARTURE, PretrainedDecoded
from benchmark.learning.ecg_targets import ecg_beats
from benchmark.learning.pretrained import Schedule, Shipped
from benchmark.learning.pretrained_ecg import PretrainedEcg
from benchmark.method import Citation, Claim, Kind, Needs
from benchmark.radar import Radar
from benchmark.recording import Recording, References, Waveform
from methods.zhang2024.features import Features, features_of
from methods.zhang2024.model import Example, Model
from methods.zhang2024.sizes import SIZES, Decoders, Sizes

TRUE_CYCLES = (
    "Real radar, 11 supine people, 4.5 h, and the full-size networks. The authors' scripts cut and "
    "place the cycles by the true ECG, where a mean beat with no radar scores about 0.88."
)
TRUE_HEIGHT = "The authors' scripts scale each prediction to the true ECG's height."


def _cycle_claims(correlation: str, rmse_mv: str, mdr_pct: str) -> tuple[Claim, ...]:
    """A row of table VI, which scores the single-cycle generator alone."""
    return (
        Claim("ecg", "cycle_correlation", correlation, TRUE_CYCLES),
        Claim("ecg", "rmse_mv", rmse_mv, TRUE_HEIGHT),
        Claim("ecg", "mdr_pct", mdr_pct, "On single cycles, cut by the true ECG."),
    )


class RadarOde(PretrainedEcg):
    """Generates each ECG cycle from a synchrosqueezed spectrogram, with an ODE model of the ECG as
    its prior. A second network fuses the joined cycles with the radar's motion.

    The cycles are found in the radar: no true beat is used at test time.
    """

    name = "zhang2024-radarode"
    kind: ClassVar[Kind] = "paper"
    citation = Citation(
        "Zhang, Guan, Li, Yang, Yue and Lim",
        2024,
        "radarODE: An ODE-Embedded Deep Learning Model for Contactless ECG Reconstruction from "
        "Millimeter-Wave Radar",
        "10.48550/arXiv.2408.01672",
    )
    rig = "sim-chen2022"
    weights_file: ClassVar[Path | None] = Path(__file__).with_name("weights.npz")
    pretraining_scale = 6.0
    claims: ClassVar[Sequence[Claim]] = (
        Claim("ecg", "correlation", "0.896", TRUE_CYCLES),
        Claim("ecg", "cycle_correlation", "0.926", TRUE_CYCLES),
        Claim("ecg", "rmse_mv", "0.097", TRUE_HEIGHT),
        Claim(
            "ecg",
            "mdr_pct",
            "0.12-3.71",
            "The 90th percentile, from rest to after exercise. The paper also counts a double or "
            "a low R peak as a failure. We give the mean, and count only missed beats.",
        ),
    )
    departures: ClassVar[Sequence[str]] = (
        *front_end.DEPARTURES,
        ecg_targets.DEPARTURE,
        pretrained.DEPARTURE,
        "The paper gives neither the segment length nor the unit of the bandwidth for estimating "
        "cycle lengths. We use 8 s segments, a peak detector for energy curves, and a bandwidth "
        "scaled by the standard deviation of the intervals.",
        "The paper does not say where cycles start, and its scripts take the starts from the true "
        "ECG. Here cycles are placed at peaks of the radar's energy (weighted towards 25 Hz), "
        "spaced by the estimated lengths, minus a delay learned in training. Each half of a cycle "
        "is stretched separately, so that the R peak keeps its place.",
        "The ODE's angle difference is wrapped to (-π, π], because the printed modulo gives no "
        "ECG. Each wave has a minimum width, and the delay τ is limited to ±0.1 cycles.",
        "The fusion layers, the deformable layers and the 120 frames follow the authors' code, "
        "because the layer shapes in the paper's table are inconsistent. A learned bias is added "
        "to each squeezed frame, so that a narrow network can tell the middle cycle from its "
        "neighbours.",
        "The long-term network's dilated layers are residual and 16 wide, and its half-overlapping "
        "windows are cross-faded: the paper says neither.",
        "To train on a CPU, `quick` and `standard` pool the spectrogram to 4 planes of 12 rows, "
        "and use a deformable convolution only in the last stage. Their long-term network reads "
        "the 8 most periodic channels at 100 Hz and has 6 dilated layers. No layer is wider than "
        "48, and the optimiser is Adam.",
        "There is no early stopping. On held-out people the generator does no better than a mean "
        "beat, so early stopping could keep a generator that ignores the radar.",
        augmentation.DEPARTURE,
        calibration.DEPARTURE,
    )
    decoders: ClassVar[Decoders] = "both"

    generator, long_term, lag_s = Shipped(), Shipped(), Shipped(0.0)

    @property
    def sizes(self) -> Sizes:
        return with_steps_scaled(SIZES[self.profile], self.training_scale)

    @property
    def has_shipped_sizes(self) -> bool:
        return self.decoders == "both" and pretrained.same_networks(
            self.sizes, SIZES["standard"], ["augmented"]
        )

    @property
    def rate_hz(self) -> float:
        return self.sizes.inputs.rate_hz

    @property
    def model(self) -> Model:
        """Both networks, with what it takes to run them."""
        leads = self._output_count
        return Model(self.sizes, self.decoders, leads, self.lag_s, self.generator, self.long_term)

    def _example(self, recording: Recording, target: FloatArray) -> Example:
        return Example(self._features(recording.radar), target, _true_beats(recording.references))

    def _learn(self, examples: list[Example], schedule: Schedule, *, varied: bool) -> None:
        from methods.zhang2024.learning import learn

        if not (examples := [example for example in examples if len(example.beats)]):
            raise Unsupported("needs a training ECG with heartbeats in it")
        sizes = replace(
            self.sizes,
            augmented=varied and self.sizes.augmented,
            cycle_budget=schedule(self.sizes.cycle_budget),
            long_budget=schedule(self.sizes.long_budget),
        )
        start = self.model if self.has_weights else None
        model = learn(examples, [], sizes, self.decoders, self.seed, start)
        self.generator, self.long_term, self.lag_s = model.generator, model.long_term, model.lag_s

    def _output(self, radar: Radar) -> FloatArray:
        from methods.zhang2024.learning import long_term_ecg

        return long_term_ecg(self.model, self._features(radar))

    def _features(self, radar: Radar) -> Features:
        return features_of(cardiac_motion(radar), self.sizes.inputs)


class RadarOdeDecoded(PretrainedDecoded, RadarOde):
    """radarODE's networks, with their output passed through the rhythm decoder."""

    name = "zhang2024-radarode-decoded"
    claims = ()
    departures = (DECODED_DEPARTURE, *RadarOde.departures)


class RadarOdeScratch(RadarOde):
    """radarODE with no pre-training: it learns from the fold's training subjects alone."""

    name = "zhang2024-radarode-scratch"
    kind = "ablation"
    claims: ClassVar[Sequence[Claim]] = ()
    needs = Needs(training=("ecg",))
    weights_file, outside_data = None, ""


class TemporalOnly(RadarOdeScratch):
    """`zhang2024-radarode-scratch` with cycles from the temporal decoder alone, without the ODE."""

    name = "zhang2024-radarode-temporal"
    claims = _cycle_claims("0.894", "0.086", "1.53")
    decoders = "temporal"


class OdeOnly(RadarOdeScratch):
    """`zhang2024-radarode-scratch` with cycles from the ODE decoder alone."""

    name = "zhang2024-radarode-ode"
    claims = _cycle_claims("0.855", "0.092", "0.14")
    decoders = "ode"


class TrueCycles(RadarOde):
    """radarODE's own trained cycle generator, with its cycles cut and placed at the true R peaks,
    as in its authors' scripts.

    Like them it leaves out the long-term network, which has learned to distrust a cycle's timing.
    """

    name = "zhang2024-radarode-true-cycles"
    kind = "oracle"
    claims = _cycle_claims("0.926", "0.077", "0.18")

    def ecg(self, radar: Radar, truth: References) -> Waveform:  # type: ignore[override]
        from methods.zhang2024.learning import morphological_reference

        if not len(beats := _true_beats(truth)):
            raise Unsupported("needs the true beats, or an ECG to find them in")
        beats = beats - self._form.delay / self.rate_hz
        return self._waveform(morphological_reference(self.model, self._features(radar), beats))

    def beats(self, radar: Radar, truth: References) -> Times:  # type: ignore[override]
        return ecg_beats(self.ecg(radar, truth))


def _true_beats(truth: References) -> Times:
    beats = truth.beats
    if beats is None:
        beats = np.empty(0) if truth.ecg is None else ecg_beats(truth.ecg)
    return np.unique(beats[(beats >= 0) & (beats < truth.duration_s)])
