"""MMECG's own evaluation, and the steps that lead from it to the benchmark's protocol."""

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.ladders import quantities
from benchmark.ladders.declaration import Answer, Figure, Ladder, Quantity, Step, positive_control
from benchmark.ladders.quantities import CYCLE_CORRELATION, CYCLE_RMSE, THREE_RULES, three_rule_mdr
from benchmark.ladders.waves import FOUND_WITHIN_S, lead_pair


def falsely_monitored_pct(answer: Answer) -> FloatArray:
    """For each true beat with all four peaks: whether any is not found within 150 ms."""
    pair, marks = lead_pair(answer), [f"{wave}_peak" for wave in "qrst"]
    is_whole = np.isfinite([pair.marks[mark] for mark in marks]).all(axis=0)
    found = np.all([pair.errors_s(mark) <= FOUND_WITHIN_S for mark in marks], axis=0)
    return 100.0 * ~found[is_whole]


FALSE_MONITORING = Quantity(
    "False monitoring ratio", "%", "lower", "ecg", falsely_monitored_pct, "subjects-p90"
)
RR_ERROR = Quantity(
    "Error of the RR interval",
    "ms",
    "lower",
    "ecg",
    lambda answer: 1000 * lead_pair(answer).rr_errors_s(),
    "median",
)
BY_ZHANG = "As run by Zhang et al. 2024"

LADDER = Ladder(
    "chen2022-mmecg",
    steps=(
        positive_control(CYCLE_CORRELATION, "0.90"),
        Step(
            "The paper's protocol: its radar and population (simulated), unseen subjects, and one "
            "lead, scored in cycles cut at the true beats",
            quantity=CYCLE_CORRELATION,
            paper="0.90",
        ),
        Step(
            "Continuous output: 10 s windows of every lead, and a mean over subjects",
            quantity=quantities.ECG_CORRELATION,
        ),
        *quantities.ECG_TO_REAL_RADAR,
    ),
    omitted=(
        "Cycles placed at true beats: the true ECG only cuts the finished output for scoring.",
        "Shared subjects: the paper leaves one subject out.",
    ),
    ceiling=quantities.ECG_CEILING,
    figures=(
        Figure(CYCLE_CORRELATION, "0.90", f"{BY_ZHANG} on 11 of the 35 people, 0.812-0.879."),
        Figure(
            CYCLE_RMSE,
            "0.081",
            f"{BY_ZHANG}, 0.091-0.120. Their scripts scale the output to the true height. Chen et "
            "al. do not say how their output gets its millivolts.",
        ),
        *quantities.peak_figures(
            {"Q": "14", "R": "3", "S": "8", "T": "10"}, {"Q": "38", "R": "9", "S": "36", "T": "28"}
        ),
        Figure(
            RR_ERROR, "3", "Only intervals whose two R peaks are found within 150 ms are scored."
        ),
        Figure(
            FALSE_MONITORING,
            "0.5-3.5",
            "A beat fails unless its Q, R, S and T peaks are all found within 150 ms. The paper "
            "also requires their onsets and ends. Its range runs from sleep to after exercise.",
        ),
        Figure(three_rule_mdr("subjects-p90"), "0.83-9.64", f"{BY_ZHANG}. {THREE_RULES}"),
    ),
)
