"""The cardiac activity profiler (section 6.2)."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from methods.xu2021.settings import Settings


class Profiler(nn.Module):
    """An LSTM over the columns of all feature matrices (eq. 9), then self-attention (eq. 10)."""

    def __init__(self, settings: Settings, leads: int) -> None:
        super().__init__()
        self.leads, self.columns = leads, settings.columns_per_step
        inputs, width = settings.masks * settings.range_bins * self.columns, settings.lstm_width
        self.lstm = nn.LSTM(
            inputs, width, settings.lstm_layers, batch_first=True, bidirectional=True
        )
        self.readout = nn.Linear(4 * width, leads * self.columns)

    def forward(self, features: Tensor) -> Tensor:
        """From (segment, mask, bin, time) to ECGs (segment, lead, time)."""
        segments, _, _, length = features.shape
        steps = features.permute(0, 3, 1, 2).reshape(segments, length // self.columns, -1)
        states, _ = self.lstm(steps)
        ecg = self.readout(torch.cat([states, self_attention(states)], dim=2))
        return ecg.reshape(segments, length, self.leads).transpose(1, 2)


def self_attention(states: Tensor) -> Tensor:
    """Eq. 10 with Q = K = V = `states`, shape (segment, step, width)."""
    return functional.scaled_dot_product_attention(states, states, states)
