"""RF-SCG's own evaluation (§6), and the steps that lead from it to the benchmark's protocol."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from benchmark.arrays import BoolArray, FloatArray, Times
from benchmark.ladders import declaration
from benchmark.ladders.declaration import (
    REPLAY,
    Answer,
    Figure,
    Ladder,
    Quantity,
    Step,
    board_metric,
    positive_control,
)
from benchmark.ladders.events import distances_s
from benchmark.ladders.quantities import INTERVAL_ERROR
from benchmark.recording import POINTS
from benchmark.task import Case

RF_SCG = "ha2020-rf-scg"
CORRECT_WITHIN_S = 0.02
"""Tolerance for a correct event (§6.2.2), which is the sampling period of cardiac ultrasound."""
MEDIANS_PCT = {"MC": "0.26", "IM": "0.52", "AO": "0.52", "AC": "1.55", "MO": "1.29"}
SYSTOLIC, DIASTOLIC = POINTS[:3], POINTS[3:]


def fenced(answer: Answer, times_s: Times) -> BoolArray:
    """Flag the times in windows that RF-SCG rejected as outliers. Its SCG is exactly 0 there."""
    scg = answer.of(RF_SCG, "scg").output
    index = np.round((times_s - scg.start_s) * scg.rate_hz).astype(int)
    return scg.main_lead.take(index, mode="clip") == 0


def kept_correlation(answer: Answer) -> float:
    """Median correlation over the 1 s windows that were not rejected as outliers (§6.1.1)."""
    ours, true = answer.case
    values = np.where(fenced(answer, true.times_s)[:, None], np.nan, true.columns)
    return answer.task.score([Case(ours, replace(true, values=values))])["correlation"]


def fenced_pct(answer: Answer) -> float:
    return 100 * float(fenced(answer, answer.output.times_s).mean())


def _kept_marks(answer: Answer, points: Sequence[str]) -> list[tuple[Times, Times]]:
    """True and reported events of each labelled point, where the reference has marks."""
    pairs = []
    for point in (point for point in points if point in answer.case.reference.stretches):
        runs, margin_s = answer.case.reference.stretches[point], answer.case.reference.period_s / 2
        true, ours = np.concatenate(runs), answer.output.get(point, np.empty(0))
        marked = [(ours > run[0] - margin_s) & (ours < run[-1] + margin_s) for run in runs]
        ours = ours[np.any(marked, axis=0)]
        pairs.append((true[~fenced(answer, true)], ours[~fenced(answer, ours)]))
    return pairs


def errors_pct(points: Sequence[str], answer: Answer) -> FloatArray:
    """Timing error of each reported event (eq. 5). A missed event is not penalised."""
    errors_s = [distances_s(ours, true) for true, ours in _kept_marks(answer, points)]
    return 100 * np.concatenate([[], *errors_s]) / answer.case.reference.period_s


def correct(points: Sequence[str], of_true: bool, answer: Answer) -> FloatArray:
    """§6.2.2: for each true event (recall) or each reported one (precision), 1 or 0."""
    pairs = [pair if of_true else pair[::-1] for pair in _kept_marks(answer, points)]
    return np.concatenate([[], *(distances_s(*pair) <= CORRECT_WITHIN_S for pair in pairs)])


def _timing(name: str, points: Sequence[str]) -> Quantity:
    values = partial(errors_pct, points)
    return Quantity(f"Error of {name}", "% of the period", "lower", "fiducials", values, "median")


def _detection(name: str, points: Sequence[str], of_true: bool, paper: str) -> Figure:
    title = f"{name} of {', '.join(points)}"
    quantity = Quantity(title, "", "higher", "fiducials", partial(correct, points, of_true))
    return Figure(quantity, paper, f"Within 20 ms. {FENCE}", datasets=())


def _share_above(least: float) -> Quantity:
    def passes_pct(answer: Answer) -> float:
        return 100 * (kept_correlation(answer) > least)

    return Quantity(f"Correlation above {least}", "%", "higher", "scg", passes_pct, "share")


KEPT = Quantity(
    "Correlation of 1 s windows, outliers removed", "", "higher", "scg", kept_correlation
)
WORST = replace(KEPT, statistic="lowest")
ALL_WINDOWS = board_metric("scg", "correlation", "Correlation of 1 s windows", "", "higher")
VERY_HIGH = _share_above(0.9)
FENCE = "Outlier windows are removed from the reference too, as in the paper."
REPORTED = f"Time from each reported event to the nearest true one. {FENCE}"

LADDER = Ladder(
    RF_SCG,
    steps=(
        positive_control(WORST, "above 0.72"),
        Step(
            "The paper's protocol: its radar and population (simulated), unseen subjects, and "
            "outlier windows removed",
            quantity=WORST,
            paper="above 0.72",
        ),
        Step("The mean over subjects instead of the worst subject", quantity=KEPT),
        Step("Continuous output: a rejected window counts as 0", quantity=ALL_WINDOWS),
        declaration.OUR_RIG_AND_PEOPLE,
        declaration.REPLAYED_HEARTS,
        Step(
            "Beat intervals instead of the SCG, because no real dataset here has an SCG",
            quantity=INTERVAL_ERROR,
        ),
        replace(
            declaration.REAL_RADAR,
            change=f"{declaration.REAL_RADAR.change}. It has no SCG to train on, so the networks "
            "run as pre-trained",
        ),
    ),
    omitted=(
        "Cycles cut at true beats: the paper scores consecutive 1 s windows.",
        "Shared subjects: the paper leaves one subject out.",
    ),
    figures=(
        Figure(WORST, "above 0.72", FENCE),
        Figure(replace(KEPT, statistic="subjects-median"), "not given", FENCE),
        Figure(_share_above(0.72), "100 (21 of 21)", FENCE),
        Figure(VERY_HIGH, "33 (7 of 21)", FENCE),
        Figure(replace(KEPT, statistic="highest"), "0.66", FENCE, "beamform-bandpass"),
        Figure(
            Quantity("Time rejected as outliers", "%", "lower", "scg", fenced_pct),
            "not given",
            control=None,
        ),
        # Of the five points, the replayed patients have marks of AO alone.
        *(
            Figure(_timing(point, [point]), value, REPORTED, datasets=[REPLAY] * (point == "AO"))
            for point, value in MEDIANS_PCT.items()
        ),
        Figure(
            _timing("all points", POINTS), "3.1-4.6", REPORTED, "stretched-template", datasets=()
        ),
        Figure(
            _timing("all points", POINTS),
            "15-27",
            "The paper measured one subject. Our networks are fine-tuned for the ablation.",
            f"{RF_SCG}-no-beamformer",
            datasets=(),
        ),
        _detection("Precision", SYSTOLIC, False, "about 0.9 or more"),
        _detection("Precision", DIASTOLIC, False, "about 0.9 or more"),
        _detection("Recall", SYSTOLIC, True, "above 0.9"),
        _detection("Recall", DIASTOLIC, True, "0.2 below the precision"),
    ),
)
