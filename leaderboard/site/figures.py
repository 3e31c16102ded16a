"""The page's figures, from boards and from the samples in their entries."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from leaderboard.entries.cards import Metric
from leaderboard.entries.entry import Entry
from leaderboard.entries.samples import BlandAltman, Distribution, ErrorCoverage, Series, unpack
from leaderboard.reports.wording import arrow, label, named
from leaderboard.site.excerpt_plots import OUTCOMES as OUTCOMES
from leaderboard.site.excerpt_plots import VISIBLE_GAIN as VISIBLE_GAIN
from leaderboard.site.excerpt_plots import Curve
from leaderboard.site.excerpt_plots import excerpt_plot as excerpt_plot
from leaderboard.site.excerpt_plots import excerpts as excerpts
from leaderboard.site.plot import LINE_HEIGHT, Plot
from leaderboard.site.scale import Scale
from leaderboard.standings.agreement import Agreement
from leaderboard.standings.boards import TIERS, Board
from leaderboard.standings.ranking import Ranking
from leaderboard.standings.statistics import Floats
from leaderboard.standings.sweeps import Sweep

WIDE_RANGE = 500.0
LIMITS_OF_AGREEMENT = 1.96
AGREEMENT_WORDS = {"ms": ("interval", "matched", 0), "bpm": ("heart rate", "answered", 1)}
"""For each unit: the quantity, the word for the share shown, and the limits' decimals."""


class Size(NamedTuple):
    width: int
    height: int
    right: int
    """The margin, which may hold names."""


SMALL = Size(Plot.width, Plot.height, Plot.right)


def bar_scale(ranking: Ranking) -> Scale:
    ends = [row.interval or (row.mean, row.mean) for row in ranking.rows if row.mean is not None]
    return Scale.around(np.array(ends, float))


def subject_scale(ranking: Ranking) -> Scale:
    return Scale.around([row.values for row in ranking.rows], margin=0.02)


def subject_dots(values: Floats, scale: Scale) -> str:
    """A path in a box of 100 by 100. A subject is at the same height in every row."""
    heights = np.linspace(22, 78, len(values) + 2)[1:-1]
    places = zip((100 * scale.share(values)).tolist(), heights.tolist(), strict=True)
    return "".join(f"M{across:.1f} {down:.0f}h0" for across, down in places)


def output_plots(entry: Entry, board: Board) -> list[Plot]:
    """All that the entry's samples show. The board's methods share their axes."""
    samples = entry.samples
    plots = [excerpt_plot(excerpt, entry) for excerpt in excerpts(entry)]
    if samples.distribution:
        plots.append(distribution_plot(samples.distribution, board))
    plots += [bland_altman_plot(agreement, board) for agreement in samples.agreements]
    if samples.error_coverage:
        plots.append(coverage_plot(samples.error_coverage, board))
    return plots


def distribution_curve(distribution: Distribution) -> Curve:
    """Each stored quantile, and the percentage of values at or below it."""
    quantiles = unpack(distribution.quantiles)
    return quantiles, np.linspace(0, 100, len(quantiles))


def agreement_words(agreement: BlandAltman) -> tuple[str, str, int]:
    """The plot's `AGREEMENT_WORDS`, or its own quantity if it names one."""
    if agreement.quantity:
        return agreement.quantity, "answered", 1
    return AGREEMENT_WORDS[agreement.unit]


def agreement_levels(agreement: BlandAltman) -> dict[str, float]:
    """The three lines of a Bland–Altman plot by their names, from the top."""
    bias, spread = agreement.bias, LIMITS_OF_AGREEMENT * agreement.deviation
    return {"+1.96 SD": bias + spread, "bias": bias, "−1.96 SD": bias - spread}


def distribution_plot(distribution: Distribution, board: Board) -> Plot:
    found = [e.samples.distribution for e in board.entries if e.samples.distribution]
    everyone = np.concatenate([unpack(other.quantiles) for other in found])
    x = Scale.around(everyone, margin=0.02)
    if x.high > WIDE_RANGE:
        x = Scale.around([1, x.high], logarithmic=True)
    plot = Plot(x, Scale(-2, 102), distribution.label, "% at or below", "All subjects")
    control = board.ranking.best("control")
    curves = [(control and control.entry.samples.distribution, "control"), (distribution, "output")]
    for curve, style in curves:
        if isinstance(curve, Distribution):
            plot.line(*distribution_curve(curve), style)
    return plot


