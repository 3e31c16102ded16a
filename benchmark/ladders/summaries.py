"""The ways in which papers reduce their subjects' values to one figure."""

from collections.abc import Sequence

import numpy as np
from scipy import stats

from benchmark.arrays import FloatArray
from benchmark.runner.scoring.scores import rounded
from leaderboard.entries.ladders import Statistic
from leaderboard.standings.statistics import ALPHA, FEWEST_SUBJECTS, interval

RESAMPLES = 1000


def summarise(
    subjects: Sequence[FloatArray], statistic: Statistic
) -> tuple[float | None, float | None, float | None]:
    """The statistic and its 95 % confidence interval. A minimum or maximum has no interval."""
    if not subjects:
        return None, None, None
    means, ends = np.array([values.mean() for values in subjects]), (np.nan, np.nan)
    has_interval = len(subjects) >= FEWEST_SUBJECTS
    if statistic == "mean":
        value, ends = means.mean(), interval(means) if has_interval else ends
    elif statistic == "share":
        test = stats.binomtest(np.count_nonzero(means), len(means))
        value, ends = 100 * test.statistic, tuple(100 * end for end in test.proportion_ci())
    elif statistic in ("lowest", "highest"):
        value = means.min() if statistic == "lowest" else means.max()
    else:
        pooled = list(means[:, None]) if statistic.startswith("subjects-") else subjects
        percentile = 90 if statistic.endswith("p90") else 50
        value = np.percentile(np.concatenate(pooled), percentile)
        ends = _pooled_interval(pooled, percentile) if has_interval else ends
    return rounded(value), rounded(ends[0]), rounded(ends[1])


def _pooled_interval(subjects: Sequence[FloatArray], percentile: float) -> tuple[float, float]:
    """Subjects are resampled whole, as one person's beats are not independent."""
    draws = np.random.default_rng(0).integers(len(subjects), size=(RESAMPLES, len(subjects)))
    values = [np.percentile(np.concatenate([subjects[i] for i in d]), percentile) for d in draws]
    low, high = np.quantile(values, [ALPHA / 2, 1 - ALPHA / 2])
    return float(low), float(high)
