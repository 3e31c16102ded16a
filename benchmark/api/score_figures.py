"""The page's figures of a board, drawn with matplotlib from the same numbers."""

from collections.abc import Sequence
from itertools import cycle, product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from benchmark.api.plotting import PREDICTION, RADAR_COLOUR, REFERENCE, new_figure
from benchmark.errors import InputError
from leaderboard.entries.older_excerpts import CAP_MS
from leaderboard.entries.samples import Excerpt, unpack
from leaderboard.reports import wording
from leaderboard.site import excerpt_plots
from leaderboard.site import figures as page
from leaderboard.standings.boards import Board
from leaderboard.standings.ranking import Ranking, Row

WIDTH_INCHES = 6.5
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
"""Okabe and Ito's, which stay apart for readers with colour blindness."""
CONTROL_COLOUR = "0.5"
MARKERS = {"matched": "|", "missed": "o", "invented": "x"}


def bland_altman(board: Board, row: Row, ax: Axes | None) -> Figure:
    if not (agreement := row.entry.samples.bland_altman):
        raise _lacking("Bland–Altman plot", board, [row], "It needs intervals or heart rates.")
    figure, axis = _axes(ax, _title(board, row), 3.4)
    (what, share, decimals), unit = page.agreement_words(agreement), agreement.unit
    points = agreement.points
    axis.scatter(unpack(points.x), unpack(points.y), 12, RADAR_COLOUR, alpha=0.6, linewidths=0)
    for name, level in page.agreement_levels(agreement).items():
        value = f"{level:z.{decimals + 1}f}".replace("-", "−")
        axis.axhline(level, color="0.25", linewidth=1, linestyle="-" if name == "bias" else "--")
        axis.annotate(
            f" {name}: {value}", (1, level), xycoords=("axes fraction", "data"), va="center"
        )
    axis.set_xlabel(f"mean of the two {what}s, {unit} ({agreement.matched_pct:.0f} % {share})")
    axis.set_ylabel(f"prediction − reference, {unit}")
    return figure


def errors(board: Board, rows: Sequence[Row], ax: Axes | None) -> Figure:
    curves = {row: found for row in rows if (found := row.entry.samples.distribution)}
    if not curves:
        raise _lacking("distribution of errors", board, rows, "`plot.subjects` shows its scores.")
    figure, axis = _axes(ax, _title(board), max(3.4, 0.19 * len(curves)))
    styles, lines = cycle(product(("-", "--", "-.", ":"), COLOURS)), []
    for row, distribution in curves.items():
        dashes, colour = (":", CONTROL_COLOUR) if _is_control(row) else next(styles)
        lines += axis.plot(*page.distribution_curve(distribution), linestyle=dashes, color=colour)
        axis.set_xlabel(distribution.label, parse_math=False)
    if axis.get_xlim()[1] > page.WIDE_RANGE:
        axis.set_xscale("symlog", linthresh=1)
        axis.set_xlim(left=0)
    axis.set(ylabel="share at or below, %", ylim=(-2, 102))
    names = [_name(row) for row in curves]
    legend = axis.legend(lines, names, loc="upper left", bbox_to_anchor=(1, 1), fontsize="small")
    legend.set_frame_on(False)
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure


def subjects(board: Board, ranking: Ranking, ax: Axes | None) -> Figure:
    figure, axis = _axes(ax, _title(board), 0.7 + 0.32 * len(ranking.rows))
    # As on the page, a subject is at the same height in every row.
    shifts = np.linspace(-0.33, 0.33, len(ranking.subjects) + 2)[1:-1]
    for place, row in enumerate(ranking.rows):
        colour = CONTROL_COLOUR if _is_control(row) else RADAR_COLOUR
        axis.scatter(row.values, place + shifts, 9, colour, alpha=0.6, linewidths=0)
        if row.interval:
            axis.hlines(place, *row.interval, "black", linewidth=1.2)
        if row.mean is not None:
            axis.plot(row.mean, place, "D", color="black", markersize=4.5)
    axis.set_yticks(range(len(ranking.rows)), map(_name, ranking.rows), parse_math=False)
    axis.set_ylim(len(ranking.rows) - 0.5, -0.5)
    axis.grid(axis="x", color="0.92")
    axis.set_axisbelow(True)
    metric = ranking.metric
    measure = ", ".join(filter(None, [wording.label(metric), metric.unit]))
    axis.set_xlabel(f"{measure} ({metric.better} is better)", parse_math=False)
    return figure


