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
from benchmark.dsp.windows import draw_starts, through_windows, windows_at
from benchmark.stages import cached_stage
from benchmark.training import Batch, infer, restore, train
from methods.chen2022.decoder import Decoder
from methods.chen2022.encoder import Encoder
from methods.chen2022.mu_law import encode
from methods.chen2022.sizes import Sizes

Example: TypeAlias = tuple[CardiacMotion, FloatArray]
"""The motion, and its ECG of shape (time, lead) at `Sizes.rate_hz`."""


class Network(nn.Module):
    def __init__(self, sizes: Sizes, leads: int) -> None:
        super().__init__()
        self.encoder = Encoder(sizes)
        self.decoder = Decoder(sizes, leads)


def learn(training: list[Example], validation: list[Example], sizes: Sizes, seed: int) -> Weights:
    def prepared(examples: list[Example]) -> list[tuple[FloatArray, ...]]:
        return [(*motion.best(sizes.channels, sizes.rate_hz), ecg) for motion, ecg in examples]

    def draw(pool: list[tuple[FloatArray, ...]], share: float, rng: np.random.Generator) -> Batch:
        count = sizes.budget.batch_size
        starts = draw_starts([len(ecg) for _, _, ecg in pool], sizes.window, count, rng)
        motion = np.concatenate([windows_at(pool[i][0], at, sizes.window) for i, at in starts])
        ecg = np.concatenate([windows_at(pool[i][2], at, sizes.window) for i, at in starts])
        points_m, ecg = np.stack([pool[i][1] for i, _ in starts]), ecg.swapaxes(1, 2)
        return motion, points_m, encode(ecg, sizes.levels), rng.random(count) < share

    held_out, rng = prepared(validation), np.random.default_rng(seed)
    checks = [draw(held_out, 1.0, rng) for _ in range(8)] if held_out else []
    build = partial(Network, sizes, training[0][1].shape[1])
    batches = partial(draw, prepared(training), sizes.own_history_share)
    return train(build, cross_entropy, batches, checks, sizes.budget, seed)


def cross_entropy(
    network: Network, motion: Tensor, points_m: Tensor, levels: Tensor, is_own: Tensor
) -> Tensor:
    """Of the true `levels` (batch, time, lead), given the true history or, where `is_own`, the
    decoder's estimate of it from the radar alone. A level of -1 was not measured."""
    decoder, known = network.decoder, levels >= 0
    features = network.encoder(motion, points_m).transpose(1, 2)
    truth = decoder.values[levels] * known
    with torch.no_grad():
        estimate = decoder.expected(decoder(features, torch.zeros_like(truth)))
    logits = decoder(features, torch.where(is_own[:, None, None], estimate, truth))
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
    """h over the whole recording, shape (time, feature)."""
    values, points_m = motion.best(sizes.channels, sizes.rate_hz)
    return through_windows(
        lambda windows: infer(network.encoder, windows, points_m[None]), values, sizes.window
    )
