"""Fine-tuning on a fold's training subjects, if a trial shows that they improve it."""

import math
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.budget import Budget, Weights
from benchmark.learning.calibration import advanced
from benchmark.profiles import Profile
from benchmark.recording import Recording
from benchmark.stages import cached_stage
from methods.precordia_net.inference.reading import Tuned, mark_delay_s
from methods.precordia_net.layout import R_PEAK, RATE_HZ
from methods.precordia_net.training.examples import WINDOW, example
from methods.precordia_net.training.learning import learn, mean_loss, run

STEPS = {"quick": (25, 60), "standard": (60, 400), "paper": (200, 4000)}
"""For each profile, the steps of the trial and of the fine-tuning itself."""
SCRATCH_STEPS = {"quick": 150, "standard": 1000, "paper": 20_000}
"""About as many as the papers' networks get."""
BATCH_SIZE = 16
MOST_PASSES = 80
"""Largest number of passes over the recordings, so that a small set gets few steps."""
STRETCHES = np.geomspace(0.7, 1.4, 13).round(2)
"""Each recording is also played faster and slower."""
LEARNING_RATE, TRIAL_RATE = 4e-3, 1e-3
"""The trial is too short to recover from the full rate, and would always seem to do harm."""
LEAST_GAIN = 0.005
"""Share by which the trial must lower the loss on recordings that it has not seen."""

TrainingSet: TypeAlias = Sequence[tuple[Recording, FloatArray]]
"""Recordings, each with its front end's channels."""


@cached_stage
def fine_tuned(
    start: Weights, training_set: TrainingSet, profile: Profile, seed: int
) -> Tuned | None:
    """Fine-tune `start`, or return None if a trial shows that this would undo pre-training."""
    trial_steps, steps = STEPS[profile]
    training_set = [(_on_radar_clock(start, *pair), pair[1]) for pair in training_set]
    seen, unseen = _halves(training_set)
    if unseen:
        checks = [example(*pair) for pair in unseen]
        trial = _trained(start, seen, trial_steps, seed, TRIAL_RATE)
        if mean_loss(trial, checks) > (1 - LEAST_GAIN) * mean_loss(start, checks):
            return None
    return Tuned(_trained(start, training_set, steps, seed), _delay_s(start, training_set))


@cached_stage
def from_scratch(training_set: TrainingSet, profile: Profile, seed: int) -> Weights:
    """A network that has seen nothing but `training_set`."""
    return _trained(None, training_set, SCRATCH_STEPS[profile], seed)


def _on_radar_clock(weights: Weights, recording: Recording, channels: FloatArray) -> Recording:
    """Remove a fitted clock's own delay, which would blur what the network learns."""
    if recording.clock != "fitted":
        return recording
    return advanced(recording, _delay_s(weights, [(recording, channels)]))


def _delay_s(weights: Weights, training_set: TrainingSet) -> float:
    return mark_delay_s(
        (run(weights, channels)[:, R_PEAK], np.asarray(one.beats)) for one, channels in training_set
    )


def _halves(training_set: TrainingSet) -> tuple[TrainingSet, TrainingSet]:
    """Split by subject, or by recording if there is one subject."""
    held = sorted({one.subject for one, _ in training_set})[1::2]
    if not held:
        return training_set[::2], training_set[1::2]
    return (
        [(one, channels) for one, channels in training_set if one.subject not in held],
        [(one, channels) for one, channels in training_set if one.subject in held],
    )


def _trained(
    start: Weights | None,
    training_set: TrainingSet,
    steps: int,
    seed: int,
    learning_rate: float = LEARNING_RATE,
) -> Weights:
    batches = sum(one.radar.duration_s for one, _ in training_set) * RATE_HZ / WINDOW / BATCH_SIZE
    steps = min(steps, math.ceil(MOST_PASSES * batches)) if start else steps
    rng, passes = np.random.default_rng(seed), math.ceil(steps / batches)
    # More versions of a recording than there are passes would only fill memory.
    examples = [
        example(one, channels, float(stretch))
        for one, channels in training_set
        for stretch in rng.permutation(STRETCHES)[:passes]
    ]
    budget = Budget(steps, BATCH_SIZE, learning_rate, weight_decay=0.05)
    return learn(examples, budget, seed, start)
