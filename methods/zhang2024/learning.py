"""Trains radarODE's two networks, one after the other, and runs them."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

import numpy as np
import torch
from torch import Tensor, nn

from benchmark.arrays import FloatArray, Times
from benchmark.budget import Weights
from benchmark.dsp.cycles import delays_s
from benchmark.learning.augmentation import draw_windows
from benchmark.learning.windows import through_windows
from benchmark.stages import cached_stage
from benchmark.training import Batch, infer, restore, train
from methods.zhang2024.cycles import cut_cycles, join_cycles
from methods.zhang2024.features import Features
from methods.zhang2024.long_term import LongTermNetwork
from methods.zhang2024.model import Example, Model
from methods.zhang2024.sceg import SingleCycleGenerator
from methods.zhang2024.sizes import WINDOW_S, Decoders, Sizes

CYCLES_AT_ONCE = 32

Signals: TypeAlias = tuple[FloatArray, FloatArray, FloatArray]
"""Motion, morphological reference and true ECG of one recording."""


@cached_stage
def learn(
    training: list[Example],
    validation: list[Example],
    sizes: Sizes,
    decoders: Decoders,
    seed: int,
    start: Model | None = None,
) -> Model:
    """The generator learns from true cycles; the long-term network from the radar's own.

    `start` is a model to fine-tune.
    """
    leads = training[0].ecg.shape[1]
    lags_s = np.concatenate([delays_s(e.beats, e.features.vibrations) for e in training])
    lag_s = float(np.median(lags_s)) if len(lags_s) else 0.0
    first, second = (start.generator, start.long_term) if start else (None, None)
    generator = train_generator(training, validation, sizes, decoders, seed, first)
    model = Model(sizes, decoders, leads, lag_s, generator, long_term={})

    network = _generator(model)

    def signals(example: Example) -> Signals:
        features = example.features
        reference = _joined(network, features, features.vibrations - lag_s, sizes)
        return features.motion, reference, example.ecg

    seen, unseen = [*map(signals, training)], [*map(signals, validation)]
    long_term = train_long_term(seen, unseen, sizes, seed, second)
    return replace(model, long_term=long_term)


def morphological_reference(model: Model, features: Features, beats: Times) -> FloatArray:
    """A generated cycle at each of `beats`, resampled and joined; shape (time, lead)."""
    return _joined(_generator(model), features, beats, model.sizes)


def _generator(model: Model) -> nn.Module:
    return restore(SingleCycleGenerator(model.sizes, model.leads, model.decoders), model.generator)


def _joined(generator: nn.Module, features: Features, beats: Times, sizes: Sizes) -> FloatArray:
    chunks = np.split(beats, range(CYCLES_AT_ONCE, len(beats), CYCLES_AT_ONCE))
    cycles = np.concatenate([infer(generator, features.cycle_windows(c)) for c in chunks])
    return join_cycles(cycles, beats, np.arange(len(features.motion)) / sizes.inputs.rate_hz)


@cached_stage
def long_term_ecg(model: Model, features: Features) -> FloatArray:
    """The ECG, shape (time, lead), from the motion and cycles at the radar's own beats."""
    reference = morphological_reference(model, features, features.vibrations - model.lag_s)
    network = restore(LongTermNetwork(model.sizes, model.leads), model.long_term)
    signals = np.hstack([features.motion, reference])
    ecg = through_windows(partial(infer, network), signals, _window(model.sizes))
    return ecg.astype(np.float32)


def train_generator(
    training: list[Example],
    validation: list[Example],
    sizes: Sizes,
    decoders: Decoders,
    seed: int,
    start: Weights | None = None,
) -> Weights:
    budget, rate_hz = sizes.cycle_budget, sizes.inputs.rate_hz

    def cycles(examples: Sequence[Example]) -> list[tuple[Features, Times, FloatArray]]:
        return [
            (example.features, example.beats[[index]], cycle)
            for example in examples
            for index, cycle in enumerate(cut_cycles(example.ecg, rate_hz, example.beats))
        ]

    def draw(pool: list[tuple[Features, Times, FloatArray]], rng: np.random.Generator) -> Batch:
        chosen = [pool[index] for index in rng.integers(len(pool), size=budget.batch_size)]
        windows = [features.cycle_windows(beat) for features, beat, _ in chosen]
        return np.concatenate(windows), np.stack([cycle for _, _, cycle in chosen])

    held_out, rng = cycles(validation), np.random.default_rng(seed)
    checks = [draw(held_out, rng) for _ in range(8)] if held_out else []
    build = partial(SingleCycleGenerator, sizes, training[0].ecg.shape[1], decoders)
    return train(build, rmse, partial(draw, cycles(training)), checks, budget, seed, start)


def train_long_term(
    training: list[Signals],
    validation: list[Signals],
    sizes: Sizes,
    seed: int,
    start: Weights | None = None,
) -> Weights:
    budget, length = sizes.long_budget, _window(sizes)

    def draw(pool: list[Signals], varied: bool, rng: np.random.Generator) -> Batch:
        _, (motion, reference, ecg) = draw_windows(pool, length, budget.batch_size, rng, varied)
        return np.concatenate([motion, reference], axis=1), ecg

    rng = np.random.default_rng(seed)
    checks = [draw(validation, False, rng) for _ in range(8)] if validation else []
    build = partial(LongTermNetwork, sizes, training[0][2].shape[1])
    return train(build, rmse, partial(draw, training, sizes.augmented), checks, budget, seed, start)


def rmse(network: nn.Module, inputs: Tensor, ecg: Tensor) -> Tensor:
    """The network's RMS error over the samples that were measured."""
    known = ecg.isfinite()
    errors = (network(inputs) - ecg.nan_to_num()) * known
    return torch.sqrt(errors.square().sum() / known.sum().clamp(min=1) + 1e-8)


def _window(sizes: Sizes) -> int:
    return round(WINDOW_S * sizes.inputs.rate_hz)
