"""Trains MMECG's network, and runs it."""

from functools import partial
from typing import TypeAlias

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from benchmark.arrays import FloatArray
from benchmark.budget import Weights
from benchmark.dsp.cardiac_motion import CardiacMotion
from benchmark.learning.augmentation import draw_windows
from benchmark.learning.windows import through_windows
from benchmark.stages import cached_stage
from benchmark.training import Batch, infer, restore, train
from methods.chen2022.decoder import Decoder
from methods.chen2022.encoder import Encoder
from methods.chen2022.mu_law import encode
from methods.chen2022.sizes import Sizes

WINDOWS_AT_ONCE = 4

Example: TypeAlias = tuple[CardiacMotion, FloatArray]
"""The motion, and its ECG of shape (time, lead) at `Sizes.rate_hz`."""


class Network(nn.Module):
    def __init__(self, sizes: Sizes, leads: int) -> None:
        super().__init__()
        self.encoder = Encoder(sizes)
        self.decoder = Decoder(sizes, leads)


@cached_stage
def learn(
    examples: list[Example], sizes: Sizes, seed: int, start: Weights | None = None
) -> Weights:
    channels = [motion.best(sizes.channels, sizes.rate_hz) for motion, _ in examples]
    pool = [(values, ecg) for (values, _), (_, ecg) in zip(channels, examples, strict=True)]
    points_m, count = np.array([points_m for _, points_m in channels]), sizes.budget.batch_size
    firsts, stops = np.array([(group.start, group.stop) for group in sizes.groups]).T

    def draw(rng: np.random.Generator) -> Batch:
        ranks = rng.integers(firsts, stops, (count, len(firsts)))
        drawn, (motion, ecg) = draw_windows(pool, sizes.window, count, rng, sizes.augmented, ranks)
        levels = encode(ecg.swapaxes(1, 2), sizes.levels)
        is_own = rng.random(count) < sizes.own_history_share
        return motion, points_m[drawn[:, None], ranks], levels, is_own

    build = partial(Network, sizes, examples[0][1].shape[1])
    return train(build, cross_entropy, draw, [], sizes.budget, seed, start)


def cross_entropy(
    network: Network, motion: Tensor, points_m: Tensor, levels: Tensor, is_own: Tensor
) -> Tensor:
    """Cross-entropy of the true `levels` (batch, time, lead). A level of -1 is ignored.

    The decoder's history is the true ECG, or its own generated ECG in the rows where `is_own`.
    """
    decoder, known = network.decoder, levels >= 0
    features = network.encoder(motion, points_m).transpose(1, 2)
    truth = decoder.values[levels] * known
    generated = truth.new_tensor(decoder.generate(features.detach().cpu().numpy()))
    logits = decoder(features, torch.where(is_own[:, None, None], generated, truth))
    total = functional.cross_entropy(
        logits.flatten(0, 2), levels.flatten(), ignore_index=-1, reduction="sum"
    )
    return total / known.sum().clamp(min=1)


@cached_stage
def free_running(weights: Weights, motion: CardiacMotion, sizes: Sizes, leads: int) -> FloatArray:
    """The ECG, shape (time, lead), each sample from the radar and the samples generated before."""
    network = restore(Network(sizes, leads), weights)
    return network.decoder.generate(cardiac_features(network, motion, sizes))


def cardiac_features(network: Network, motion: CardiacMotion, sizes: Sizes) -> FloatArray:
    """The cardiac feature h over the whole recording, shape (time, feature)."""
    values, points_m = motion.best(min(sizes.channels, len(motion.points_m)), sizes.rate_hz)
    shares = group_shares(sizes, len(points_m))

    def encode_windows(windows: FloatArray) -> FloatArray:
        return infer(network.encoder, windows, points_m[None], shares)

    return through_windows(encode_windows, values, sizes.window, WINDOWS_AT_ONCE)


def group_shares(sizes: Sizes, channels: int) -> FloatArray:
    """Each channel's share in each group, shape (group, channel). Too few channels repeat."""
    repeated = np.eye(channels)[np.arange(sizes.channels) % channels]
    return np.stack([repeated[group].mean(axis=0) for group in sizes.groups])
