"""MMECG as a method of the benchmark."""

from collections.abc import Sequence
from dataclasses import replace
from typing import ClassVar

from benchmark.arrays import FloatArray
from benchmark.budget import with_steps_scaled
from benchmark.dsp import cardiac_motion as front_end
from benchmark.dsp.cardiac_motion import CardiacMotion, cardiac_motion
from benchmark.learning import augmentation, calibration, ecg_targets
from benchmark.learning.ecg_network import DECODED_DEPARTURE, Decoded, EcgNetwork
from benchmark.method import Citation, Claim, Needs
from benchmark.radar import Radar
from benchmark.recording import Recording, Waveform
from methods.chen2022.sizes import SIZES, Sizes


class Mmecg(EcgNetwork):
    """Encodes the motion of many points of the chest with a CNN and a transformer, then generates
    the ECG sample by sample with a causal network.

    It is scored free-running: the only past ECG that it sees is its own.
    """

    name = "chen2022-mmecg"
    kind = "paper"
    citation = Citation(
        "Chen, Zhang, Wu, Zhou, Sun and Chen",
        2022,
        "Contactless Electrocardiogram Monitoring With Millimeter Wave Radar",
        "10.1109/TMC.2022.3214721",
    )
    rig = "sim-chen2022"
    needs = Needs(training=("ecg",))
    claims: ClassVar[Sequence[Claim]] = (
        Claim(
            "ecg",
            "cycle_correlation",
            "0.90",
            "Real radar, 35 supine people, 10 h. Zhang et al. 2024 got 0.879 on 11 of them.",
        ),
        Claim("ecg", "correlation", "0.812", "As run by Zhang et al. 2024 on 11 people, 4.5 h."),
        Claim("ecg", "rmse_mv", "0.081", "Median over beats. Zhang et al. 2024 got 0.091-0.120."),
        Claim(
            "ecg",
            "mdr_pct",
            "1.24",
            "As run by Zhang et al. 2024 on single cycles, where a second or a low R peak also "
            "fails a beat; ours counts only missed ones.",
        ),
    )
    departures: ClassVar[Sequence[str]] = (
        *front_end.DEPARTURES,
        ecg_targets.DEPARTURE,
        "In three training windows of four, the history is the decoder's own estimate from the "
        "radar. Trained on true history alone, as in the paper, it learns to continue the ECG, "
        "which it is never given at test time.",
        "Each sample is the mean of its distribution, and the history starts at zero: the paper "
        "says neither. The loss covers the whole window, not its last 128 samples.",
        "The encoder pools three times, not four, which gives the paper's 80 steps. The widths "
        "that the paper omits are ours: 8, 16 and 32 in the encoder, 64 in the decoder. The "
        "features of half-overlapping windows are cross-faded.",
        "Quick and standard read all 50 channels, but merge them in four groups by rank of "
        "periodicity, each the mean of its channels' features. A training window holds one random "
        "channel of each group, which costs a twelfth of holding all.",
        "To train in a minute, they also work at 100 Hz, with half the encoder's width, 1 "
        "transformer block, 6 decoder layers of width 16 and 32 µ-law levels, for 220 or 800 steps "
        "of 8 windows at six times the learning rate.",
        augmentation.DEPARTURE,
        calibration.DEPARTURE,
    )

    @property
    def sizes(self) -> Sizes:
        return with_steps_scaled(SIZES[self.profile], self.training_scale)

    def fit(self, recordings: Sequence[Recording]) -> None:
        from methods.chen2022.learning import learn

        scaled, self.form = ecg_targets.scaled_ecgs(recordings, self.sizes.rate_hz)
        self.weights = learn(_examples(scaled), self.sizes, self.seed)

    def calibrate(self, recording: Recording) -> None:
        from methods.chen2022.learning import learn

        if target := ecg_targets.calibration_ecg(recording, self.form, self.network_ecg):
            scaled, self.form = target
            budget = calibration.calibration_budget(self.sizes.budget)
            sizes = replace(self.sizes, budget=budget, augmented=False)
            self.weights = learn(_examples([scaled]), sizes, self.seed, start=self.weights)

    def network_ecg(self, radar: Radar) -> Waveform:
        from methods.chen2022.learning import free_running

        ecg = free_running(self.weights, cardiac_motion(radar), self.sizes, self.form.columns)
        return self.form.waveform(ecg)


class MmecgDecoded(Decoded, Mmecg):
    """MMECG's own trained network, with its ECG passed through the rhythm decoder."""

    name = "chen2022-mmecg-decoded"
    claims = ()
    departures = (DECODED_DEPARTURE, *Mmecg.departures)


def _examples(scaled: Sequence[Recording]) -> list[tuple[CardiacMotion, FloatArray]]:
    return [(cardiac_motion(r.radar), r.ecg.columns) for r in scaled if r.ecg is not None]
