"""Training and running the network."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import torch
from torch import Tensor, nn

from benchmark.arrays import FloatArray
from benchmark.budget import Budget, Weights
from benchmark.training import infer, restore, train
from methods.precordia_net.layout import SCG
from methods.precordia_net.network import Network
from methods.precordia_net.training.examples import Example, draw_batch

EVENT_WEIGHTS = (1.0, 0.2, 0.2, 0.6, 0.3, 0.2)
"""In the order of `EVENTS`."""
SCG_WEIGHT = 0.15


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


def run(weights: Weights, inputs: FloatArray) -> FloatArray:
    """The outputs for one recording, shape (time, output)."""
    return infer(restore(Network(), weights), inputs[None])[0]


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
