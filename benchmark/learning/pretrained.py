"""A paper's network that ships with pre-trained weights, and is fine-tuned by `fit`."""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import is_dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any, ClassVar, TypeAlias

import numpy as np

from benchmark.budget import Budget, Weights
from benchmark.method import Method
from benchmark.profiles import Profile
from benchmark.recording import Recording

Schedule: TypeAlias = Callable[[Budget], Budget]
"""Turns the budget for training from scratch into the budget for another stage of training."""

PEOPLE, FIRST_SEED = 3600, 2_000_000
"""Size and first seed of the simulated population, which `publishing/pretraining.py` draws."""
TUNING_SHARES: dict[Profile, tuple[float, float]] = {
    "quick": (0.08, 0.05),
    "standard": (0.2, 0.5),
    "paper": (0.2, 0.5),
}
"""Fractions of the from-scratch steps and learning rate that fine-tuning uses.

A high learning rate first degrades the shipped weights, and `quick` has too few steps to recover.
"""

OUTSIDE_DATA = (
    f"Pre-trained on {PEOPLE:,} simulated scenes, with seeds from {FIRST_SEED:,} that no dataset "
    "uses. A third of the scenes simulate the paper's radar. The rest come from the simulated "
    "population that precordia-net also uses. That population was modelled on `bgt60`, on 25 "
    "patients of `replay-vhd`, and on the development subjects of `iwr1443` and `vsd`."
)
DEPARTURE = (
    "The paper trains on hours of recordings, but our datasets hold only minutes. So in `quick` "
    "and `standard`, the network is pre-trained on simulated people and then fine-tuned on the "
    "training subjects. In `paper` it is trained from scratch."
)


def from_scratch(budget: Budget) -> Budget:
    """The schedule that leaves a budget as it is."""
    return budget


def same_networks(sizes: Any, shipped: Any, ignored: Collection[str] = ()) -> bool:
    """Whether two dataclasses of sizes agree, apart from their budgets and the `ignored` fields."""
    if not is_dataclass(sizes):
        return bool(sizes == shipped)
    return isinstance(sizes, Budget) or all(
        name in ignored or same_networks(value, getattr(shipped, name), ignored)
        for name, value in vars(sizes).items()
    )


class Shipped:
    """An attribute of a `Pretrained` method that has its shipped value until training sets it.

    Where nothing is shipped, it is `default`.
    """

    def __init__(self, default: Any = None) -> None:
        self.default = default

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, method: "Pretrained | None", owner: type) -> Any:
        if method is None:
            return self
        if method.weights_file is None or not method.has_shipped_sizes:
            return self.default
        return _read(method.weights_file).get(self.name, self.default)


class Pretrained(Method):
    """Declare each learned attribute as `Shipped()`: a network's weights, or a number."""

    outside_data: ClassVar[str] = OUTSIDE_DATA
    weights_file: ClassVar[Path | None] = None
    """The shipped weights. If it is None, the method trains from scratch."""
    pretraining_scale: ClassVar[float] = 1.0
    """Pre-training has this many times the steps of training from scratch at `standard`."""

    training_scale: float = 1.0
    """Multiplies the profile's training steps."""

    @property
    def has_shipped_sizes(self) -> bool:
        """Whether the shipped weights fit its networks. Otherwise it trains from scratch."""
        raise NotImplementedError

    def pretrain(self, recordings: Iterable[Recording], schedule: Schedule) -> None:
        """Train from scratch. `recordings` are too many to hold, and can be read only once."""
        raise NotImplementedError

    def fine_tuning(self, budget: Budget) -> Budget:
        """The schedule for adapting the shipped weights to a fold's training subjects."""
        step_share, rate_share = TUNING_SHARES[self.profile]
        steps = math.ceil(step_share * budget.steps)
        return replace(budget, steps=steps, learning_rate=rate_share * budget.learning_rate)

    def forget(self, *, shipped: bool = False) -> None:
        """Reset to the shipped weights. With `shipped=True`, discard those too."""
        for name, attribute in self._learned().items():
            vars(self).pop(name, None)
            if shipped:
                setattr(self, name, attribute.default)

    def save(self, path: Path) -> None:
        """Write the learned attributes in the form of `weights_file`."""
        from benchmark.training import save_weights

        arrays: Weights = {}
        for name in self._learned():
            if isinstance(value := getattr(self, name), dict):
                arrays |= {f"{name}/{layer}": array for layer, array in value.items()}
            else:
                arrays[name] = np.array(value)
        save_weights(arrays, path)

    def parameter_count(self) -> int:
        networks = [getattr(self, name) for name in self._learned()]
        arrays = [array for one in networks if isinstance(one, dict) for array in one.values()]
        return sum(array.size for array in arrays if array.dtype.kind == "f")

    def _learned(self) -> dict[str, Shipped]:
        found = {name: getattr(type(self), name) for name in dir(type(self))}
        return {name: value for name, value in found.items() if isinstance(value, Shipped)}


@cache
def _read(path: Path) -> dict[str, Any]:
    from benchmark.training import load_weights

    attributes: dict[str, Any] = {}
    for key, array in load_weights(path).items():
        name, _, layer = key.partition("/")
        if layer:
            attributes.setdefault(name, {})[layer] = array
        else:
            attributes[name] = float(array)
    return attributes
