"""Trains radarODE's two networks, one after the other, and runs them."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import torch
from torch import Tensor, nn

from benchmark.arrays import FloatArray, Times
from benchmark.budget import Weights
from benchmark.dsp.cycles import delays_s
from benchmark.dsp.windows import draw_starts, through_windows, windows_at
from benchmark.stages import cached_stage
from benchmark.training import Batch, infer, restore, train
from methods.zhang2024.cycles import cut_cycles, join_cycles
from methods.zhang2024.features import Features
from methods.zhang2024.long_term import LongTermNetwork
from methods.zhang2024.model import Example, Model
from methods.zhang2024.sceg import SingleCycleGenerator
from methods.zhang2024.sizes import WINDOW_S, Decoders, Sizes

CYCLES_AT_ONCE = 32


@cached_stage
def learn(
    training: list[Example], validation: list[Example], sizes: Sizes, decoders: Decoders, seed: int
) -> Model:
    """The generator learns from true cycles; the long-term network from the radar's own."""
    leads = training[0].ecg.shape[1]
    lags_s = np.concatenate([delays_s(e.beats, e.features.vibrations) for e in training])
    lag_s = float(np.median(lags_s)) if len(lags_s) else 0.0
    weights = train_generator(training, validation, sizes, decoders, seed)
    generator = restore(SingleCycleGenerator(sizes, leads, decoders), weights)

    def pairs(examples: Sequence[Example]) -> list[tuple[FloatArray, FloatArray]]:
        return [
            (with_reference(generator, e.features, e.features.vibrations - lag_s, sizes), e.ecg)
            for e in examples
        ]

    long_term = train_long_term(pairs(training), pairs(validation), sizes, seed)
    return Model(leads, lag_s, weights, long_term)


@cached_stage
def reconstruct(
    model: Model, features: Features, beats: Times, sizes: Sizes, decoders: Decoders
) -> FloatArray:
    """The ECG, shape (time, lead), with a generated cycle at each of `beats` as its reference."""
    generator = restore(SingleCycleGenerator(sizes, model.leads, decoders), model.generator)
    network = restore(LongTermNetwork(sizes, model.leads), model.long_term)
    signals = with_reference(generator, features, beats, sizes)
    return through_windows(partial(infer, network), signals, _window(sizes)).astype(np.float32)


def with_reference(
    generator: SingleCycleGenerator, features: Features, beats: Times, sizes: Sizes
) -> FloatArray:
    """The motion channels, then the morphological reference; shape (time, channel + lead)."""
    chunks = np.split(beats, range(CYCLES_AT_ONCE, len(beats), CYCLES_AT_ONCE))
    cycles = np.concatenate([infer(generator, features.cycle_windows(c)) for c in chunks])
    times_s = np.arange(len(features.motion)) / sizes.inputs.rate_hz
    return np.hstack([features.motion, join_cycles(cycles, beats, times_s)], dtype=np.float32)


def train_generator(
    training: list[Example], validation: list[Example], sizes: Sizes, decoders: Decoders, seed: int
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
    return train(build, rmse, partial(draw, cycles(training)), checks, budget, seed)


def train_long_term(
    training: list[tuple[FloatArray, FloatArray]],
    validation: list[tuple[FloatArray, FloatArray]],
    sizes: Sizes,
    seed: int,
) -> Weights:
    budget, length = sizes.long_budget, _window(sizes)

    def draw(pool: list[tuple[FloatArray, FloatArray]], rng: np.random.Generator) -> Batch:
        starts = draw_starts([len(ecg) for _, ecg in pool], length, budget.batch_size, rng)
        windows = [[windows_at(part, start, length) for part in pool[i]] for i, start in starts]
        return tuple(map(np.concatenate, zip(*windows, strict=True)))

    rng = np.random.default_rng(seed)
    checks = [draw(validation, rng) for _ in range(8)] if validation else []
    build = partial(LongTermNetwork, sizes, training[0][1].shape[1])
    return train(build, rmse, partial(draw, training), checks, budget, seed)


def rmse(network: nn.Module, inputs: Tensor, ecg: Tensor) -> Tensor:
    """Over the samples that were measured."""
    known = ecg.isfinite()
    errors = (network(inputs) - ecg.nan_to_num()) * known
    return torch.sqrt(errors.square().sum() / known.sum().clamp(min=1) + 1e-8)


def _window(sizes: Sizes) -> int:
    return round(WINDOW_S * sizes.inputs.rate_hz)