def waveforms(board: Board, row: Row) -> Figure:
    if not (excerpts := page.excerpts(row.entry)):
        remedy = (
            "An entry keeps excerpts only of signals that the dataset's licence lets it show. For "
            "a method that you evaluated, use `.prediction(method, task).plot()`."
        )
        raise _lacking("excerpt", board, [row], remedy)
    figure, axes = new_figure(len(excerpts), "", 2.0, WIDTH_INCHES)
    figure.suptitle(_title(board, row), fontsize="medium", parse_math=False)
    for axis, excerpt in zip(axes, excerpts, strict=True):
        (_draw_beats if excerpt.style == "beats" else _draw_signals)(axis, excerpt)
        caption = excerpt_plots.excerpt_caption(excerpt, row.entry)
        axis.set_title(caption, fontsize="small", parse_math=False, wrap=True)
        axis.set_ylabel(excerpt.y_label, parse_math=False)
    axes[-1].set_xlabel(excerpts[-1].x_label, parse_math=False)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _draw_signals(axis: Axes, excerpt: Excerpt) -> None:
    true, ours, _ = excerpt_plots.excerpt_curves(excerpt)
    for curve, style in ((true, REFERENCE), (ours, PREDICTION)):
        axis.plot(*curve, "-" if excerpt.style == "waveform" else ".", linewidth=1, **style)


def _draw_beats(axis: Axes, excerpt: Excerpt) -> None:
    """Two rows of beats, above the cost of each reference interval."""
    times_s, costs_ms = unpack(excerpt.reference.x), unpack(excerpt.reference.y)
    axis.stairs(costs_ms[1:], times_s, fill=True, color=COLOURS[0], alpha=0.35)
    axis.plot(times_s, np.full(len(times_s), 1.4 * CAP_MS), "|", **REFERENCE)
    for outcome, times in excerpt_plots.beat_outcomes(excerpt).items():
        height, colour = np.full(len(times), 1.2 * CAP_MS), COLOURS[outcome != "matched"]
        axis.plot(times, height, MARKERS[outcome], color=colour, fillstyle="none", label=outcome)
    axis.set(ylim=(0, 1.5 * CAP_MS), yticks=np.linspace(0, CAP_MS, 4))


def _axes(given: Axes | None, title: str, height_inches: float) -> tuple[Figure, Axes]:
    """The user's axes, which keep their own title, or else those of a new figure."""
    if given is not None:
        figure = given.figure.figure
        assert isinstance(figure, Figure)
        return figure, given
    figure, [axis] = new_figure(1, "", height_inches, WIDTH_INCHES)
    figure.suptitle(title, fontsize="medium", parse_math=False)
    return figure, axis


def _title(board: Board, row: Row | None = None) -> str:
    return "\n".join([*([_name(row)] if row else []), wording.board_title(board)])


def _is_control(row: Row) -> bool:
    return row.entry.method.kind == "control"


def _name(row: Row) -> str:
    return wording.one_line(wording.named_with_kind(row.entry.method))


def _lacking(what: str, board: Board, rows: Sequence[Row], remedy: str) -> InputError:
    cell = f"{', '.join(row.name for row in rows)} in {board.key.task} on {board.key.dataset}"
    return InputError(f"there is no {what} of {cell}.\n  {remedy}")
