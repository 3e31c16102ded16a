"""Training and running the network."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
import torch
from torch import Tensor, nn

from benchmark.arrays import FloatArray
from benchmark.budget import Budget, Weights
from benchmark.training import device, infer, restore, train
from methods.precordia_net.layout import SCG
from methods.precordia_net.network import STRIDE, Network
from methods.precordia_net.training.examples import Example, draw_batch

EVENT_WEIGHTS = (1.0, 0.2, 0.2, 0.6, 0.3, 0.2)
"""The loss weight of each of `EVENTS`."""
SCG_WEIGHT = 0.15
CHUNK, CONTEXT = 1024 * STRIDE, 32 * STRIDE
"""Samples that the network is run on at once, and more than it can see on either side."""


def learn(
    examples: Sequence[Example],
    budget: Budget,
    seed: int,
    start: Weights | None = None,
    bfloat16: bool = False,
) -> Weights:
    """`bfloat16` is faster on processors that have it, and far slower on the others."""
    batches = partial(draw_batch, examples, budget.batch_size)
    return train(Network, partial(_loss, bfloat16=bfloat16), batches, [], budget, seed, start)


def run(
    weights: Weights, inputs: FloatArray, build: Callable[[], nn.Module] = Network
) -> FloatArray:
    """The outputs for one recording, shape (time, output)."""
    network = _restored(_Identity(weights), build, str(device()))
    outputs = [
        infer(network, inputs[None, max(0, at - CONTEXT) : at + CHUNK + CONTEXT])[0][
            min(at, CONTEXT) :
        ][:CHUNK]
        for at in range(0, len(inputs), CHUNK)
    ]
    return np.concatenate(outputs)


@dataclass(frozen=True, eq=False)
class _Identity:
    """Equal for the very same arrays, which it keeps alive."""

    weights: Weights

    def __hash__(self) -> int:
        return id(self.weights)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Identity) and other.weights is self.weights


@lru_cache(maxsize=4)
def _restored(model: _Identity, build: Callable[[], nn.Module], device_name: str) -> nn.Module:
    """Building the network takes longer than running it on a minute."""
    return restore(build(), model.weights)


def mean_loss(weights: Weights, examples: Sequence[Example]) -> float:
    loss = partial(_loss, restore(Network(), weights))
    return float(np.mean([infer(loss, one.inputs[None], one.targets[None]) for one in examples]))


def _loss(network: Network, inputs: Tensor, targets: Tensor, bfloat16: bool = False) -> Tensor:
    with torch.autocast(inputs.device.type, torch.bfloat16, enabled=bfloat16):
        outputs = network(inputs)
    known, truth = targets.isfinite(), targets.nan_to_num()
    events = nn.functional.binary_cross_entropy_with_logits(
        outputs[..., :SCG], truth[..., :SCG], reduction="none"
    )
    scg = nn.functional.huber_loss(outputs[..., SCG:], truth[..., SCG:], reduction="none")
    each = (torch.cat([events, scg], dim=2) * known).mean(dim=(0, 1))
    return each @ each.new_tensor([*EVENT_WEIGHTS, SCG_WEIGHT])
