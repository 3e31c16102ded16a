"""The single-cycle ECG generator (table I): 4 s of spectrogram in, the middle cycle out."""

from collections.abc import Callable
from itertools import pairwise

import torch
from torch import Tensor, nn

from methods.zhang2024.layers import DeformableConv2d, Residual, block, zero_initialised
from methods.zhang2024.ode import ode_decoder
from methods.zhang2024.sizes import Decoders, Sizes

SQUEEZED_FRAMES = 31


class SingleCycleGenerator(nn.Module):
    """(batch, plane, row, 120 frames) to (batch, lead, 200 points)."""

    def __init__(self, sizes: Sizes, leads: int, decoders: Decoders) -> None:
        super().__init__()
        width, rows = sizes.backbone[-1], sizes.inputs.rows
        for _ in sizes.backbone:
            rows = rows // 2 + 1
        self.backbone = backbone(sizes.inputs.planes, sizes.backbone, sizes.plain_stages)
        self.squeeze = nn.Conv2d(width, width, (rows, 1))
        self.position = nn.Parameter(torch.randn(width, SQUEEZED_FRAMES))
        self.encoder = encoder(width, sizes.encoder)
        self.initial_decoder = initial_decoder(sizes.encoder[-1], sizes.initial_decoder)
        self.decoder = DECODERS[decoders](sizes, leads)

    def forward(self, spectrogram: Tensor) -> Tensor:
        squeezed = self.squeeze(self.backbone(spectrogram)).squeeze(2) + self.position
        return self.decoder(self.initial_decoder(self.encoder(squeezed)))


class FusedDecoders(nn.Module):
    def __init__(self, sizes: Sizes, leads: int) -> None:
        super().__init__()
        self.temporal = temporal_decoder(sizes, 1)
        self.ode = ode_decoder(sizes)
        self.fusion = Fusion(sizes.fusion, leads)

    def forward(self, latent: Tensor) -> Tensor:
        # Taken about 1, the temporal feature starts by passing the ODE's beat unchanged.
        return self.fusion((1 + self.temporal(latent)) * self.ode(latent))


class Fusion(nn.Module):
    """The product of both features, stacked four times, encoded and decoded."""

    def __init__(self, widths: tuple[int, ...], leads: int) -> None:
        super().__init__()
        narrow, middle, wide = widths
        self.down = nn.Sequential(
            block(nn.Conv2d(1, narrow, 5, 2, 1)),
            block(nn.Conv2d(narrow, middle, 3, (1, 2), 1)),
            block(nn.Conv2d(middle, wide, 3, (1, 2), 1)),
            block(nn.Conv2d(wide, wide, 1, (2, 1))),
        )
        self.up = nn.Sequential(
            block(nn.ConvTranspose2d(wide, middle, 5, 2, 1, output_padding=1)),
            block(nn.ConvTranspose2d(middle, narrow, 5, 2, 1, output_padding=1)),
            block(nn.ConvTranspose2d(narrow, narrow // 2, 3, (1, 2), 1)),
            block(nn.ConvTranspose2d(narrow // 2, narrow // 4, 3, 1, 1)),
            block(nn.ConvTranspose2d(narrow // 4, 1, 1, 1, 1)),
        )
        self.output = nn.Sequential(
            nn.Conv1d(8, 4, 7, padding=1),
            nn.Conv1d(4, 2, 5, padding=1),
            nn.Conv1d(2, leads, 4),
            zero_initialised(nn.Conv1d(leads, leads, 1)),
        )
        # On a processor these narrow layers take a third less time in this layout.
        self.up.to(memory_format=torch.channels_last)  # type: ignore[call-overload]

    def forward(self, product: Tensor) -> Tensor:
        stacked = product[:, :, None].expand(-1, -1, 4, -1)
        return self.output(self.up(self.down(stacked)).squeeze(1))


def backbone(planes: int, widths: tuple[int, ...], plain_stages: int = 0) -> nn.Sequential:
    """Each stage halves the rows; the first two halve the frames too."""
    layers: list[nn.Module] = []
    for stage, (before, after) in enumerate(pairwise((planes, *widths))):
        kernel, stride = ((3, 2), (2, 2)) if stage < 2 else ((3, 3), (2, 1))
        plain = nn.Conv2d(before, before, 3, padding=1, bias=False)
        layers += [
            Residual(
                plain if stage < plain_stages else DeformableConv2d(before),
                nn.BatchNorm2d(before),
                nn.ReLU(),
            ),
            nn.Conv2d(before, after, (2, 1), padding=(1, 0)),
            block(nn.Conv2d(after, after, kernel, stride, 1)),
        ]
    return nn.Sequential(*layers)


def encoder(width: int, widths: tuple[int, ...]) -> nn.Sequential:
    pairs = pairwise((width, *widths))
    return nn.Sequential(*(block(nn.ConvTranspose1d(*pair, 5, 3)) for pair in pairs))


def initial_decoder(width: int, widths: tuple[int, ...]) -> nn.Sequential:
    layers = zip(pairwise((width, *widths)), (7, 7, 7, 5), (2, 2, 1, 1), strict=True)
    return nn.Sequential(*(block(nn.Conv1d(*pair, k, stride, 1)) for pair, k, stride in layers))


def temporal_decoder(sizes: Sizes, outputs: int) -> nn.Sequential:
    return nn.Sequential(
        nn.Conv1d(sizes.initial_decoder[-1], 4, 7, padding=1),
        nn.Conv1d(4, 2, 5, padding=1),
        zero_initialised(nn.Conv1d(2, outputs, 2)),
    )


def ode_alone(sizes: Sizes, leads: int) -> nn.Sequential:
    """The ODE has one output, so the leads can only be multiples of it."""
    gains = nn.Conv1d(1, leads, 1, bias=False)
    nn.init.constant_(gains.weight, 0.7)
    return nn.Sequential(ode_decoder(sizes), gains)


DECODERS: dict[Decoders, Callable[[Sizes, int], nn.Module]] = {
    "both": FusedDecoders,
    "temporal": temporal_decoder,
    "ode": ode_alone,
}
