"""A strided U-Net from the front end's channels to event likelihoods and waveforms."""

from collections.abc import Sequence
from itertools import pairwise

import torch
from torch import Tensor, nn

from methods.precordia_net.layout import ACCELERATION, INPUTS, SCG, VERIFIER_INPUTS

WIDTHS = (32, 48, 64, 64)
"""Channels at 50, 25, 12.5 and 6.25 Hz."""
VERIFIER_WIDTHS = (16, 24, 32, 32)
DILATIONS = (2, 4)
"""Dilations at the lowest rate. They widen the receptive field to about 6 s."""
STRIDE = 2 ** len(WIDTHS)
TAPS = 15


def _unit(inputs: int, outputs: int, stride: int = 1, dilation: int = 1) -> nn.Sequential:
    # Two-dimensional layers, because only they have the fast channels-last kernels on a CPU.
    taps = 4 + stride
    return nn.Sequential(
        nn.Conv2d(
            inputs, outputs, (1, taps), (1, stride), (0, 2 * dilation), (1, dilation), bias=False
        ),
        nn.BatchNorm2d(outputs),
        nn.ReLU(inplace=True),
    )


def _unfold(values: Tensor) -> Tensor:
    """Twice the samples from twice the channels: (batch, 2c, 1, t) to (batch, c, 1, 2t)."""
    batch, channels, _, samples = values.shape
    rows = values.permute(0, 2, 3, 1).reshape(batch, 1, 2 * samples, channels // 2)
    return rows.permute(0, 3, 1, 2)


class Trunk(nn.Module):
    """(batch, time, inputs) to (batch, time, outputs), at the same rate."""

    def __init__(self, inputs: int, outputs: int, widths: Sequence[int] = WIDTHS) -> None:
        super().__init__()
        self.down = nn.ModuleList(_unit(a, b, stride=2) for a, b in pairwise((inputs, *widths)))
        self.encode = nn.ModuleList(_unit(width, width) for width in widths)
        self.context = nn.ModuleList(_unit(widths[-1], widths[-1], dilation=d) for d in DILATIONS)
        self.up = nn.ModuleList(nn.Conv2d(b, 2 * a, 1) for a, b in pairwise(widths))
        self.decode = nn.ModuleList(_unit(width, width) for width in widths[:-1])
        self.head = nn.Conv2d(widths[0], 2 * outputs, (1, 3), padding=(0, 1))

    def forward(self, channels: Tensor) -> Tensor:
        samples = channels.shape[1]
        values = nn.functional.pad(channels, (0, 0, 0, -samples % STRIDE))
        values = values[:, None].permute(0, 3, 1, 2)
        skips = []
        for down, encode in zip(self.down, self.encode, strict=True):
            values = down(values)
            values = values + encode(values)
            skips.append(values)
        for layer in self.context:
            values = values + layer(values)
        for level in reversed(range(len(self.up))):
            values = skips[level] + _unfold(self.up[level](values))
            values = values + self.decode[level](values)
        return _unfold(self.head(values))[:, :, 0, :samples].transpose(1, 2).float()


class Network(nn.Module):
    """The trunk, and a linear filter from acceleration to SCG that the trunk only corrects."""

    def __init__(self) -> None:
        super().__init__()
        self.trunk = Trunk(INPUTS, SCG + 1)
        self.taps = nn.Parameter(torch.eye(TAPS)[TAPS // 2] * 0.8)
        with torch.no_grad():
            self.trunk.head.weight *= 0.2
            self.trunk.head.get_parameter("bias").view(2, -1)[:, :SCG] = -3.0

    def forward(self, inputs: Tensor) -> Tensor:
        padded = nn.functional.pad(inputs[..., ACCELERATION], (TAPS // 2, TAPS // 2))
        linear = (padded.unfold(1, TAPS, 1) @ self.taps).float()
        return self.trunk(inputs) + nn.functional.pad(linear[..., None], (SCG, 0))


class Verifier(Trunk):
    """From what the decoder made of a recording to the log-odds of a beat."""

    def __init__(self) -> None:
        super().__init__(VERIFIER_INPUTS, 1, VERIFIER_WIDTHS)
        with torch.no_grad():
            self.head.get_parameter("bias").fill_(-3.0)
