"""Long-term ECG reconstruction (table III): the joined cycles, corrected by the radar's motion."""

from itertools import pairwise

import torch
from torch import Tensor, nn

from benchmark.learning.chain import Chain
from methods.zhang2024.layers import Residual, block, zero_initialised
from methods.zhang2024.sizes import Sizes


class LongTermNetwork(nn.Module):
    """Motion channels and then the morphological reference, (batch, channel + lead, time), to the
    ECG, (batch, lead, time). No sample of its own output or of the true ECG enters."""

    def __init__(self, sizes: Sizes, leads: int) -> None:
        super().__init__()
        self.split = [sizes.inputs.channels, leads]
        self.encoder = Chain()
        for before, after in pairwise((sizes.inputs.channels, *sizes.long_encoder)):
            self.encoder.append(Residual(block(nn.Conv1d(before, before, 5, padding=2))))
            self.encoder.append(nn.Conv1d(before, after, 5, padding=2))
            self.encoder.append(block(nn.Conv1d(after, after, 5, 2, 2)))
        self.decoder = Chain()
        for before, after in pairwise((sizes.long_encoder[-1], *sizes.long_decoder)):
            self.decoder.append(block(nn.ConvTranspose1d(before, after, 5, 2, 2, 1)))
        stacked, width = sizes.long_decoder[-1] + leads, sizes.tcn_width
        self.tcn = Chain(
            nn.BatchNorm1d(stacked),
            nn.Conv1d(stacked, width, 1),
            *(_causal_layer(width, 2**layer) for layer in range(sizes.tcn_layers)),
            zero_initialised(nn.Conv1d(width, leads, 1)),
        )

    def forward(self, signals: Tensor) -> Tensor:
        motion, reference = signals.split(self.split, dim=1)
        temporal = self.decoder(self.encoder(motion))
        return self.tcn(torch.cat([temporal, reference], dim=1))


def _causal_layer(width: int, dilation: int) -> Residual:
    past_only = nn.ZeroPad1d((2 * dilation, 0))
    return Residual(past_only, nn.Conv1d(width, width, 3, dilation=dilation), nn.ReLU())
