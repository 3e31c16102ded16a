"""The bi-LSTM as a method. The network is in a file of its own, so that `list` loads no torch."""

from typing import TYPE_CHECKING

from precordia import Citation, Needs, Radar, Times
from precordia.training import NetworkMethod, decode_rhythm

if TYPE_CHECKING:
    from torch import nn


class BiLstm(NetworkMethod):
    """A plain two-layer bidirectional LSTM, trained from scratch in each fold to mark the R peaks
    from the chest's motion. The public rhythm decoder turns its output into beats.
    """

    name = "bilstm"
    slow = True
    citation = Citation(
        "Shi et al.",
        2021,
        "Contactless analysis of heart rate variability during cold pressor test using radar "
        "interferometry and bidirectional LSTM networks",
        "10.1038/s41598-021-81101-1",
    )
    departures = (
        "It is a generic baseline and not a replication. Only the two-layer bi-LSTM is taken from "
        "the paper, whose layer sizes we could not confirm.",
        "The paper detects heart sounds, which radars of 20 to 50 frames/s do not record. This "
        "network reads the chest's motion below 25 Hz, and learns a Gaussian pulse at each R peak.",
        "Each LSTM step reads and gives four samples (80 ms). On the tuning subjects that trained "
        "faster than two samples a step, and scored no worse.",
        "It relies on `precordia-net` for the rhythm decoder that turns its output into beats.",
        "The inputs, the augmentation and the optimiser are the training kit's. The 48 units and "
        "the learning rate are our choice. The number of steps was chosen on the five people of "
        "`iwr1443` who are not set aside.",
    )
    needs = Needs(rate_hz=9.0, duration_s=3.0, band="the heartbeat's harmonics, up to 4 Hz")

    hidden: int = 48
    """Units of each layer, in each direction."""
    learning_rate: float = 0.01
    validation_share: float = 0.0
    """No early stopping: a real fold has too few people to spare one."""

    def network(self, inputs: int, outputs: int) -> "nn.Module":
        from methods.bilstm.network import Network

        return Network(inputs, outputs, self.hidden, layers=2, stride=4)

    def beats(self, radar: Radar) -> Times:
        return decode_rhythm(self.predict(radar))
