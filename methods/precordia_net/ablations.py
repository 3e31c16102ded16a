"""precordia-net with one idea taken out. All start from the same shipped weights."""

from collections.abc import Sequence
from dataclasses import replace

from benchmark.radar import Radar
from benchmark.recording import Recording
from methods.precordia_net.frontend import Signals, front_end
from methods.precordia_net.inference.reading import Decoder
from methods.precordia_net.method import PrecordiaNet


class Unfitted(PrecordiaNet):
    """precordia-net as shipped and as `predict` runs it: trained on simulation alone."""

    name = "precordia-net-unfitted"
    kind = "ablation"

    def fit(self, recordings: Sequence[Recording]) -> None:
        """It learns nothing from them."""


class NoCombining(PrecordiaNet):
    """precordia-net on the strongest antenna and range bin, in place of the most cardiac beam."""

    name = "precordia-net-no-combining"
    kind = "ablation"
    needs = replace(PrecordiaNet.needs, range_bins=2, echo=True)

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


class NoRhythm(PrecordiaNet):
    """precordia-net without its rhythm model: each moment is judged by its own evidence."""

    name = "precordia-net-no-rhythm"
    kind = "ablation"
    decoder = Decoder(rhythmic=False)
