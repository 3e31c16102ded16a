"""The error rates of the boards' statistics, by seeded simulation.

`python -m leaderboard.standings.coverage` prints the table of docs/statistics.md.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from leaderboard.standings import paired
from leaderboard.standings.statistics import Floats, interval

METHODS = 16
SUBJECTS = (5, 8, 24, 100)
STUDIES = 500
SKILL_STEP = 0.4
"""Gap between neighbouring unequal methods, in standard deviations of a method's noise."""

BATCH = 10

SHAPES: dict[str, Callable[[Floats], Floats]] = {
    "normal": lambda latent: latent,
    "skewed": lambda latent: np.exp(latent / 2),
    "capped": lambda latent: np.minimum(60 * np.exp(latent / 2), 150),
    "tied": lambda latent: np.clip(np.round(latent / 2), -2, 2),
}
"""Order-preserving maps from difficulty plus skill plus noise to a loss."""

UNLIKE = "unlike"
"""The hardest case: every second method has exponential noise, so that differences are skewed."""


class Rates(NamedTuple):
    """Shares of studies, except for the width."""

    equal_covered: float
    """Among equal methods, a range holds every rank."""
    unequal_covered: float
    """The range of the least covered method holds its true rank."""
    width: float
    """Mean number of ranks in a range, among unequal methods."""
    false_better: float
    false_worse: float
    mean_covered: float


def losses(shape: str, size: tuple[int, int], step: float, rng: np.random.Generator) -> Floats:
    """Shape (study, subject, method); `size` is the first two. The first method is the best."""
    noise = rng.normal(size=(*size, METHODS))
    if shape == UNLIKE:
        noise[..., ::2] = rng.exponential(size=noise[..., ::2].shape) - 1
    latent = rng.normal(size=(*size, 1)) + noise + step * (np.arange(METHODS) - (METHODS - 1) / 2)
    return latent if shape == UNLIKE else SHAPES[shape](latent)


def simulate(shape: str, subjects: int, studies: int = STUDIES) -> Rates:
    rng = np.random.default_rng(subjects)
    equal, unequal = (losses(shape, (studies, subjects), step, rng) for step in (0, SKILL_STEP))
    best, worst = _ranges(equal)
    equal_covered = np.mean((best == 1) & (worst == METHODS))
    best, worst = _ranges(unequal)
    true_ranks = np.arange(1, METHODS + 1)
    unequal_covered = np.mean((best <= true_ranks) & (true_ranks <= worst), axis=0).min()

    differences = np.swapaxes(equal[..., ::2] - equal[..., 1::2], -1, -2)
    low, high = np.concatenate([paired.difference_interval(d) for d in _batches(differences)], 1)
    true_mean = losses(shape, (1, 50_000), 0, rng).mean()
    covered = [a <= true_mean <= b for a, b in map(interval, equal[..., 0])]
    rates = (equal_covered, unequal_covered, np.mean(worst - best + 1))
    return Rates(*map(float, (*rates, np.mean(high < 0), np.mean(low > 0), np.mean(covered))))


def table() -> str:
    lines = [
        "| Scores | Subjects | Rank range holds, equal methods | Holds, unequal methods "
        "| Ranks in a range | False `better` | False `worse` | Interval of a mean holds |",
        "|---" * 8 + "|",
    ]
    for shape in (*SHAPES, UNLIKE):
        for subjects in SUBJECTS:
            rates = simulate(shape, subjects)._asdict()
            cells = [f"{v:.1f}" if k == "width" else f"{100 * v:.1f} %" for k, v in rates.items()]
            lines.append(f"| {shape} | {subjects} | {' | '.join(cells)} |")
    return "\n".join(lines)


def _batches(studies: Floats) -> list[Floats]:
    return np.array_split(studies, max(1, len(studies) // BATCH))


def _ranges(studies: Floats) -> tuple[np.ndarray, np.ndarray]:
    return paired.rank_ranges(np.concatenate([paired.behind(batch) for batch in _batches(studies)]))


if __name__ == "__main__":
    print(table())
