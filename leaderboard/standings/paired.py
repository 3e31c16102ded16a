"""Paired permutation tests over subjects: against the control, and for ranges of ranks.

Leading axes of an array are independent studies, so that simulations need no loop.
"""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from leaderboard.standings.statistics import ALPHA, FEWEST_SUBJECTS, Floats, paired_p, sign_flips

Verdict: TypeAlias = Literal["better", "unclear", "worse"]

FLIPS = 2**11
"""Number of sign patterns. With their negatives, they are exhaustive up to 12 subjects."""

POWER = 0.8
MOST_SUBJECTS = 1000
ROUNDING = 1e-9


@dataclass(frozen=True)
class Contrast:
    """One method against the control, which no other entry can change."""

    verdict: Verdict
    difference: float
    """The mean of the method's score minus the control's."""
    interval: tuple[float, float] | None
    """The difference's 95 % confidence interval. It excludes 0 unless the verdict is `unclear`."""
    wins: int
    subjects: int
    subjects_needed: int | None = None
    """Subjects needed to settle an `unclear` verdict, or None if over `MOST_SUBJECTS`."""

    @property
    def leads(self) -> bool:
        """For warnings: it is `better`, or, with too few subjects to tell, wins on all of them."""
        return self.verdict == "better" if self.interval else self.wins == self.subjects


def contrast(scores: Floats, control: Floats, sign: int) -> Contrast:
    """`sign` is 1 if lower scores are better, and otherwise -1."""
    differences = scores - control
    mean, count = float(differences.mean()), len(differences)
    wins = int(np.count_nonzero(sign * differences < 0))
    interval = None
    if count >= FEWEST_SUBJECTS:
        low, high = map(float, difference_interval(differences))
        interval = (low, high)
        if max(low, -high) > ROUNDING * np.abs(differences).max():
            return Contrast("better" if sign * mean < 0 else "worse", mean, interval, wins, count)
    return Contrast("unclear", mean, interval, wins, count, subjects_needed(differences))


def p_value(differences: Floats) -> float:
    """The two-sided p of the very test that `difference_interval` inverts; shape (subject,)."""
    return float(paired_p(differences, FLIPS))


def difference_interval(differences: Floats) -> tuple[Floats, Floats]:
    """The means that a two-sided sign-flip test at 5 % does not reject; shape (..., subject).

    Its ends are quantiles of the means of subsets of the subjects (Hartigan 1969). Five subjects
    allow only their whole range, a 93.75 % interval, which is widened to Student's.
    """
    count = differences.shape[-1]
    means = np.sort(differences @ _subset_weights(count), axis=-1)
    place = max(1, int(ALPHA * len(sign_flips(count, FLIPS))))
    low, high = means[..., place - 1], means[..., -place]
    if count == FEWEST_SUBJECTS:
        mean = differences.mean(axis=-1)
        margin = student(count) * differences.std(axis=-1, ddof=1) / math.sqrt(count)
        low, high = np.minimum(low, mean - margin), np.maximum(high, mean + margin)
    return low, high


def subjects_needed(differences: Floats) -> int | None:
    """The size of a study with 80 % power, if these differences' mean and spread are the truth."""
    count, untied = len(differences), np.count_nonzero(differences)
    if not untied:
        return None
    sizes = range(max(count + 1, math.ceil(FEWEST_SUBJECTS * count / untied)), MOST_SUBJECTS + 1)
    spread = differences.std(ddof=1) if count > 1 else 0.0

    def is_enough(size: int) -> bool:
        errors = student(size) + stdtrit(size - 1, POWER)
        return bool(errors * spread <= abs(differences.mean()) * math.sqrt(size))

    first = bisect_left(sizes, True, key=is_enough)
    return sizes[first] if first < len(sizes) else None