def bland_altman_plot(agreement: BlandAltman, board: Board) -> Plot:
    """A Bland–Altman plot on the axes that all of the board's methods share."""
    found = (other for entry in board.entries for other in entry.samples.agreements)
    return _bland_altman(agreement, [o.points for o in found if o.quantity == agreement.quantity])


def wide_bland_altman_plot(agreement: BlandAltman) -> Plot:
    """A Bland–Altman plot on its own axes, with its three lines labelled."""
    plot = _bland_altman(agreement, [agreement.points], Size(560, 170, right=84))
    levels = agreement_levels(agreement)
    plot.name_points([plot.x.high] * 3, list(levels.values()), list(levels))
    return plot


def _bland_altman(agreement: BlandAltman, in_view: Sequence[Series], size: Size = SMALL) -> Plot:
    means, errors = (np.concatenate([unpack(getattr(p, a)) for p in in_view]) for a in "xy")
    bias, spread, unit = agreement.bias, LIMITS_OF_AGREEMENT * agreement.deviation, agreement.unit
    y = Scale.around(np.concatenate([errors, -errors, [bias - spread, bias + spread]]))
    what, share, decimals = agreement_words(agreement)
    limits = f"{bias:z.{decimals}f} ± {spread:.{decimals}f} {unit}".replace("-", "−")
    caption = f"Bland–Altman{f' of {what}' * bool(agreement.quantity)}: {limits}"
    x_label = f"{what}, {unit} ({agreement.matched_pct:.0f} % {share})"
    axes = (Scale.around(means), y, x_label, f"difference, {unit}", caption)
    plot = Plot(*axes, width=size.width, height=size.height, right=size.right)
    plot.dots(unpack(agreement.points.x), unpack(agreement.points.y), "output faint")
    plot.level(bias, "bias")
    for limit in (bias - spread, bias + spread):
        plot.level(limit, "limit")
    return plot


def coverage_plot(curve: ErrorCoverage, board: Board) -> Plot:
    """One method's error over only what it is most confident of."""
    caption = "Error against coverage"
    if curve.sure_right_pct is not None:
        caption += f"; at a confidence of 0.9 or more, {curve.sure_right_pct:.0f} % are right"
    plot = _coverage_axes(board, caption)
    plot.line(curve.coverage_pct, curve.error, "output")
    plot.dots(curve.coverage_pct, curve.error, "output")
    return plot


def coverages_plot(board: Board) -> Plot | None:
    """The same for all ranked methods that give a confidence; None if none does."""
    curves = {
        named(row.entry.method): row.entry.samples.error_coverage
        for row in board.ranking.ranked
        if row.entry.samples.error_coverage
    }
    if not curves:
        return None
    size = Size(560, max(240, LINE_HEIGHT * len(curves) + 44), right=210)
    plot = _coverage_axes(board, f"{board.task.title} on {board.key.dataset}", size)
    for place, curve in enumerate(curves.values()):
        plot.line(curve.coverage_pct, curve.error, "other" if place else "output")
    ends = [(curve.coverage_pct[-1], curve.error[-1]) for curve in curves.values()]
    x, y = np.transpose(ends)
    plot.dots(x, y, "output")
    plot.name_points(x, y, list(curves))
    return plot


def _coverage_axes(board: Board, caption: str, size: Size = SMALL) -> Plot:
    curves = [e.samples.error_coverage for e in board.entries if e.samples.error_coverage]
    control, metric = board.ranking.best("control"), board.ranking.metric
    level = control.mean if control and control.mean is not None else np.nan
    y = Scale.around([0, level, *(error for curve in curves for error in curve.error)])
    labels = ("coverage, % kept", _axis_label(metric), caption)
    plot = Plot(Scale(0, 101), y, *labels, width=size.width, height=size.height, right=size.right)
    plot.level(level, "control")
    return plot


