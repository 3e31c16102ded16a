"""The order of a board's entries on one metric, and which differences are real."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from leaderboard.entries.cards import Metric
from leaderboard.entries.entry import Entry
from leaderboard.standings import paired, statistics
from leaderboard.standings.paired import Contrast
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
    """The mean score. It is None unless every subject has a value, so skipping one cannot help."""
    interval: tuple[float, float] | None = None
    rank: int | None = None
    """The rank by the mean. It is provisional if the entry's code was not run."""
    shares_rank: bool = False
    """Whether another ranked method has the very same mean."""
    beaten_by: tuple[str, ...] = ()
    beats_control: bool | None = None
    """Whether a ranked method's verdict is `better`. False is no failure: see `contrast`."""
    swapped_mean: float | None = None
    falls_when_swapped: bool | None = None
    """Whether another subject's radar brings it down to the control's level."""
    rank_range: tuple[int, int] | None = None
    """The best and the worst plausible rank."""
    contrast: Contrast | None = None
    """The paired comparison with the best control."""
    swapped_contrast: Contrast | None = None
    """The same, when the method is given another subject's radar."""

    @property
    def name(self) -> str:
        return self.entry.method.name

    @property
    def ran_code(self) -> bool:
        return self.entry.origin.ran_code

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
    """The subjects for whom the metric has a value in any entry."""
    rows: tuple[Row, ...]
    """Best first, then those with no mean."""

    @property
    def ranked(self) -> list[Row]:
        return [row for row in self.rows if row.rank is not None]

    @property
    def leaders(self) -> list[Row]:
        """The rows with rank 1, except entries whose code was not run."""
        return [row for row in self.rows if row.rank == 1 and row.ran_code]

    def field_size(self, row: Row) -> int:
        """The number of methods among which this row was ranked."""
        return sum(other.ran_code or not row.ran_code for other in self.ranked)

    def best(self, kind: str) -> Row | None:
        return next((row for row in self.trusted if row.entry.method.kind == kind), None)

    @property
    def trusted(self) -> list[Row]:
        """The rows of `trusted_entries` that have a mean."""
        names = {entry.method.name for entry in trusted_entries([row.entry for row in self.rows])}
        return [row for row in self.rows if row.mean is not None and row.name in names]


def trusted_entries(entries: Sequence[Entry]) -> Sequence[Entry]:
    """The entries that may speak for a board: those whose code was run, if there are any."""
    return [entry for entry in entries if entry.origin.ran_code] or entries


def subject_values(entry: Entry, values: Sequence[float | None], subjects: Sequence[str]) -> Floats:
    """One of the entry's lists in the order of `subjects`; NaN where it has no value."""
    by_subject = dict(zip(entry.subjects, values, strict=False))
    return np.array([by_subject.get(subject) for subject in subjects], float)


def scored_subjects(entries: Sequence[Entry], metric: Metric) -> tuple[str, ...]:
    pairs = (zip(e.subjects, e.scores.get(metric.name, ()), strict=False) for e in entries)
    return tuple(sorted({name for pair in pairs for name, value in pair if value is not None}))


def rank(entries: Sequence[Entry], metric: Metric) -> Ranking:
    """Rank papers and baselines. Controls, oracles and ablations are placed, and not ranked.

    An entry whose code was not run gets the rank that it would have, and changes no other rank.
    """
    subjects = scored_subjects(trusted_entries(entries), metric) or scored_subjects(entries, metric)
    sign = 1 if metric.better == "lower" else -1
    rows = [_estimate(entry, metric, subjects) for entry in entries]
    rows.sort(key=lambda row: (row.mean is None, sign * (row.mean or 0), row.name))
    ranked = [r for r in rows if r.mean is not None and r.entry.method.kind in RANKED_KINDS]
    confirmed = [row for row in ranked if row.ran_code]
    fields = [ranked] if confirmed == ranked else [ranked, confirmed]
    placed = {row.name: row for field in fields if field for row in _with_ranks(field, sign)}
    rows = [placed.get(row.name, row) for row in rows]
    if control := Ranking(metric, subjects, tuple(rows)).best("control"):
        rows = [_against_control(row, control, sign) for row in rows]
        if metric.name == control.entry.task.metrics[0].name:
            rows = [_with_swap_check(row, control, sign, subjects) for row in rows]
    return Ranking(metric, subjects, tuple(rows))


def _estimate(entry: Entry, metric: Metric, subjects: Sequence[str]) -> Row:
    values = subject_values(entry, entry.scores.get(metric.name, ()), subjects)
    if not subjects or np.isnan(values).any():
        return Row(entry, values)
    interval = statistics.interval(values) if len(values) >= FEWEST_SUBJECTS else None
    return Row(entry, values, float(values.mean()), interval)


def _with_ranks(rows: Sequence[Row], sign: int) -> list[Row]:
    means = [row.mean for row in rows]
    standing = paired.behind(sign * np.column_stack([row.values for row in rows]))
    best, worst = paired.rank_ranges(standing)
    return [
        replace(
            row,
            rank=means.index(row.mean) + 1,
            shares_rank=means.count(row.mean) > 1,
            beaten_by=tuple(
                r.name for r in compress(rows, (standing[at] > 0) | (worst < best[at]))
            ),
            rank_range=(int(best[at]), int(worst[at])),
        )
        for at, row in enumerate(rows)
    ]


def _against_control(row: Row, control: Row, sign: int) -> Row:
    if row.mean is None or row.entry.method.kind == "control":
        return row
    found = paired.contrast(row.values, control.values, sign)
    beats_control = found.verdict == "better" if row.rank else None
    return replace(row, contrast=found, beats_control=beats_control)


def _with_swap_check(row: Row, control: Row, sign: int, subjects: Sequence[str]) -> Row:
    swapped = subject_values(row.entry, row.entry.swapped, subjects)
    if not (row.rank and row.contrast) or np.isnan(swapped).any():
        return row
    kept = paired.contrast(swapped, control.values, sign)
    stays = kept.leads and sign * kept.difference < KEPT_LEAD * sign * row.contrast.difference
    mean = float(swapped.mean())
    return replace(row, swapped_mean=mean, falls_when_swapped=not stays, swapped_contrast=kept)
