"""Automatic labelling of an SCG by a one-dimensional U-Net (§3.4, Fig. 5)."""

from collections.abc import Sequence
from functools import partial
from itertools import pairwise

import numpy as np
import torch
from scipy import special
from torch import Tensor, nn

from benchmark.arrays import FloatArray
from benchmark.budget import Weights
from benchmark.dsp.peaks import peak_times
from benchmark.learning.targets import pulses
from benchmark.recording import POINTS, Fiducials
from benchmark.stages import cached_stage
from benchmark.training import infer, restore, train
from methods.ha2020.augmentation import Example, Frames, standardised
from methods.ha2020.front_end import Reflection
from methods.ha2020.settings import PAPER, LabellerSize

FRAME_S = 2 * PAPER.frame_s
"""Length of a training frame, which holds a whole cardiac cycle at any phase."""
MARK_WIDTH_S = 0.012
"""Standard deviation of the Gaussian target at each mark. Its peak can fall between samples."""
MARK_WEIGHT = 8.0
"""Loss weight of the rare marked samples. Without it, an uncertain mark stays below threshold."""
MARK_REACH_S = 1.0
"""Samples further than this from every mark count as unlabelled."""
SHORTEST_CYCLE = 0.6
"""Shortest time between two marks of one point, as a fraction of the heart period."""


class UNet(nn.Module):
    """SCG (batch, 1, time) to the logits of the five points (batch, 5, time), at any length."""

    def __init__(self, size: LabellerSize) -> None:
        super().__init__()
        floor = partial(_two_convolutions, taps=size.taps)
        upwards = list(pairwise(size.channels[::-1]))
        self.encoders = nn.ModuleList(floor(*pair) for pair in pairwise((1, *size.channels)))
        self.deconvolutions = nn.ModuleList(nn.ConvTranspose1d(*pair, 2, 2) for pair in upwards)
        self.decoders = nn.ModuleList(floor(2 * width, width) for _, width in upwards)
        self.head = nn.Conv1d(size.channels[0], len(POINTS), 1)

    def forward(self, scg: Tensor) -> Tensor:
        length = scg.shape[-1]
        features = self.encoders[0](nn.functional.pad(scg, (0, -length % 2**PAPER.floors)))
        copies = []
        for encoder in self.encoders[1:]:
            copies.append(features)
            features = encoder(nn.functional.max_pool1d(features, 2))
        for deconvolution, decoder in zip(self.deconvolutions, self.decoders, strict=True):
            features = decoder(torch.cat([copies.pop(), deconvolution(features)], dim=1))
        return self.head(features)[..., :length]


def example(scg: FloatArray, reflection: Reflection, marks: Fiducials) -> Example:
    """Make a training pair. The loss ignores unlabelled points and unlabelled stretches."""
    times_s = np.arange(len(scg)) / reflection.rate_hz
    events = [marks.get(point, np.zeros(0)) for point in POINTS]
    rows = np.stack([pulses(times, times_s, MARK_WIDTH_S, MARK_REACH_S) for times in events])
    target, known = np.nan_to_num(rows), np.isfinite(rows) & ~reflection.rejected
    return Example(standardised(scg, reflection.rate_hz), target, known, reflection.heart_rate_bpm)


@cached_stage
def fit(
    examples: Sequence[Example],
    rate_hz: float,
    size: LabellerSize,
    seed: int,
    start: Weights | None = None,
) -> Weights:
    frames = Frames(examples, rate_hz, round(FRAME_S * rate_hz), gently=True)
    draw = partial(frames.draw, count=size.budget.batch_size)
    return train(partial(UNet, size), loss, draw, (), size.budget, seed, start)


def loss(network: UNet, signals: Tensor, targets: Tensor, known: Tensor) -> Tensor:
    """Cross-entropy of each point at each sample where that point is labelled."""
    errors = nn.functional.binary_cross_entropy_with_logits(
        network(signals),
        targets.clamp(0, 1),
        pos_weight=targets.new_tensor(MARK_WEIGHT),
        reduction="none",
    )
    return (errors * known).sum() / known.sum().clamp(min=1)


def label(
    scg: FloatArray, reflection: Reflection, weights: Weights, size: LabellerSize
) -> Fiducials:
    """Each point's peaks of probability above the threshold, outside rejected windows."""
    rate_hz, gap_s = reflection.rate_hz, SHORTEST_CYCLE * 60 / reflection.heart_rate_bpm
    height = special.logit(PAPER.threshold)
    return {
        point: reflection.kept(peak_times(row, rate_hz, gap_s, height=height))
        for point, row in point_logits(scg, rate_hz, weights, size).items()
    }


def point_logits(
    scg: FloatArray, rate_hz: float, weights: Weights, size: LabellerSize
) -> dict[str, FloatArray]:
    """Each point's logit at every sample."""
    logits = infer(restore(UNet(size), weights), standardised(scg, rate_hz)[None, None])[0]
    return dict(zip(POINTS, logits.astype(np.float64), strict=True))


def _two_convolutions(before: int, after: int, taps: int) -> nn.Sequential:
    layers = nn.Sequential()
    for width in (before, after):
        layers.append(nn.Conv1d(width, after, taps, padding=taps // 2, bias=False))
        layers.append(nn.BatchNorm1d(after)).append(nn.ReLU())
    return layers
