"""The blocks that both of radarODE's networks are made of (fig. 6)."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from benchmark.learning.chain import Chain


class DeformableConv2d(nn.Module):
    """A 3×3 convolution whose nine taps move by offsets that it predicts (Dai et al. 2017).

    The offsets start at zero, where it is a plain convolution.
    """

    def __init__(self, channels: int) -> None:
        super().__init__()
        self.plain = nn.Conv2d(channels, channels, 3, padding=1, bias=False)
        self.offsets = zero_initialised(nn.Conv2d(channels, 2 * 9, 3, padding=1))

    def forward(self, image: Tensor) -> Tensor:
        batch, _, rows, columns = image.shape
        tap = torch.arange(9, device=image.device)[:, None, None]
        down, right = self.offsets(image).view(batch, 2, 9, rows, columns).unbind(1)
        y = down + (torch.arange(rows, device=image.device)[:, None] + tap // 3 - 0.5)
        x = right + (torch.arange(columns, device=image.device) + tap % 3 - 0.5)
        # grid_sample puts the image's outer edges at -1 and 1, half a pixel beyond its centres.
        grid = torch.stack([x * (2 / columns) - 1, y * (2 / rows) - 1], dim=-1).flatten(2, 3)
        taps = functional.grid_sample(image, grid, align_corners=False).flatten(1, 2)
        return (self.plain.weight.flatten(1) @ taps).view(image.shape)


class Residual(Chain):
    def forward(self, values: Tensor) -> Tensor:
        return values + super().forward(values)


def zero_initialised(convolution: nn.Module) -> nn.Module:
    """Set a layer's weights to zero, and return it.

    A random output layer starts far larger than an ECG, and training then drives the network to 0.
    """
    for parameter in convolution.parameters():
        nn.init.zeros_(parameter)
    return convolution


def block(
    convolution: nn.Conv1d | nn.ConvTranspose1d | nn.Conv2d | nn.ConvTranspose2d,
) -> nn.Sequential:
    """The paper's "block": a convolution, batch normalisation and ReLU."""
    norm = nn.BatchNorm1d if len(convolution.kernel_size) == 1 else nn.BatchNorm2d
    return Chain(convolution, norm(convolution.out_channels), nn.ReLU())
