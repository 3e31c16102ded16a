"""MMECG as a method of the benchmark."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from benchmark.arrays import FloatArray
from benchmark.budget import with_steps_scaled
from benchmark.dsp import cardiac_motion as front_end
from benchmark.dsp.cardiac_motion import CardiacMotion, cardiac_motion
from benchmark.learning import augmentation, calibration, ecg_targets, pretrained
from benchmark.learning.decoded import DECODED_DEPARTURE, PretrainedDecoded
from benchmark.learning.pretrained import Schedule, Shipped
from benchmark.learning.pretrained_ecg import PretrainedEcg
from benchmark.method import Citation, Claim, Kind, Needs
from benchmark.radar import Radar
from benchmark.recording import Recording
from methods.chen2022.sizes import SIZES, Sizes


class Mmecg(PretrainedEcg):
    """Encodes the motion of many points of the chest with a CNN and a transformer, then generates
    the ECG sample by sample with a causal network.

    It is scored free-running: the only past ECG that it sees is its own.
    """

    name = "chen2022-mmecg"
    kind: ClassVar[Kind] = "paper"
    citation = Citation(
        "Chen, Zhang, Wu, Zhou, Sun and Chen",
        2022,
        "Contactless Electrocardiogram Monitoring With Millimeter Wave Radar",
        "10.1109/TMC.2022.3214721",
    )
    rig = "sim-chen2022"
    weights_file: ClassVar[Path | None] = Path(__file__).with_name("weights.npz")
    pretraining_scale = 5.0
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
            "As run by Zhang et al. 2024 on single cycles. They also count a double or a low R "
            "peak as a failure, and we count only missed beats.",
        ),
    )
    departures: ClassVar[Sequence[str]] = (
        *front_end.DEPARTURES,
        ecg_targets.DEPARTURE,
        pretrained.DEPARTURE,
        "During training, the decoder's history is its own generated ECG, as at test time. The "
        "paper trains on the true history, which the decoder never has at test time.",
        "Each output sample is the mean of its predicted distribution, and the history starts at "
        "zero. The paper specifies neither. The loss covers the whole window instead of its last "
        "128 samples.",
        "The encoder pools three times instead of four, which gives the paper's 80 steps. The "
        "paper omits some layer widths, so we use 8, 16 and 32 in the encoder and 64 in the "
        "decoder. The features of half-overlapping windows are cross-faded.",
        "`quick` and `standard` read all 50 channels, but average their features in four groups, "
        "sorted by periodicity. A training window holds one random channel of each group, which "
        "is 12 times cheaper than holding all channels.",
        "To train on a CPU, these profiles also work at 100 Hz, with 8 features, 1 transformer "
        "block, 6 decoder layers of width 24 and 32 µ-law levels. They use batches of 16 windows "
        "and six times the learning rate.",
        augmentation.DEPARTURE,
        calibration.DEPARTURE,
    )

    weights = Shipped()

    @property
    def sizes(self) -> Sizes:
        return with_steps_scaled(SIZES[self.profile], self.training_scale)

    @property
    def has_shipped_sizes(self) -> bool:
        return pretrained.same_networks(self.sizes, SIZES["standard"], ["augmented"])

    @property
    def rate_hz(self) -> float:
        return self.sizes.rate_hz

    def _example(
        self, recording: Recording, target: FloatArray
    ) -> tuple[CardiacMotion, FloatArray]:
        return cardiac_motion(recording.radar), target

    def _learn(
        self, examples: list[tuple[CardiacMotion, FloatArray]], schedule: Schedule, *, varied: bool
    ) -> None:
        from methods.chen2022.learning import learn

        sizes = self.sizes
        sizes = replace(sizes, budget=schedule(sizes.budget), augmented=varied and sizes.augmented)
        self.weights = learn(examples, sizes, self.seed, self.weights)

    def _output(self, radar: Radar) -> FloatArray:
        from methods.chen2022.learning import free_running

        return free_running(self.weights, cardiac_motion(radar), self.sizes, self._output_count)


class MmecgDecoded(PretrainedDecoded, Mmecg):
    """MMECG's network, with its output passed through the rhythm decoder."""

    name = "chen2022-mmecg-decoded"
    claims = ()
    departures = (DECODED_DEPARTURE, *Mmecg.departures)


class MmecgScratch(Mmecg):
    """MMECG with no pre-training: it learns from the fold's training subjects alone."""

    name = "chen2022-mmecg-scratch"
    kind = "ablation"
    claims = ()
    needs = Needs(training=("ecg",))
    weights_file, outside_data = None, ""