def rank_ranges(standing: NDArray[np.int_]) -> tuple[NDArray[np.int_], NDArray[np.int_]]:
    """Each method's best and worst plausible rank, from `behind`: a 95 % confidence interval.

    The ranges never contradict each other. If k methods are surely among the best k, the range of
    every other method starts below them, and the same holds for the worst k.
    """
    end = standing.shape[-1] + 1
    best, worst = 1 + (standing > 0).sum(axis=-1), end - 1 - (standing < 0).sum(axis=-1)
    return (
        np.maximum(best, 1 + _ranks_taken(worst)),
        np.minimum(worst, end - 1 - _ranks_taken(end - best)),
    )


def _ranks_taken(worst: NDArray[np.int_]) -> NDArray[np.int_]:
    """For each method, the largest k for which k other methods are surely among the best k."""
    ranks = np.arange(1, worst.shape[-1] + 1)
    is_within = worst[..., :, None] <= ranks
    is_full = is_within.sum(axis=-2, keepdims=True) == ranks
    return np.asarray(np.where(is_full & ~is_within, ranks, 0).max(axis=-1))


def behind(losses: Floats) -> NDArray[np.int_]:
    """`[..., i, j]` is 1 if method i is significantly behind j, -1 if ahead, and otherwise 0.

    `losses` has shape (..., subject, method). Each method's row is corrected on its own, so
    `[..., j, i]` may be 0 where `[..., i, j]` is not.
    """
    means = losses.mean(axis=-2)
    return np.where(means[..., :, None] > means[..., None, :], 1, -1) * _told_apart(losses)


def _told_apart(losses: Floats) -> NDArray[np.bool_]:
    """Westfall and Young's (1993) step-down max-T test, with each row as one family.

    Unlike Holm's correction it counts similar methods as one, and can succeed with 8 subjects
    however many methods there are.
    """
    count, methods = losses.shape[-2:]
    if count < FEWEST_SUBJECTS:
        return np.zeros((*losses.shape[:-2], methods, methods), bool)
    by_method = np.swapaxes(losses, -1, -2)
    differences = by_method[..., :, None, :] - by_method[..., None, :, :]
    # A sum over this norm rises with the t statistic, and flipping signs leaves the norm alone.
    norms = np.linalg.norm(differences, axis=-1, keepdims=True)
    scaled = differences / np.where(norms > 0, norms, 1)
    observed = np.abs(scaled.sum(axis=-1))
    weakest_first = np.argsort(observed, axis=-1)
    observed = np.take_along_axis(observed, weakest_first, axis=-1)
    scaled = np.take_along_axis(scaled, weakest_first[..., None], axis=-2)

    flips = sign_flips(count, FLIPS)
    largest = np.zeros((*observed.shape[:-1], len(flips)))
    passed = np.empty(observed.shape, bool)
    for step in range(methods):
        np.maximum(largest, np.abs(scaled[..., step, :] @ flips.T), out=largest)
        as_large = np.count_nonzero(largest >= observed[..., step, None] - ROUNDING, axis=-1)
        passed[..., step] = as_large <= max(1, ALPHA * len(flips))
    if count == FEWEST_SUBJECTS:
        passed &= observed**2 * (count - 1 + student(count) ** 2) > count * student(count) ** 2
    passed = np.logical_and.accumulate(passed[..., ::-1], axis=-1)[..., ::-1]
    return np.take_along_axis(passed, np.argsort(weakest_first, axis=-1), axis=-1)


@cache
def _subset_weights(count: int) -> Floats:
    """Shape (subject, subset). A column averages the subjects that one pattern of signs flips."""
    flipped = sign_flips(count, FLIPS) < 0
    subsets = np.concatenate([flipped, ~flipped])
    subsets = subsets[subsets.any(axis=1)]
    return np.asarray(subsets / subsets.sum(axis=1, keepdims=True)).T


def student(count: int) -> float:
    """Student's t for a two-sided 95 % interval of the mean of `count` values."""
    return float(stdtrit(count - 1, 1 - ALPHA / 2))
