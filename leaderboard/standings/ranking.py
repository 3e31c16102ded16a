"""The order of a board's entries on one metric, and which differences are real."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from leaderboard.entries.cards import Metric
from leaderboard.entries.entry import Entry
from leaderboard.standings import statistics
from leaderboard.standings.statistics import FEWEST_SUBJECTS, Floats

RANKED_KINDS = ("paper", "baseline")

KEPT_LEAD = 0.25
"""The share of its lead over the control that a method may keep on another subject's radar."""


@dataclass(frozen=True, eq=False)
class Row:
    """One entry's standing. A verdict is None where there is nothing to judge."""

    entry: Entry
    values: Floats
    """One for each of the ranking's subjects; NaN where there is none."""
    mean: float | None = None
    """None unless every subject has a value, so that leaving out a hard one gains nothing."""
    interval: tuple[float, float] | None = None
    rank: int | None = None
    shares_rank: bool = False
    beaten_by: tuple[str, ...] = ()
    beats_control: bool | None = None
    swapped_mean: float | None = None
    falls_when_swapped: bool | None = None
    """Whether another subject's radar brings it down to the control's level."""

    @property
    def name(self) -> str:
        return self.entry.method.name

    @property
    def reason(self) -> str:
        """Why there is no mean, or what the entry says about its failures."""
        if self.mean is not None or not self.entry.scores:
            return self.entry.reason or ("" if self.entry.scores else self.entry.status)
        if (lacking := int(np.isnan(self.values).sum())) < len(self.values):
            return f"no value for {lacking} of {len(self.values)} subjects, so it is not ranked"
        own = [m.name for m in self.entry.task.metrics if m.ranks and self._has(m)]
        return f"scored only on {', '.join(own)}" if own else "gives nothing that is labelled here"

    def _has(self, metric: Metric) -> bool:
        return any(value is not None for value in self.entry.scores.get(metric.name, ()))


@dataclass(frozen=True, eq=False)
class Ranking:
    metric: Metric
    subjects: tuple[str, ...]
    """Those for whom the metric has a value in any entry."""
    rows: tuple[Row, ...]
    """Best first, then those with no mean."""

    @property
    def ranked(self) -> list[Row]:
        return [row for row in self.rows if row.rank is not None]

    @property
    def leaders(self) -> list[Row]:
        return [row for row in self.rows if row.rank == 1]

    def best(self, kind: str) -> Row | None:
        scored = (row for row in self.rows if row.mean is not None)
        return next((row for row in scored if row.entry.method.kind == kind), None)


def subject_values(entry: Entry, values: Sequence[float | None], subjects: Sequence[str]) -> Floats:
    """One of the entry's lists in the order of `subjects`; NaN where it has no value."""
    by_subject = dict(zip(entry.subjects, values, strict=False))
    return np.array([by_subject.get(subject) for subject in subjects], float)


def scored_subjects(entries: Sequence[Entry], metric: Metric) -> tuple[str, ...]:
    pairs = (zip(e.subjects, e.scores.get(metric.name, ()), strict=False) for e in entries)
    return tuple(sorted({name for pair in pairs for name, value in pair if value is not None}))


def rank(entries: Sequence[Entry], metric: Metric) -> Ranking:
    """Rank papers and baselines. Controls, oracles and ablations are placed, and not ranked."""
    subjects = scored_subjects(entries, metric)
    sign = 1 if metric.better == "lower" else -1
    rows = [_estimate(entry, metric, subjects) for entry in entries]
    rows.sort(key=lambda row: (row.mean is None, sign * (row.mean or 0), row.name))
    ranked = [r for r in rows if r.mean is not None and r.entry.method.kind in RANKED_KINDS]
    if ranked:
        ranked = _with_ranks(ranked, sign)
        if control := Ranking(metric, subjects, tuple(rows)).best("control"):
            ranked = _against_control(ranked, control, sign)
            ranked = _with_swap_check(ranked, control, sign, metric, subjects)
    judged = {row.name: row for row in ranked}
    return Ranking(metric, subjects, tuple(judged.get(row.name, row) for row in rows))


def _estimate(entry: Entry, metric: Metric, subjects: Sequence[str]) -> Row:
    values = subject_values(entry, entry.scores.get(metric.name, ()), subjects)
    if not subjects or np.isnan(values).any():
        return Row(entry, values)
    interval = statistics.interval(values) if len(values) >= FEWEST_SUBJECTS else None
    return Row(entry, values, float(values.mean()), interval)


def _with_ranks(rows: Sequence[Row], sign: int) -> list[Row]:
    losses = sign * np.column_stack([row.values for row in rows])
    if len(losses) < FEWEST_SUBJECTS:
        means = losses.mean(axis=0)
        ranks = statistics.shared_ranks(means[:, None] > means)
        beaten = np.zeros((len(rows), len(rows)), bool)
    else:
        beaten = statistics.beaten_by(losses)
        ranks = statistics.shared_ranks(beaten)
    return [
        replace(
            row,
            rank=place,
            shares_rank=ranks.count(place) > 1,
            beaten_by=tuple(better.name for better in compress(rows, betters)),
        )
        for row, place, betters in zip(rows, ranks, beaten, strict=True)
    ]


def _gains(columns: Sequence[Floats], control: Row, sign: int) -> Floats:
    return sign * (control.values[:, None] - np.column_stack(columns))


def _are_real(gains: Floats) -> NDArray[np.bool_]:
    """With too few subjects for a test, a gain must hold for each of them."""
    if len(gains) < FEWEST_SUBJECTS:
        return np.asarray((gains > 0).all(axis=0))
    return statistics.surely_positive(gains)


def _against_control(rows: Sequence[Row], control: Row, sign: int) -> list[Row]:
    verdicts = _are_real(_gains([row.values for row in rows], control, sign))
    return [replace(row, beats_control=bool(v)) for row, v in zip(rows, verdicts, strict=True)]


def _with_swap_check(
    rows: Sequence[Row], control: Row, sign: int, metric: Metric, subjects: Sequence[str]
) -> list[Row]:
    if metric.name != control.entry.task.metrics[0].name:
        return list(rows)
    swapped = [subject_values(row.entry, row.entry.swapped, subjects) for row in rows]
    kept = _gains(swapped, control, sign)
    lead = _gains([row.values for row in rows], control, sign).mean(axis=0)
    stays = _are_real(np.nan_to_num(kept)) & (kept.mean(axis=0) > KEPT_LEAD * lead)
    return [
        row
        if np.isnan(values).any()
        else replace(row, swapped_mean=float(values.mean()), falls_when_swapped=not stay)
        for row, values, stay in zip(rows, swapped, stays, strict=True)
    ]
