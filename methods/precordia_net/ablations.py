"""precordia-net with one idea taken out. All but `Scratch` start from the shipped weights."""

from collections.abc import Sequence
from dataclasses import replace

from benchmark.arrays import FloatArray
from benchmark.budget import Weights
from benchmark.errors import Unsupported
from benchmark.method import Needs
from benchmark.radar import Radar
from benchmark.recording import Recording
from methods.precordia_net.frontend import Signals, front_end
from methods.precordia_net.inference.reading import Decoder
from methods.precordia_net.method import SCG_NEEDS, PrecordiaNet


class Unfitted(PrecordiaNet):
    """precordia-net as shipped and as `predict` runs it: trained on simulation alone."""

    name = "precordia-net-unfitted"
    kind = "ablation"

    def fit(self, recordings: Sequence[Recording]) -> None:
        """Ignore the training recordings."""


class Scratch(PrecordiaNet):
    """precordia-net with no pre-training: its network learns from the fold's training subjects
    alone, for about as many steps as the papers' networks. It has no verifier.
    """

    name = "precordia-net-scratch"
    kind = "ablation"
    needs = replace(PrecordiaNet.needs, training=("beats",))
    output_needs = {
        "scg": replace(SCG_NEEDS, training=("scg",)),
        "fiducials": replace(SCG_NEEDS, training=("fiducials",)),
        "ecg": Needs(training=("ecg",)),
    }
    outside_data = "None for its outputs. Its confidence keeps the shipped model's calibration."

    trained: Weights | None = None

    def _train(self, training_set: Sequence[tuple[Recording, FloatArray]]) -> None:
        from methods.precordia_net.training.tuning import from_scratch

        self.trained = from_scratch(training_set, self.profile, self.seed)

    def _weights(self) -> Weights:
        if self.trained is None:
            raise Unsupported("it must first be fitted on recordings with beats")
        return self.trained

    def _verifier(self) -> Weights:
        return {}


class NoCombining(PrecordiaNet):
    """precordia-net on the strongest antenna and range bin, in place of the most cardiac beam."""

    name = "precordia-net-no-combining"
    kind = "ablation"
    needs = replace(PrecordiaNet.needs, range_bins=2, echo=True)
    stream = None  # type: ignore[assignment]
    """precordia-net's own stream always forms a beam, so this one runs on the sliding window."""

    def _signals(self, radar: Radar) -> Signals:
        return front_end(Radar.from_iq(radar.echo(), radar.rate_hz, radar.carrier_hz))


class NoAveraging(PrecordiaNet):
    """precordia-net with its fine-tuned network alone, not averaged with the shipped one."""

    name = "precordia-net-no-averaging"
    kind = "ablation"
    decoder = Decoder(shipped_share=0.0)


class NoAdaptation(PrecordiaNet):
    """precordia-net without the filter that each recording learns from its own beats."""

    name = "precordia-net-no-adaptation"
    kind = "ablation"
    decoder = Decoder(rounds=0)


class NoVerifier(PrecordiaNet):
    """precordia-net without the second network, which judges each decoded beat."""

    name = "precordia-net-no-verifier"
    kind = "ablation"

    def _verifier(self) -> Weights:
        return {}


class NoRhythm(PrecordiaNet):
    """precordia-net without its rhythm model: each moment is judged by its own evidence."""

    name = "precordia-net-no-rhythm"
    kind = "ablation"
    decoder = Decoder(rhythmic=False)
