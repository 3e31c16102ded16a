"""Quantities, steps and claims that several papers' ladders share."""

from collections.abc import Mapping

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.ladders import declaration, waves
from benchmark.ladders.declaration import Answer, Figure, Quantity, Step, board_metric
from benchmark.task import Case
from leaderboard.entries.ladders import Statistic

INTERVAL_ERROR = board_metric(
    "beats", "interval_error_ms", "Interval error, with misses penalised", "ms", "lower"
)
EVERY_INTERVAL = Step(
    "Continuous output, scored as on the boards: the mean error of all intervals, where errors "
    "are capped at 150 ms and a missed interval counts as 150 ms",
    quantity=INTERVAL_ERROR,
    new_scale=True,
)
MATCHED_RMSD = board_metric(
    "beats", "rmsd_ms", "Interval RMSD of marks within 150 ms", "ms", "lower"
)
MATCHED = (
    "The more generous reading, as on the boards. A mark that is over 150 ms off is left out, "
    "which also improves the control's score."
)
ECG_CEILING = "oracle-mean-beat"
ECG_CORRELATION = board_metric("ecg", "correlation", "Correlation of 10 s windows", "", "higher")


def _correlation_at_own_delay(answer: Answer) -> float:
    task, (ours, true) = answer.task, answer.case
    moved = task.advance(ours, task.estimate_delay_s([answer.case]))
    return task.score([Case(moved, true)])["correlation"]


ECG_TO_REAL_RADAR = (
    declaration.OUR_RIG_AND_PEOPLE,
    declaration.REPLAYED_HEARTS,
    Step(
        f"{declaration.REAL_RADAR.change}. Its clocks were aligned from the signals, so a delay "
        "of up to 0.3 s is fitted to each recording",
        declaration.REAL,
        Quantity(ECG_CORRELATION.title, "", "higher", "ecg", _correlation_at_own_delay),
        uses_reference=True,
    ),
    Step("Beat intervals instead of the ECG, as on that dataset's board", quantity=INTERVAL_ERROR),
)

CYCLE_CORRELATION = Quantity(
    "Correlation of a cycle",
    "",
    "higher",
    "ecg",
    lambda answer: waves.correlations(*waves.lead_pair(answer).cycles),
    "median",
)
CYCLE_RMSE = Quantity(
    "RMSE of a cycle, scaled to the true height",
    "mV",
    "lower",
    "ecg",
    lambda answer: waves.rescaled_rmse(*waves.lead_pair(answer).cycles),
    "median",
)
THREE_RULES = (
    "A beat fails if no R peak is predicted within 150 ms, if a second peak is within 0.3 s of "
    "that one, or if the peak is over 30 % too low. Heights are relative to each signal's median "
    "R peak."
)


def three_rule_mdr(statistic: Statistic) -> Quantity:
    def failed_pct(answer: Answer) -> FloatArray:
        return 100.0 * waves.lead_pair(answer).failed

    return Quantity("MDR by three rules", "%", "lower", "ecg", failed_pct, statistic)


def peak_error(wave: str, statistic: Statistic) -> Quantity:
    """The timing error of the Q, R, S or T peak, over the beats that do not fail."""

    def errors_ms(answer: Answer) -> FloatArray:
        pair = waves.lead_pair(answer)
        return np.where(pair.failed, np.nan, 1000 * pair.errors_s(f"{wave.lower()}_peak"))

    return Quantity(f"Error of the {wave} peak", "ms", "lower", "ecg", errors_ms, statistic)


def peak_figures(medians_ms: Mapping[str, str], p90s_ms: Mapping[str, str]) -> list[Figure]:
    """Make a `Figure` for each of the paper's median and 90th percentile errors, given by wave."""
    note = (
        "Failed beats are left out, so no error of R exceeds 150 ms. The paper finds peaks with "
        "NeuroKit2, and we with our delineator."
    )
    return [
        *(Figure(peak_error(wave, "median"), value, note) for wave, value in medians_ms.items()),
        *(Figure(peak_error(wave, "p90"), value, note) for wave, value in p90s_ms.items()),
    ]
