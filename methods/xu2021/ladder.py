"""CardiacWave's own evaluation (sections 7.3 to 9), and the steps from it to our protocol."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import signal

from benchmark.arrays import FloatArray
from benchmark.ladders.declaration import (
    Answer,
    Figure,
    Ladder,
    Quantity,
    Step,
    board_metric,
    positive_control,
)
from benchmark.ladders.quantities import ECG_CEILING, ECG_CORRELATION, ECG_TO_REAL_RADAR
from benchmark.ladders.waves import LeadPair, correlations, lead_pair

CARDIACWAVE = "xu2021-cardiacwave"
SCRATCH = f"{CARDIACWAVE}-scratch"
"""The ablations are trained from scratch, and are compared with this."""
WINDOW_S = 10.0
LONGEST_LAG_S = 0.5
TIMED_LEAD = "lead_i"


def _windows(answer: Answer) -> tuple[FloatArray, FloatArray, float]:
    """The whole 10 s windows of every lead, shape (window, time), and their rate."""
    pairs = [lead_pair(answer, lead) for lead in answer.case.reference.leads or [""]]
    size = min(round(WINDOW_S * pairs[0].rate_hz), len(pairs[0].true))
    end = len(pairs[0].true) // size * size
    true = np.vstack([pair.true[:end].reshape(-1, size) for pair in pairs])
    ours = np.vstack([pair.ours[:end].reshape(-1, size) for pair in pairs])
    whole = np.isfinite(true).all(axis=1)
    return true[whole], ours[whole], pairs[0].rate_hz


def correlation(answer: Answer) -> FloatArray:
    """Eq. 14, normalised, at τ = 0."""
    return correlations(*_windows(answer)[:2])


def best_correlation(answer: Answer) -> FloatArray:
    """The peak of eq. 14, normalised, over each window's τ."""
    true, ours, rate_hz = _windows(answer)
    if not len(true):
        return np.empty(0)
    true, ours = (x - x.mean(axis=1, keepdims=True) for x in (true, ours))
    lags = signal.correlation_lags(true.shape[1], true.shape[1])
    sums = signal.fftconvolve(ours, true[:, ::-1], axes=1)[:, abs(lags) <= LONGEST_LAG_S * rate_hz]
    scale = np.linalg.norm(true, axis=1) * np.linalg.norm(ours, axis=1)
    return sums.max(axis=1) / np.where(scale == 0, 1, scale)


def found_wed(answer: Answer) -> float:
    """Eq. 13 over the beats that were found. The board's WED charges 100 for each of the rest."""
    wed, missed_pct = (answer.scores.get(name, np.nan) for name in ("wed", "mdr_pct"))
    return (wed - missed_pct) / (1 - missed_pct / 100) if missed_pct < 100 else np.nan


def _qt_errors_s(pair: LeadPair) -> FloatArray:
    true, ours = (marks["t_off"] - marks["qrs_on"] for marks in (pair.marks, pair.partners))
    return np.abs(ours - true)


def _timing(name: str, errors_s: Callable[[LeadPair], FloatArray], paper: str) -> Figure:
    """The paper's timing error (eq. 12) for one wave or interval."""

    def errors_pct(answer: Answer) -> FloatArray:
        pair = lead_pair(answer, TIMED_LEAD)
        periods_s = np.diff(pair.marks["r_peak"])
        return 100 * errors_s(pair) / np.median(periods_s) if len(periods_s) else periods_s

    quantity = Quantity(f"Error of {name}", "% of the period", "lower", "ecg", errors_pct)
    return Figure(quantity, paper, f"In lead I. {FOUND}")


def snr_lost_db(answer: Answer) -> float:
    return answer.of(SCRATCH, "ecg").scores["snr_db"] - answer.scores["snr_db"]


def wed_ratio(answer: Answer) -> float:
    return found_wed(answer) / found_wed(answer.of(SCRATCH, "ecg"))


def _swept(setting: str) -> Figure:
    """Section 7.4: a far end of the sweep, trained from scratch."""
    note = (
        "The paper's sweep finds its own setting best: a false alarm rate of 0.001 and a window of "
        "8. Ours are trained from scratch, with one seed."
    )
    method = f"{SCRATCH}[{setting}]"
    return Figure(SNR_LOST, "above 0", note, method, control=None, datasets=(), folds=1)


AT_NO_LAG = Quantity("Mean correlation of 10 s windows", "", "higher", "ecg", correlation)
AT_BEST_LAG = Quantity(f"{AT_NO_LAG.title}, at the best lag", "", "higher", "ecg", best_correlation)
SNR_LOST = Quantity("SNR lost against the paper's CFAR", "dB", "neither", "ecg", snr_lost_db)
LAG = "The paper does not say at which lag it reads eq. 14, so both readings are given."
FOUND = (
    "The paper does not say how it scores a missed beat, so only beats found within 150 ms count."
)

LADDER = Ladder(
    CARDIACWAVE,
    steps=(
        positive_control(AT_NO_LAG, "0.89-0.91"),
        Step(
            "The paper's radar and population (simulated), unseen subjects, and the generous "
            "reading of its correlation: each window at its best lag within 0.5 s",
            quantity=AT_BEST_LAG,
            uses_reference=True,
            paper="0.89-0.91",
        ),
        Step("Continuous output: no lag is sought", quantity=AT_NO_LAG, paper="0.89-0.91"),
        Step("The median of a subject's windows in place of the mean", quantity=ECG_CORRELATION),
        *ECG_TO_REAL_RADAR,
    ),
    omitted=(
        "Cycles cut at true beats: the paper cuts 1 s segments by the clock.",
        "Shared subjects: the paper trains on 30 people and tests on 10 others.",
    ),
    ceiling=ECG_CEILING,
    figures=(
        Figure(AT_NO_LAG, "0.89-0.91", LAG),
        Figure(AT_BEST_LAG, "0.89-0.91", LAG, uses_reference=True),
        Figure(board_metric("ecg", "snr_db", "SNR", "dB", "higher"), "5.07-6.07", "Eq. 15."),
        Figure(Quantity("WED", "", "lower", "ecg", found_wed), "7.05", f"In lead II. {FOUND}"),
        _timing("the P wave", partial(LeadPair.errors_s, mark="p_peak"), "0.67"),
        _timing("the QRS complex", partial(LeadPair.errors_s, mark="r_peak"), "0.49"),
        _timing("the T wave", partial(LeadPair.errors_s, mark="t_peak"), "0.71"),
        _timing("the RR interval", LeadPair.rr_errors_s, "0.51"),
        _timing("the QT interval", _qt_errors_s, "0.91"),
        Figure(
            Quantity("WED with an MSE loss over WED with its own", "", "neither", "ecg", wed_ratio),
            "up to 3 or 4",
            "The paper says that WED rises “up to 300 %”.",
            f"{CARDIACWAVE}-mse",
            control=None,
            datasets=(),
        ),
        Figure(
            SNR_LOST, "3.3", "With no CFAR; both from scratch.", f"{CARDIACWAVE}-no-cfar", None, ()
        ),
        _swept("false_alarm_rate=0.1"),
        _swept("false_alarm_rate=0.0001"),
        _swept("cfar_window=32"),
    ),
    unmeasured=(
        "The rest of the CFAR sweep (four false alarm rates, and windows of 8 to 32), because "
        "each point needs its own training. `run --method "
        '"xu2021-cardiacwave-scratch[cfar_window=16]"` gives one point.',
        "The claim that the heart's electromagnetic field modulates the echo. A simulated or "
        "replayed echo holds only the chest's motion.",
    ),
)
