"""An entry's excerpts as figures. Each shows what the score counts, and states that score."""

from typing import TypeAlias

import numpy as np

from leaderboard.entries.entry import Entry
from leaderboard.entries.older_excerpts import CAP_MS, upgraded
from leaderboard.entries.samples import Excerpt, Series, unpack
from leaderboard.reports.wording import label, number
from leaderboard.site.plot import Plot
from leaderboard.site.scale import Scale
from leaderboard.standings.statistics import Floats

Curve: TypeAlias = tuple[Floats, Floats]

VISIBLE_GAIN = 4.0
"""A waveform further than this from the reference's size is redrawn at that size, and says so."""

ROLES = {
    "median": "Median subject",
    "worst": "Worst subject",
    "irregular": "An irregular rhythm",
    "pause": "A pause",
}
OUTCOMES = {
    "matched": "m0 -5v10",
    "missed": "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0 -6 0",
    "invented": "m-3 -3l6 6m0 -6l-6 6",
}
"""The symbol of each outcome of a beat, as an SVG path: a stroke, a ring and a cross."""


def excerpts(entry: Entry) -> tuple[Excerpt, ...]:
    """The entry's excerpts. A dataset with no licence shows none, whatever the entry holds."""
    return () if entry.dataset.has_no_licence else tuple(map(upgraded, entry.samples.excerpts))


def excerpt_plot(excerpt: Excerpt, entry: Entry | None = None) -> Plot:
    """Draw an excerpt. Given its entry, the caption adds the score, and events share a scale."""
    caption = excerpt_caption(excerpt, entry)
    if excerpt.style == "beats":
        return _beats_plot(excerpt, caption)
    true, ours, _ = excerpt_curves(excerpt)
    x = Scale.around(excerpt.x_range, margin=0 if excerpt.style == "waveform" else 0.02)
    plot = Plot(x, Scale.around([*true[1], *ours[1]]), excerpt.x_label, excerpt.y_label, caption)
    if excerpt.style == "events":
        alike = entry.samples.excerpts if entry else [excerpt]
        values = [unpack(side.y) for one in alike for side in (one.reference, one.prediction)]
        plot.y = Scale.around(np.concatenate(values))
    if excerpt.reference.x and excerpt.reference.x == excerpt.reference.y:
        # An estimate against its true value: the whole range of true values, and the diagonal.
        plot.y = x
        plot.line(excerpt.x_range, excerpt.x_range, "limit")
    draw = plot.line if excerpt.style == "waveform" else plot.dots
    draw(*true, "reference")
    draw(*ours, "output")
    return plot


def excerpt_caption(excerpt: Excerpt, entry: Entry | None = None) -> str:
    """Whose excerpt it is, that subject's score, and what happens in it."""
    caption = f"{ROLES[excerpt.role]}, {excerpt.subject}"
    if entry:
        metric = entry.task.metrics[0]
        scores = dict(zip(entry.subjects, entry.scores.get(metric.name, ()), strict=False))
        if (score := scores.get(excerpt.subject)) is not None:
            value = f"{number(score).replace('-', '−')} {metric.unit}".strip()
            caption += f": {label(metric)} {value}" + " overall" * (excerpt.style == "beats")
    if excerpt.style == "beats":
        counts = (f"{len(times)} {outcome}" for outcome, times in beat_outcomes(excerpt).items())
        return f"{caption}. Beats here: {', '.join(counts)}."
    return f"{caption}. {excerpt_curves(excerpt)[2]}".strip()


def excerpt_curves(excerpt: Excerpt) -> tuple[Curve, Curve, str]:
    """The reference and the output as they are drawn, and any remark that the output needs."""
    true_x, true = _points(excerpt.reference, excerpt.x_range)
    our_x, ours = _points(excerpt.prediction, excerpt.x_range)
    remark = ""
    if not np.isfinite(ours).any():
        remark = "The method gave no output."
    elif excerpt.style == "waveform" and (gain := _gain(true, ours)) != 1:
        ours, remark = gain * ours, f"The output is drawn {gain:.2g} times its size."
    return (true_x, true), (our_x, ours), remark


def beat_outcomes(excerpt: Excerpt) -> dict[str, Floats]:
    """The times of the matched, missed and invented beats."""
    return {outcome: unpack(getattr(excerpt, outcome)) for outcome in OUTCOMES}


def _beats_plot(excerpt: Excerpt, caption: str) -> Plot:
    """Two rows of beats, above a bar for the cost of each reference interval."""
    times_s, costs_ms = _points(excerpt.reference, excerpt.x_range)
    x, y = Scale.around(excerpt.x_range, margin=0.01), Scale(0, CAP_MS)
    plot = Plot(x, y, excerpt.x_label, excerpt.y_label, caption, top=44)
    plot.bars(times_s[:-1], times_s[1:], costs_ms[1:], "cost")
    plot.symbols(times_s, 10, OUTCOMES["matched"], "reference", "true")
    for outcome, times in beat_outcomes(excerpt).items():
        plot.symbols(times, 26, OUTCOMES[outcome], outcome, "method" * (outcome == "matched"))
    return plot


def _points(series: Series, x_range: tuple[float, float]) -> Curve:
    y = unpack(series.y)
    return unpack(series.x) if series.x else np.linspace(*x_range, len(y)), y


def _gain(true: Floats, ours: Floats) -> float:
    true_size, our_size = (np.nanmax(np.abs(side), initial=0) for side in (true, ours))
    gain = float(true_size / our_size) if true_size and our_size else 1.0
    return 1.0 if 1 / VISIBLE_GAIN < gain < VISIBLE_GAIN else gain
