"""The cardiac temporal-spatial feature encoder: a CNN along time, a transformer across space."""

from itertools import pairwise

from torch import Tensor, nn
from torch.nn import functional

from benchmark.learning.chain import Chain
from methods.chen2022.sizes import Sizes

KERNEL = 7
POINT_UNIT_M = 0.1


class Encoder(nn.Module):
    """Maps motion and its positions to the cardiac feature h.

    The shapes are (batch, channel, time), (batch, channel, 3) and (batch, feature, time).
    """

    def __init__(self, sizes: Sizes) -> None:
        super().__init__()
        self.temporal = temporal_encoder(sizes.encoder)
        steps = sizes.window // 2 ** (len(sizes.encoder) - 1)
        self.project = nn.Linear(sizes.encoder[-1] * steps, sizes.token)
        self.position = nn.Linear(3, sizes.token)
        self.transformer = nn.Sequential(*(TransformerBlock(sizes) for _ in range(sizes.blocks)))
        self.expand_temporal = temporal_expansion((*sizes.encoder[:0:-1], sizes.features))
        self.expand_spatial = nn.Linear(sizes.token, sizes.features * sizes.window)
        self.merge = nn.Conv1d(len(sizes.groups) * sizes.features, sizes.features, 1)
        # The product starts as the temporal feature alone: a random factor would bury it.
        nn.init.zeros_(self.expand_spatial.weight)
        nn.init.ones_(self.expand_spatial.bias)

    def forward(self, motion: Tensor, points_m: Tensor, shares: Tensor | None = None) -> Tensor:
        """`shares` (group, channel) averages channels into groups; without it each is a group."""
        batch, channels, length = motion.shape
        encoded = self.temporal(motion.reshape(-1, 1, length))
        tokens = self.project(encoded.reshape(batch, channels, -1))
        tokens = self.transformer(tokens + self.position(points_m / POINT_UNIT_M))
        temporal = self.expand_temporal(encoded).reshape(batch, -1, length)
        fused = temporal * self.expand_spatial(tokens).view(batch, -1, length)
        if shares is not None:
            fused = (shares @ fused.reshape(batch, channels, -1)).view(batch, -1, length)
        return self.merge(fused)


class TransformerBlock(nn.Module):
    """A transformer block whose heads may together be wider than the token, unlike torch's."""

    def __init__(self, sizes: Sizes) -> None:
        super().__init__()
        self.heads = sizes.heads
        self.query_key_value = nn.Linear(sizes.token, 3 * sizes.heads * sizes.head_size)
        self.mix = nn.Linear(sizes.heads * sizes.head_size, sizes.token)
        self.feed_forward = nn.Sequential(
            nn.Linear(sizes.token, sizes.feed_forward),
            nn.ReLU(),
            nn.Linear(sizes.feed_forward, sizes.token),
        )
        self.norms = nn.ModuleList(nn.LayerNorm(sizes.token) for _ in range(2))

    def forward(self, tokens: Tensor) -> Tensor:
        parts = self.query_key_value(tokens).unflatten(2, (3, self.heads, -1))
        attended = functional.scaled_dot_product_attention(*parts.permute(2, 0, 3, 1, 4))
        tokens = self.norms[0](tokens + self.mix(attended.transpose(1, 2).flatten(2)))
        return self.norms[1](tokens + self.feed_forward(tokens))


def temporal_encoder(widths: tuple[int, ...]) -> nn.Sequential:
    """Each level has two convolutions, and the length is halved between levels."""
    layers: list[nn.Module] = []
    for before, after in pairwise((1, *widths)):
        layers += [*_convolutions(before, after), nn.MaxPool1d(2)]
    return Chain(*layers[:-1])


def temporal_expansion(widths: tuple[int, ...]) -> nn.Sequential:
    """Each level doubles the length and then applies two convolutions."""
    layers: list[nn.Module] = []
    for before, after in pairwise(widths):
        layers += [nn.ConvTranspose1d(before, after, 2, 2), *_convolutions(after, after)]
    return Chain(*layers)


def _convolutions(before: int, after: int) -> list[nn.Module]:
    return [
        layer
        for width in (before, after)
        for layer in (
            nn.Conv1d(width, after, KERNEL, padding=KERNEL // 2),
            nn.ReLU(),
            nn.BatchNorm1d(after),
        )
    ]
