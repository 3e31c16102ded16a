"""The rules by which excerpts are chosen for the page, so that nobody picks a flattering one."""

from collections.abc import Iterable, Mapping
from typing import Literal

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.task import Metric
from leaderboard.entries.samples import BlandAltman, Distribution, Series, pack
from leaderboard.entries.samples import Role as Role

QUANTILES = 51
BLAND_ALTMAN_POINTS = 120


def shown_subjects(ranking: Mapping[str, float], metric: Metric) -> list[tuple[Role, str]]:
    """The median subject (of two, the better) and the worst one."""
    sign = 1 if metric.better == "lower" else -1
    scored = sorted((sign * value, name) for name, value in ranking.items() if np.isfinite(value))
    if not scored:
        return []
    median, worst = scored[(len(scored) - 1) // 2][1], scored[-1][1]
    return [("median", median)] if median == worst else [("median", median), ("worst", worst)]


def middle_s(first_s: float, last_s: float, length_s: float) -> tuple[float, float]:
    """Start and length of the middle `length_s` of a stretch, or of all of a shorter one."""
    length_s = min(length_s, last_s - first_s)
    return (first_s + last_s - length_s) / 2, length_s


def events_within(times_s: FloatArray, values: FloatArray, length_s: float) -> Series:
    """The events from 0 to `length_s`, thinned if a method gives them by the thousand."""
    inside = (times_s >= 0) & (times_s <= length_s) & np.isfinite(values)
    return thinned(times_s[inside], values[inside], most=200)


def thinned(x: FloatArray, y: FloatArray, most: int) -> Series:
    kept = np.linspace(0, len(x) - 1, min(len(x), most)).round().astype(int)
    return Series(x=pack(x[kept]), y=pack(y[kept]))


def distribution(label: str, parts: Iterable[FloatArray]) -> Distribution | None:
    values = np.concatenate([np.empty(0), *parts])
    if not len(values):
        return None
    quantiles = np.quantile(values, np.linspace(0, 1, QUANTILES), method="inverted_cdf")
    return Distribution(label=label, quantiles=pack(quantiles))


def bland_altman(
    true: FloatArray, errors: FloatArray, unit: Literal["ms", "bpm"], quantity: str = ""
) -> BlandAltman | None:
    """`errors` are predicted less true values, and NaN where there is no prediction."""
    matched = np.isfinite(errors)
    if np.count_nonzero(matched) < 2:
        return None
    true, errors = true[matched], errors[matched]
    return BlandAltman(
        points=thinned(true + errors / 2, errors, BLAND_ALTMAN_POINTS),
        bias_ms=round(float(errors.mean()), 2),
        deviation_ms=round(float(errors.std(ddof=1)), 2),
        matched_pct=round(100 * float(matched.mean()), 2),
        unit=unit,
        quantity=quantity,
    )
