"""Fine-tuning on a fold's training subjects, if a trial shows that they have something to teach."""

import math
from collections.abc import Sequence

import numpy as np

from benchmark.budget import Budget, Weights
from benchmark.profiles import Profile
from benchmark.recording import Recording
from methods.precordia_net.examples import WINDOW, example
from methods.precordia_net.frontend import front_end
from methods.precordia_net.layout import RATE_HZ
from methods.precordia_net.learning import learn, mean_loss

STEPS = {"quick": (40, 100), "standard": (100, 800), "paper": (200, 4000)}
"""Of the trial, and of the fine-tuning itself."""
BATCH_SIZE = 16
MOST_PASSES = 80
"""Over the recordings, so that few recordings get few steps."""
STRETCHES = np.geomspace(0.7, 1.4, 13).round(2)
"""Each recording is also played faster and slower."""
LEAST_GAIN = 0.03
"""Share by which the trial must lower the loss on recordings that it has not seen."""


def fine_tuned(
    start: Weights, recordings: Sequence[Recording], profile: Profile, seed: int
) -> Weights | None:
    """None if `start` is better left alone: a dozen people can displace what thousands taught."""
    trial_steps, steps = STEPS[profile]
    seen, unseen = _halves(recordings)
    if unseen:
        checks = [example(one, front_end(one.radar).channels) for one in unseen]
        trial = _trained(start, seen, trial_steps, seed)
        if mean_loss(trial, checks) > (1 - LEAST_GAIN) * mean_loss(start, checks):
            return None
    return _trained(start, recordings, steps, seed)


def _halves(recordings: Sequence[Recording]) -> tuple[Sequence[Recording], Sequence[Recording]]:
    """Split by subject, or by recording if there is one subject."""
    held = sorted({one.subject for one in recordings})[1::2]
    if not held:
        return recordings[::2], recordings[1::2]
    return (
        [one for one in recordings if one.subject not in held],
        [one for one in recordings if one.subject in held],
    )


def _trained(start: Weights, recordings: Sequence[Recording], steps: int, seed: int) -> Weights:
    batches = sum(one.radar.duration_s for one in recordings) * RATE_HZ / WINDOW / BATCH_SIZE
    steps = min(steps, math.ceil(MOST_PASSES * batches))
    rng, passes = np.random.default_rng(seed), math.ceil(steps / batches)
    fronts = [(one, front_end(one.radar).channels) for one in recordings]
    # More versions of a recording than there are passes would only fill memory.
    examples = [
        example(one, channels, float(stretch))
        for one, channels in fronts
        for stretch in rng.permutation(STRETCHES)[:passes]
    ]
    budget = Budget(steps, BATCH_SIZE, learning_rate=4e-3, weight_decay=0.05)
    return learn(examples, budget, seed, start)
