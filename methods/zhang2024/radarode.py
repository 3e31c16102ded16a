"""radarODE as a method of the benchmark."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

import numpy as np

from benchmark.arrays import Times
from benchmark.budget import with_steps_scaled
from benchmark.delineation.detection import r_peaks
from benchmark.dsp import cardiac_motion as front_end
from benchmark.dsp.cardiac_motion import cardiac_motion
from benchmark.errors import Unsupported
from benchmark.learning import augmentation, calibration, ecg_targets
from benchmark.learning.ecg_network import DECODED_DEPARTURE, Decoded, EcgNetwork
from benchmark.method import Citation, Claim, Kind, Needs
from benchmark.radar import Radar
from benchmark.recording import Recording, References, Waveform
from methods.zhang2024.features import Features, features_of
from methods.zhang2024.model import Example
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


class RadarOde(EcgNetwork):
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
    needs = Needs(training=("ecg",))
    claims: ClassVar[Sequence[Claim]] = (
        Claim("ecg", "correlation", "0.896", TRUE_CYCLES),
        Claim("ecg", "cycle_correlation", "0.926", TRUE_CYCLES),
        Claim("ecg", "rmse_mv", "0.097", TRUE_HEIGHT),
        Claim(
            "ecg",
            "mdr_pct",
            "0.12-3.71",
            "The 90th percentile, from rest to after exercise. The paper also fails a beat for a "
            "second or a low R peak; ours is the mean, and counts only missed ones.",
        ),
    )
    departures: ClassVar[Sequence[str]] = (
        *front_end.DEPARTURES,
        ecg_targets.DEPARTURE,
        "Cycle lengths use 8 s segments, a peak detector made for energy curves, and a bandwidth "
        "scaled by the intervals' deviation: the paper gives neither the segment nor the unit.",
        "The paper does not say where cycles start, and its scripts take that from the true ECG. "
        "Here they follow the peaks of the radar's energy, weighted towards 25 Hz, at the "
        "estimated lengths, less a delay learned in training. Each half of a cycle is stretched "
        "separately, so R keeps its place.",
        "The ODE's angle difference wraps to (-π, π]; the printed modulo gives no ECG. A wave's "
        "width has a floor, and the delay τ is within a tenth of a cycle either way.",
        "The fusion layers, the deformable layers and the 120 frames follow the authors' code, "
        "since the paper's table does not chain. A learned bias for each squeezed frame is added, "
        "so that a narrow network can tell the middle cycle from its neighbours.",
        "The long-term network's dilated layers are residual and 16 wide, and its half-overlapping "
        "windows are cross-faded: the paper says neither.",
        "To train in a minute, quick and standard pool the spectrogram to 4 planes of 12 rows, "
        "deform the last stage's convolution only, give the long-term network the 8 most "
        "periodic channels at 100 Hz and 6 dilated layers, and have no layer wider than 32. They "
        "use Adam, for 250 or 1,100 steps in all. In quick the generator gets no further than a "
        "mean beat.",
        "In those profiles the generator is not stopped early: on held-out people it does no "
        "better than a mean beat, so early stopping could keep one that ignores the radar.",
        augmentation.DEPARTURE,
        calibration.DEPARTURE,
    )
    decoders: ClassVar[Decoders] = "both"

    @property
    def sizes(self) -> Sizes:
        return with_steps_scaled(SIZES[self.profile], self.training_scale)

    def fit(self, recordings: Sequence[Recording]) -> None:
        from benchmark.training import hold_out
        from methods.zhang2024.learning import learn

        scaled, self.form = ecg_targets.scaled_ecgs(recordings, self.sizes.inputs.rate_hz)
        split = hold_out(scaled, self.seed)
        training, validation = self._examples(split.training), self._examples(split.validation)
        if not training:
            raise Unsupported("needs a training ECG with heartbeats in it")
        self.model = learn(training, validation, self.sizes, self.decoders, self.seed)

    def calibrate(self, recording: Recording) -> None:
        from methods.zhang2024.learning import learn

        target = ecg_targets.calibration_ecg(recording, self.form, self.network_ecg)
        if target and (examples := self._examples(target[:1])):
            sizes = replace(
                self.sizes,
                augmented=False,
                cycle_budget=calibration.calibration_budget(self.sizes.cycle_budget),
                long_budget=calibration.calibration_budget(self.sizes.long_budget),
            )
            self.model = learn(examples, [], sizes, self.decoders, self.seed, self.model)
            self.form = target[1]

    def network_ecg(self, radar: Radar) -> Waveform:
        from methods.zhang2024.learning import long_term_ecg

        return self.form.waveform(long_term_ecg(self.model, self._features(radar)))

    def _features(self, radar: Radar) -> Features:
        return features_of(cardiac_motion(radar), self.sizes.inputs)

    def _examples(self, recordings: Sequence[Recording]) -> list[Example]:
        return [
            Example(self._features(recording.radar), recording.ecg.columns, beats)
            for recording in recordings
            if recording.ecg is not None and len(beats := _true_beats(recording.references))
        ]


class RadarOdeDecoded(Decoded, RadarOde):
    """radarODE's own trained networks, with their ECG passed through the rhythm decoder."""

    name = "zhang2024-radarode-decoded"
    claims = ()
    departures = (DECODED_DEPARTURE, *RadarOde.departures)


class TemporalOnly(RadarOde):
    """radarODE whose cycles come from the temporal decoder alone, without the ODE."""

    name = "zhang2024-radarode-temporal"
    kind = "ablation"
    claims = _cycle_claims("0.894", "0.086", "1.53")
    decoders = "temporal"


class OdeOnly(RadarOde):
    """radarODE whose cycles come from the ODE decoder alone."""

    name = "zhang2024-radarode-ode"
    kind = "ablation"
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
        beats = beats - self.form.delay / self.form.rate_hz
        return self.form.waveform(morphological_reference(self.model, self._features(radar), beats))

    def beats(self, radar: Radar, truth: References) -> Times:  # type: ignore[override]
        return _beats_of(self.ecg(radar, truth))


def _beats_of(ecg: Waveform) -> Times:
    return ecg.start_s + r_peaks(ecg.main_lead, ecg.rate_hz)


def _true_beats(truth: References) -> Times:
    beats = truth.beats
    if beats is None:
        beats = np.empty(0) if truth.ecg is None else _beats_of(truth.ecg)
    return np.unique(beats[(beats >= 0) & (beats < truth.duration_s)])
