"""The U-Net as a method. The network is in a file of its own, so that `list` loads no torch."""

from typing import TYPE_CHECKING

from precordia import Citation, Needs, Radar, Times
from precordia.training import NetworkMethod, decode_rhythm

if TYPE_CHECKING:
    from torch import nn


class UNet(NetworkMethod):
    """A plain 1-D U-Net, trained from scratch in each fold to mark the R peaks from the chest's
    motion. The public rhythm decoder turns its output into beats.
    """

    name = "unet"
    slow = True
    citation = Citation(
        "Ronneberger, Fischer and Brox",
        2015,
        "U-Net: Convolutional Networks for Biomedical Image Segmentation",
        "10.1007/978-3-319-24574-4_28",
    )
    departures = (
        "The paper segments images, and has no radar result. This is a generic baseline with its "
        "architecture: five levels of two convolutions, max-pooling and skip connections.",
        "Convolutions run along time, have five taps and are padded. The levels have 16 to 64 "
        "channels in place of 64 to 1,024, because a fold holds only minutes of data.",
        "Each convolution is followed by batch normalisation, and upsampling repeats samples in "
        "place of a learned up-convolution.",
        "It relies on `precordia-net` for the rhythm decoder that turns its output into beats.",
        "The inputs, the Gaussian targets, the augmentation and the optimiser are the training "
        "kit's. The number of steps was chosen on the five people of `iwr1443` who are not "
        "set aside.",
    )
    needs = Needs(rate_hz=9.0, duration_s=3.0, band="the heartbeat's harmonics, up to 4 Hz")

    widths: tuple[int, ...] = (16, 24, 32, 48, 64)
    """Channels at each level, from 50 Hz down."""
    validation_share: float = 0.0
    """No early stopping: a real fold has too few people to spare one."""

    def network(self, inputs: int, outputs: int) -> "nn.Module":
        from methods.unet.network import Network

        return Network(inputs, outputs, self.widths)

    def beats(self, radar: Radar) -> Times:
        return decode_rhythm(self.predict(radar))
