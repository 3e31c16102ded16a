"""Subject-wise cross-validation folds."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from benchmark.profiles import Profile

STANDARD_FOLDS = 3


@dataclass(frozen=True)
class Fold:
    training: tuple[str, ...]
    test: tuple[str, ...]

    def __post_init__(self) -> None:
        if shared := set(self.training) & set(self.test):
            raise ValueError(f"subjects on both sides of a fold: {', '.join(sorted(shared))}")


def subject_folds(subjects: Iterable[str], profile: Profile, seed: int) -> list[Fold]:
    """Folds that test each subject once: three of them, or one a subject in `paper`."""
    names = sorted(set(subjects))
    count = len(names) if profile == "paper" else min(STANDARD_FOLDS, len(names))
    shuffled = [names[index] for index in np.random.default_rng(seed).permutation(len(names))]
    tests = [sorted(shuffled[start::count]) for start in range(count)]
    return [Fold(tuple(name for name in names if name not in test), tuple(test)) for test in tests]