def cost_plot(board: Board) -> Plot | None:
    """Accuracy against speed; None unless two ranked methods have both."""
    points = [
        (row.entry.cost.times_real_time, row.mean, named(row.entry.method))
        for row in board.ranking.ranked
        if row.entry.cost
    ]
    if len(points) < 2:
        return None
    speeds, means, names = zip(*points, strict=True)
    metric, control = board.ranking.metric, board.ranking.best("control")
    plot = Plot(
        Scale.around(speeds, logarithmic=True),
        Scale.around(np.array([*means, control.mean if control else None], float), margin=0.08),
        "times real time on one core →",
        f"{_axis_label(metric)} {arrow(metric)}",
        f"{board.task.title} on {board.key.dataset} ({board.dataset.tier} tier)",
        width=500,
        height=max(240, LINE_HEIGHT * len(names) + 44),
        left=58,
        right=210,
    )
    if control and control.mean is not None:
        plot.level(control.mean, "control")
    plot.name_points(speeds, means, names)
    plot.dots(speeds, means, "output large")
    return plot


def sweep_plot(sweep: Sweep) -> Plot:
    """A line for each method through its scores at each value of a track's option."""
    rows, metric = sweep.rows(), sweep.first.ranking.metric
    means = np.array([[row.mean if row else None for row in own] for _, own in rows], float)
    steps, swept = np.arange(len(sweep.columns)), len(sweep.boards)
    plot = Plot(
        Scale(-0.3, len(steps) - 0.7),
        Scale.around([0, *means.ravel()]),
        option_label(sweep.option),
        _axis_label(metric),
        width=500,
        height=max(260, LINE_HEIGHT * len(rows) + 44),
        right=190,
        x_names=[f"{value:g}" for value in sweep.boards] + ["no limit"] * bool(sweep.plain),
    )
    for place, ((card, _), own) in enumerate(zip(rows, means, strict=True)):
        style = "control" if card.kind == "control" else "other" if place else "output"
        plot.line(steps[:swept], own[:swept], style)
        plot.line(steps[swept - 1 :], own[swept - 1 :], f"{style} beyond")
        plot.dots(steps, own, style)
    last = [np.flatnonzero(np.isfinite(own))[-1] for own in means]
    plot.name_points(last, means[range(len(rows)), last], [named(card) for card, _ in rows])
    return plot


def option_label(option: str) -> str:
    """An option's axis label, such as "latency, s" for `latency_s`."""
    return ", ".join(option.rsplit("_", 1)).replace("_", " ")


def order_plot(pairs: Sequence[Agreement]) -> Plot:
    """A line for each method through its places on the boards of one task."""
    boards = list(dict.fromkeys(board for pair in pairs for board in (pair.first, pair.second)))
    boards.sort(key=lambda b: (TIERS.index(b.dataset.tier), -len(b.ranking.ranked), b.key.dataset))
    names = [named(row.entry.method) for row in boards[0].ranking.ranked]
    ranked = [[named(row.entry.method) for row in b.ranking.ranked] for b in boards]
    caption = f"{boards[0].task.title}, best at the top"
    return _slope_plot(
        names, dict(zip([b.key.dataset for b in boards], ranked, strict=True)), caption
    )


def metric_order_plot(board: Board, further: Ranking) -> Plot:
    """A line for each method from its place by the board's first metric to that by another."""
    orders = {
        ranking.metric.name: [named(row.entry.method) for row in ranking.ranked]
        for ranking in (board.ranking, further)
    }
    first, second = orders.values()
    names = [name for name in first if name in second]
    return _slope_plot(names, orders, "Where the two orders differ, best at the top")


def _axis_label(metric: Metric) -> str:
    return ", ".join(filter(None, [label(metric), metric.unit]))


def _slope_plot(names: Sequence[str], columns: dict[str, list[str]], caption: str) -> Plot:
    orders = [[name for name in order if name in names] for order in columns.values()]
    plot = Plot(
        Scale(-0.1, len(columns) - 0.7),
        Scale(0.5 - len(names), 0.5),
        ", ".join(columns),
        "place by mean score",
        caption,
        width=max(440, 210 + 72 * len(columns)),
        height=(LINE_HEIGHT + 4) * len(names) + 26,
        left=200,
        bottom=20,
        has_axes=False,
    )
    for row, name in enumerate(names):
        # A method that a board lacks leaves a hole in its line.
        places = [-order.index(name) if name in order else np.nan for order in orders]
        style = "output" if row == 0 else "other"
        plot.line(range(len(columns)), places, style)
        plot.dots(range(len(columns)), places, f"{style} large")
        plot.label(-0.1, -row, name, "name before")
    for column, heading in enumerate(columns):
        plot.label(column, plot.y.low, heading, "below")
    return plot
