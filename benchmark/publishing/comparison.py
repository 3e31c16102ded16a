"""Whether two entries give the same result: score by score, or within the spread of processors."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmark.arrays import FloatArray
from leaderboard.entries.cards import Metric
from leaderboard.entries.entry import Entry


@dataclass(frozen=True)
class Spread:
    """How far a metric's mean may move, as a share of its `_scale`.

    docs/verification.md has the measurements behind those below.
    """

    ranking: float
    other: float
    spares_a_subject: bool


ROUNDING = Spread(0.01, 0.05, spares_a_subject=False)
"""Another processor's last bit can tip a peak or a threshold."""

ROUNDING_OF_ONE_NUMBER = Spread(0.01, 0.05, spares_a_subject=True)
"""The allowance where a recording gets one number, so that one tie can change its score."""

RETRAINING = Spread(0.25, 0.8, spares_a_subject=True)
"""Training amplifies that last bit. Halved errors are a share of 1."""

APART = 3
"""How much further than their mean the subjects' own ranking scores may move, on average."""

SMALLEST_SCALE = 0.15
FEWEST_TO_SPARE_ONE = 6

_FACTS: dict[str, Callable[[Entry], Any]] = {
    "status": lambda e: e.status,
    "kind of method": lambda e: e.method.kind,
    "direction of the metrics": lambda e: [(m.name, m.better) for m in e.task.metrics],
    "dataset": lambda e: (e.dataset.name, e.dataset.version, e.dataset.tier),
    "track": lambda e: (e.dataset.track, e.dataset.trained_on),
    "data fingerprint": lambda e: e.dataset.fingerprint,
    "list of subjects": lambda e: e.subjects,
    "list of metrics": lambda e: sorted(e.scores) + ["swapped"] * bool(e.swapped),
    "number of training seeds": lambda e: len(e.seed_means) or 1,
}


def rounding_of(one_number: bool) -> Spread:
    return ROUNDING_OF_ONE_NUMBER if one_number else ROUNDING


def unlike_facts(entry: Entry, found: Entry) -> list[str]:
    """Why the two entries' scores cannot even be compared; empty if they can."""
    unlike = [
        f"the {what} is {read(entry)} in the entry, but {read(found)} now"
        for what, read in _FACTS.items()
        if read(entry) != read(found)
    ]
    return unlike + [found.reason] * bool(unlike and found.reason)


def unlike_scores(entry: Entry, found: Entry, tolerance: float) -> list[str]:
    """Each score of each subject that differs by more than a relative `tolerance`."""
    pairs = [
        (f"{metric.name} of {subject}", old, new)
        for metric, claimed, ours in _columns(entry, found)
        for subject, old, new in zip(entry.subjects, claimed, ours, strict=True)
    ]
    seeds = enumerate(zip(entry.seed_means, found.seed_means, strict=True), entry.seed)
    pairs += [(f"the mean at seed {seed}", old, new) for seed, (old, new) in seeds]
    return [
        f"{what} is {old:g} in the entry, but {new:g} now"
        for what, old, new in pairs
        if not (math.isnan(old) and math.isnan(new))
        and not math.isclose(old, new, rel_tol=tolerance, abs_tol=tolerance / 100)
    ]


def unlike_means(entry: Entry, runs: Sequence[Entry], spread: Spread) -> list[str]:
    """Each metric that is within `spread` of none of the runs, and lies between no two."""
    unlike = []
    for columns in zip(*(_columns(entry, found) for found in runs), strict=True):
        faults = [_fault_of_most(metric, old, new, spread) for metric, old, new in columns]
        _, claimed, _ = columns[0]
        means = [_mean(ours) for _, _, ours in columns]
        if all(faults) and not min(means) < _mean(claimed) < max(means):
            unlike.append(faults[0])
    return unlike


def _fault_of_most(metric: Metric, claimed: FloatArray, ours: FloatArray, spread: Spread) -> str:
    fault = _fault(metric, claimed, ours, spread)
    if fault and spread.spares_a_subject and len(ours) >= FEWEST_TO_SPARE_ONE:
        # One recording that locks on to another rhythm can outweigh all the rest.
        kept = np.arange(len(ours)) != np.nan_to_num(np.abs(claimed - ours)).argmax()
        return _fault(metric, claimed[kept], ours[kept], spread) and fault
    return fault


def _mean(values: FloatArray) -> float:
    return float(np.nanmean(values)) if np.isfinite(values).any() else math.nan


def _columns(entry: Entry, found: Entry) -> Iterator[tuple[Metric, FloatArray, FloatArray]]:
    """Yield each metric with both entries' values, which are NaN where a subject has none."""
    first, *others = found.task.metrics
    swapped = first.model_copy(update={"name": "swapped", "ranks": False})
    claimed, ours = (e.scores | {"swapped": e.swapped} for e in (entry, found))
    for metric in (first.model_copy(update={"ranks": True}), *others, swapped):
        if ours.get(metric.name):
            yield metric, np.array(claimed[metric.name], float), np.array(ours[metric.name], float)


def _fault(metric: Metric, claimed: FloatArray, ours: FloatArray, spread: Spread) -> str:
    has_old, has_new = np.isfinite(claimed), np.isfinite(ours)
    if has_old.any() != has_new.any() or (metric.ranks and (has_old != has_new).any()):
        return f"{metric.name} has values for other subjects in the entry than now"
    if not has_new.any():
        return ""
    old, new = _mean(claimed), _mean(ours)
    share = spread.ranking if metric.ranks else spread.other
    allowed = share * _scale(metric, min(old, new), float(np.nanstd(ours))) + 1e-6
    if abs(old - new) > allowed:
        return (
            f"the mean {metric.name} is {old:.4g} in the entry, but {new:.4g} now; "
            f"another processor explains up to {allowed:.2g}"
        )
    # Verdicts are paired by subject, so the same mean from other subjects' scores will not do.
    if metric.ranks and (apart := float(np.nanmean(np.abs(claimed - ours)))) > APART * allowed:
        return (
            f"a subject's {metric.name} differs from the entry's by {apart:.2g} on average; "
            f"another processor explains up to {APART * allowed:.2g}"
        )
    return ""


def _scale(metric: Metric, smaller_mean: float, deviation: float) -> float:
    """A ranking error is held to its own size, so that halving it shows however small it is.

    A correlation or an SNR may be near 0, so it is held to the deviation between subjects.
    """
    if metric.better == "higher":
        return max(deviation, SMALLEST_SCALE)
    return smaller_mean if metric.ranks else max(smaller_mean, deviation, SMALLEST_SCALE)
