"""Training the verifier on what the first network and the decoder make of simulated scenes."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import cycle

import numpy as np
from scipy import ndimage
from torch import Tensor, nn

from benchmark.arrays import FloatArray
from benchmark.budget import Budget, Weights
from benchmark.dsp.peaks import peak_times
from benchmark.learning.targets import pulses
from benchmark.training import train
from methods.precordia_net.inference.reading import Decoder
from methods.precordia_net.inference.verifier import verifier_inputs
from methods.precordia_net.layout import R_PEAK, RATE_HZ
from methods.precordia_net.network import Verifier
from methods.precordia_net.training.examples import Example
from methods.precordia_net.training.learning import run

WINDOW = 1280
EARLY = 0.68
"""A beat counts as premature if the interval before it is under this share of the next."""
SHIFTS = np.arange(-30, 31)
USUAL_SHIFT = 0.2 * RATE_HZ
UNADAPTED_EVERY = 16
"""One scene in so many has no filter of its own, as at the start of a stream."""


def verifier_examples(examples: Iterable[Example], weights: Weights) -> list[Example]:
    """The verifier's inputs and target for each of the first network's `examples`."""
    decoders = cycle([Decoder(rounds=0), *[Decoder()] * (UNADAPTED_EVERY - 1)])
    return [_example(one, weights, next(decoders)) for one in examples]


def missed_beat_examples(examples: Iterable[Example], weights: Weights) -> list[Example]:
    """The same for the scenes with premature beats, as if the first network had missed these.

    The first network seldom misses them on the scenes that it learned from, but does on others.
    """
    rng, made = np.random.default_rng(0), []
    for one in examples:
        beats = peak_times(one.targets[:, R_PEAK].astype(float), RATE_HZ, 0.2, height=0.5)
        intervals_s = np.diff(beats)
        early = beats[1:-1][intervals_s[:-1] < EARLY * intervals_s[1:]]
        if len(early) >= 3 and np.ptp(intervals_s) < 1.5:
            near = pulses(early, np.arange(len(one.inputs)) / RATE_HZ, 0.12, np.inf)
            made.append(_example(one, weights, Decoder(), rng.uniform(2, 6) * near))
    return made


def _example(
    one: Example, weights: Weights, decoder: Decoder, doubt: FloatArray | float = 0.0
) -> Example:
    channels = one.inputs.astype(np.float32)
    log_odds = run(weights, channels)[:, R_PEAK].astype(float) - doubt
    decoded = decoder.decoded(log_odds, channels)
    target = _moved_onto(one.targets[:, R_PEAK].astype(float), decoded.pulses)
    inputs = verifier_inputs(decoded, log_odds, channels)
    return Example(inputs.astype(np.float16), target[:, None].astype(np.float16))


def learn_verifier(examples: Sequence[Example], budget: Budget, seed: int) -> Weights:
    return train(Verifier, _loss, partial(_batch, examples, budget.batch_size), [], budget, seed)


def _moved_onto(target: FloatArray, decoded: FloatArray) -> FloatArray:
    """`target` with the decoder's constant delay, which the verifier cannot know or correct."""
    fits = np.correlate(np.pad(decoded, SHIFTS[-1]), target, "valid")
    fits *= np.exp(-0.5 * (SHIFTS / USUAL_SHIFT) ** 2)
    if not fits.any():
        return target
    near = fits > 0.9 * fits.max()
    near &= np.abs(SHIFTS - SHIFTS[fits.argmax()]) <= 3
    return ndimage.shift(target, np.average(SHIFTS[near], weights=fits[near]), order=1)


def _batch(
    examples: Sequence[Example], size: int, rng: np.random.Generator
) -> tuple[FloatArray, FloatArray]:
    chosen = [examples[index] for index in rng.integers(len(examples), size=size)]
    starts = [rng.integers(len(one.inputs) - WINDOW + 1) for one in chosen]
    cuts = [(one, slice(at, at + WINDOW)) for one, at in zip(chosen, starts, strict=True)]
    inputs = np.stack([one.inputs[window] for one, window in cuts])
    return inputs, np.stack([one.targets[window] for one, window in cuts])


def _loss(network: Verifier, inputs: Tensor, targets: Tensor) -> Tensor:
    return nn.functional.binary_cross_entropy_with_logits(network(inputs), targets)
