"""The training budget of a network. It is separate from `training`, which imports torch."""

import math
from dataclasses import dataclass, is_dataclass, replace
from typing import Any, Literal, TypeAlias, TypeVar

from numpy.typing import NDArray

Weights: TypeAlias = dict[str, NDArray[Any]]
Sizes = TypeVar("Sizes")

WARM_UP_SHARE = 0.05


@dataclass(frozen=True)
class Budget:
    """How long and how fast a network trains.

    It is counted in steps and never in seconds, so that a result repeats on a slower machine.

    Parameters
    ----------
    steps, batch_size : int
    learning_rate, weight_decay : float
    optimiser : {"adam", "sgd"}
        AdamW, or SGD with a momentum of 0.9.
    anneal : bool
        If true, the learning rate is warmed up and then lowered along a cosine.
    max_gradient_norm : float
        Longer gradients are scaled down to this norm.
    checks : int
        How many times the loss is reported, and measured on the validation batches.
    patience : int
        Training stops after this many checks without a better validation loss.

    Examples
    --------
    >>> from precordia.training import Budget
    >>> budget = Budget(steps=600, batch_size=16, learning_rate=4e-3, checks=3)
    >>> [step for step in range(1, 601) if budget.checks_at(step)]
    [200, 400, 600]
    """

    steps: int
    batch_size: int
    learning_rate: float
    weight_decay: float = 0.0
    optimiser: Literal["adam", "sgd"] = "adam"
    anneal: bool = True
    max_gradient_norm: float = 1.0
    checks: int = 6
    patience: int = 4

    def rate_factor(self, step: int) -> float:
        """The share of `learning_rate` that is used at `step`."""
        if not self.anneal:
            return 1.0
        steps = max(1, self.steps)
        warm_up = min(1.0, (step + 1) / (WARM_UP_SHARE * steps))
        return warm_up * (1 + math.cos(math.pi * step / steps)) / 2

    def checks_at(self, step: int) -> bool:
        """Whether the loss is reported and validated after `step`."""
        return step == self.steps or step % math.ceil(self.steps / max(1, self.checks)) == 0


def with_steps_scaled(sizes: Sizes, scale: float) -> Sizes:
    """Multiply the steps of a `Budget`, or of every budget inside a dataclass, by `scale`."""
    if not 0 < scale < math.inf:
        raise ValueError(f"training_scale must be a positive number, not {scale}")
    found: Any = sizes
    if isinstance(found, Budget):
        found = replace(found, steps=math.ceil(scale * found.steps))
    elif is_dataclass(found) and not isinstance(found, type):
        parts = {name: with_steps_scaled(part, scale) for name, part in vars(found).items()}
        found = replace(found, **parts)
    return found
