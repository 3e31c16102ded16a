"""Excerpts of beats that show what the score counts: each beat's outcome and each interval's cost.

Every excerpt is chosen by a rule, so that nobody can pick a flattering one.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.task import Metric
from leaderboard.entries.samples import Excerpt, Role, Series, pack
from tasks.common import sampling
from tasks.metrics.intervals import interval_costs_ms
from tasks.metrics.matching import CAP_S, match

EXCERPT_S = 12.0
MOST_INVENTED = 100
SHORTEST_PAUSE_S = 2.0
UNEVEN_CHANGE = 0.2
"""An interval is uneven if it differs from the one before it by more than this share."""

FEWEST_UNEVEN = 3

Pair: TypeAlias = tuple[Times, Times]
"""An unbroken stretch of reference beats, and the predicted beats that are scored against it."""

Costs: TypeAlias = Callable[[Times, Times], FloatArray]


class _Window(NamedTuple):
    subject: str
    pair: Pair
    first: int
    last: int
    """The indices of its first and last reference beat."""

    @property
    def intervals_s(self) -> FloatArray:
        return np.diff(self.pair[0][self.first : self.last + 1])


def beat_excerpts(
    pairs: Mapping[str, Sequence[Pair]],
    ranking: Mapping[str, float],
    metric: Metric,
    costs_ms: Costs = interval_costs_ms,
) -> tuple[Excerpt, ...]:
    """Excerpts of the median subject, the worst subject, an irregular rhythm and a pause.

    A subject's excerpt is the window whose mean cost is nearest to that subject's score. The last
    two depend on the reference alone, so all methods are shown on the same beats. They are left
    out if the dataset has no such beats.

    Parameters
    ----------
    pairs : dict
        Each subject's stretches.
    ranking : dict
        Each subject's value of `metric`, which is the mean of `costs_ms`.
    metric : Metric
        The task's ranking metric.
    costs_ms : callable, optional
        The cost of each reference interval of a pair, or NaN where the score ignores it.
    """
    chosen: dict[Role, _Window | None] = {
        role: _typical(subject, pairs[subject], ranking[subject], costs_ms)
        for role, subject in sampling.shown_subjects(ranking, metric)
    }
    chosen |= {"irregular": _most_irregular(pairs), "pause": _longest_pause(pairs)}
    return tuple(_excerpt(role, window, costs_ms) for role, window in chosen.items() if window)


def _windows(subject: str, pair: Pair) -> Iterator[_Window]:
    """Windows of up to `EXCERPT_S` that start at every third beat and end within the stretch."""
    true = pair[0]
    lasts = np.searchsorted(true, true + EXCERPT_S, "right") - 1
    for first in range(0, int(np.argmax(lasts)) + 1, 3):
        if lasts[first] > first:
            yield _Window(subject, pair, first, int(lasts[first]))


def _typical(subject: str, pairs: Sequence[Pair], score: float, costs_ms: Costs) -> _Window | None:
    """The window nearest to the score. One of under half the length is only a last resort."""
    candidates = []
    for pair in pairs:
        costs = costs_ms(*pair)
        for window in _windows(subject, pair):
            own = costs[window.first : window.last]
            if np.isfinite(own).any():
                is_short = window.intervals_s.sum() < EXCERPT_S / 2
                candidates.append(((is_short, abs(np.nanmean(own) - score)), window))
    return min(candidates, key=lambda candidate: candidate[0])[1] if candidates else None


def _most_irregular(pairs: Mapping[str, Sequence[Pair]]) -> _Window | None:
    """The window without a pause that has the most uneven intervals."""

    def uneven(window: _Window) -> int:
        steps_s = window.intervals_s
        count = np.count_nonzero(np.abs(np.diff(steps_s)) > UNEVEN_CHANGE * steps_s[:-1])
        return int(count) if steps_s.max() < SHORTEST_PAUSE_S else 0

    windows = (w for name, own in pairs.items() for pair in own for w in _windows(name, pair))
    most = max(windows, key=uneven, default=None)
    return most if most and uneven(most) >= FEWEST_UNEVEN else None


def _longest_pause(pairs: Mapping[str, Sequence[Pair]]) -> _Window | None:
    """The longest interval that leaves room for beats on both sides, if it is a pause."""
    found, longest_s = None, SHORTEST_PAUSE_S
    for subject, own in pairs.items():
        for pair in own:
            steps_s = np.diff(true := pair[0])
            fitting_s = np.where(steps_s <= EXCERPT_S / 2, steps_s, 0)
            if len(steps_s) and fitting_s[at := int(np.argmax(fitting_s))] >= longest_s:
                longest_s, middle_s = fitting_s[at], true[at] + steps_s[at] / 2
                first, end = np.searchsorted(true, middle_s + np.array([-0.5, 0.5]) * EXCERPT_S)
                found = _Window(subject, pair, int(first), int(end) - 1)
    return found


def _excerpt(role: Role, window: _Window, costs_ms: Costs) -> Excerpt:
    true, ours = window.pair
    shown = slice(window.first, window.last + 1)
    start_s, end_s = true[window.first] - CAP_S, true[window.last] + CAP_S
    partner = match(true, ours)
    found = partner[shown] >= 0
    invented = np.delete(ours, partner[partner >= 0])
    invented = invented[(invented >= start_s) & (invented <= end_s)]
    costs = np.append(np.nan, costs_ms(true, ours)[window.first : window.last])
    return Excerpt(
        subject=window.subject,
        role=role,
        style="beats",
        x_label="time, s",
        y_label="error, ms",
        x_range=(0, round(float(end_s - start_s), 2)),
        reference=Series(x=pack(true[shown] - start_s), y=pack(costs)),
        prediction=Series(),
        matched=pack(ours[partner[shown][found]] - start_s),
        missed=pack(true[shown][~found] - start_s),
        invented=pack(invented[:: 1 + len(invented) // MOST_INVENTED] - start_s),
    )
