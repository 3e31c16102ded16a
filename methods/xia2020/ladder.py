"""The paper's evaluation (III), and the steps that lead from it to the benchmark's protocol.

Its reference for AO and LVET is its own ECG-gated search, not a contact sensor.
"""

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.ladders import declaration
from benchmark.ladders.declaration import Answer, Figure, Ladder, Quantity, Step, positive_control
from benchmark.ladders.events import distances_s, interval_errors_s, rms_ms
from benchmark.ladders.quantities import EVERY_INTERVAL, MATCHED, MATCHED_RMSD
from benchmark.recording import Fiducials

RDH, RAE, GATED = "xia2020-rdh", "xia2020-rae", "xia2020-ecg-gated"
DISCARDED_S = 10.0
"""Seconds discarded at each end (II-B.1). A recording under 40 s keeps its middle half."""
SAME_WITHIN_S = 0.002
LARGE_DEVIATION_S = 0.02


def _middle(times: Times, answer: Answer) -> Times:
    margin_s = min(DISCARDED_S, answer.truth.duration_s / 4)
    return times[(times >= margin_s) & (times <= answer.truth.duration_s - margin_s)]


def cycle_ratio(answer: Answer) -> float:
    """III-A: cycles found over cycles in the ECG, clear of interference, whatever their timing."""
    gated = _middle(answer.of(GATED, "beats").output, answer)
    if len(gated) < 2:
        return np.nan
    half_s = np.median(np.diff(gated)) / 2
    inside = (answer.output > gated[0] - half_s) & (answer.output < gated[-1] + half_s)
    return np.count_nonzero(inside) / len(gated)


def same_count_pct(answer: Answer) -> float:
    return np.nan if np.isnan(ratio := cycle_ratio(answer)) else 100.0 * (ratio == 1)


def detected_pct(answer: Answer) -> FloatArray:
    """III-C: for each ECG-gated AO, whether an AO is at the same place."""
    gated = _middle(answer.of(GATED, "fiducials").output["AO"], answer)
    return 100.0 * (distances_s(gated, answer.output["AO"]) <= SAME_WITHIN_S)


def lvet_agrees_pct(answer: Answer) -> float:
    """III-D: only for a subject in whom the ECG-gated average shows AC."""
    gated_s = _lvet_s(answer.of(GATED, "fiducials").output)
    agrees = abs(_lvet_s(answer.output) - gated_s) <= SAME_WITHIN_S
    return np.nan if np.isnan(gated_s) else 100.0 * agrees


def _lvet_s(points: Fiducials) -> float:
    openings, closures = points["AO"], points["AC"]
    before = np.searchsorted(openings, closures) - 1
    times_s = closures[before >= 0] - openings[before[before >= 0]]
    return float(np.median(times_s)) if len(times_s) else np.nan


def _errors_s(answer: Answer) -> FloatArray:
    runs = [_middle(run, answer) for run in answer.case.reference]
    return np.concatenate([interval_errors_s(run, answer.output) for run in runs])


def rmsd_ms(answer: Answer) -> float:
    """The RMS difference of the beat intervals (III-E)."""
    return rms_ms(_errors_s(answer))


def clean_rmsd_ms(answer: Answer) -> float:
    """III-E: without the intervals in which the ECG-gated search is over 20 ms off."""
    is_clean = np.abs(_errors_s(answer.of(GATED, "beats"))) <= LARGE_DEVIATION_S
    return rms_ms(_errors_s(answer)[is_clean])


RATIO = Quantity("Cycles found over cycles in the ECG", "", "neither", "beats", cycle_ratio)
SAME_COUNT = Quantity("Same count as the ECG", "%", "higher", "beats", same_count_pct, "share")
DETECTED = Quantity("AO detection ratio", "%", "higher", "fiducials", detected_pct)
LVET = Quantity("LVET within 2 ms", "%", "higher", "fiducials", lvet_agrees_pct, "share")
RMSD = Quantity("Interval RMSD, with misses left out", "ms", "lower", "beats", rmsd_ms)
CLEAN_RMSD = Quantity(
    "Interval RMSD without large deviations", "ms", "lower", "beats", clean_rmsd_ms
)

COUNTED = "A count of the AO marks, whatever their timing: too many and too few cancel in the mean."
SAME_PLACE = "The share of the ECG-gated search's marks that have an AO within 2 ms."
AVERAGED = (
    "Compared with the ECG-gated average beat, for subjects in whom it shows AC. The paper marks "
    "AC by eye, and we use a rule."
)
PAIRED = (
    "The first and last 10 s are left out. The paper does not say how it pairs intervals. Here a "
    "cycle without a mark is not penalised, and errors are not capped."
)
CLEANED = "Without the intervals in which the ECG-gated search is over 20 ms off."

LADDER = Ladder(
    RDH,
    steps=(
        positive_control(RMSD, "53.73"),
        Step(
            "The paper's radar and population (simulated) and its scoring, with cycles cut at the "
            "true R peaks. Those peaks alone would score 0",
            quantity=RMSD,
            method=GATED,
            paper="42.0",
        ),
        Step(
            "Cycles found in the radar. The windows are fitted on the recordings that are scored, "
            "as for 16 of the paper's 22 people",
            method=RDH,
            training="same-recordings",
            paper="53.73",
        ),
        Step("Unseen subjects"),
        EVERY_INTERVAL,
        declaration.OUR_RIG_AND_PEOPLE,
        declaration.REPLAYED_HEARTS,
        Step(
            f"{declaration.REAL_RADAR.change}. That is too slow for the 18-35 Hz band, so the "
            "beats are the peaks of RDH",
            declaration.REAL,
        ),
    ),
    figures=(
        Figure(RATIO, "0.995", COUNTED),
        Figure(RATIO, "0.883", COUNTED, RAE),
        Figure(
            SAME_COUNT,
            "73 (16 of 22)",
            "The paper counts over 100 s, and our recordings are shorter.",
        ),
        Figure(
            SAME_COUNT,
            "9 (2 of 22)",
            "The paper counts over 100 s, and our recordings are shorter.",
            RAE,
        ),
        Figure(DETECTED, "90", SAME_PLACE),
        Figure(DETECTED, "47", SAME_PLACE, RAE),
        Figure(LVET, "100 (16 of 16)", AVERAGED),
        Figure(LVET, "81 (13 of 16)", AVERAGED, RAE),
        Figure(RMSD, "53.73", PAIRED),
        Figure(RMSD, "69.68", PAIRED, RAE),
        Figure(RMSD, "42.0", PAIRED, GATED),
        Figure(MATCHED_RMSD, "53.73", MATCHED),
        Figure(MATCHED_RMSD, "69.68", MATCHED, RAE),
        Figure(CLEAN_RMSD, "23.47", CLEANED, uses_reference=True),
        Figure(CLEAN_RMSD, "43.92", CLEANED, RAE, uses_reference=True),
        Figure(CLEAN_RMSD, "3.82", CLEANED, GATED),
    ),
    unmeasured=(
        "In 14 of 19 people, the paper finds the same LVET (within 2 ms) on the ECG-gated average "
        "and on the average cut at R. It marks both by eye, and we have a rule only for the first.",
    ),
)
