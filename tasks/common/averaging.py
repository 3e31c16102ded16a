"""From the scores of recordings, stretches or leads to one set of scores."""

import math
from collections.abc import Iterable, Mapping, Sequence

from benchmark.task import Metric


def weighted_scores(
    metrics: Sequence[Metric], parts: Iterable[tuple[float, Mapping[str, float]]]
) -> dict[str, float]:
    """Each metric's mean over the (weight, scores) parts that have it; NaN if none has.

    A weight must come from the reference alone, or a method could shrink its hard parts.
    """
    totals = {metric.name: 0.0 for metric in metrics}
    weights = dict(totals)
    for weight, scores in parts:
        for name, value in scores.items():
            if not math.isnan(value):
                totals[name] += weight * value
                weights[name] += weight
    return {name: totals[name] / weights[name] if weights[name] else math.nan for name in totals}
