"""The paper's comparisons with the ECG (V-D, VI-B), and the steps from them to our protocol."""

from itertools import pairwise

import numpy as np

from benchmark.arrays import FloatArray, Times
from benchmark.delineation import delineate
from benchmark.ladders import declaration
from benchmark.ladders.declaration import Answer, Figure, Ladder, Quantity, Step, positive_control
from benchmark.ladders.events import distances_s, interval_errors_s, rms_ms
from benchmark.ladders.quantities import EVERY_INTERVAL, MATCHED, MATCHED_RMSD
from benchmark.recording import Waveform
from methods.grisot2023.method import Grisot2023Argmax


def interval_rmse_ms(answer: Answer) -> float:
    """V-D: intervals between downward peaks against those between R peaks."""
    errors_s = [interval_errors_s(run, answer.output) for run in answer.case.reference]
    return rms_ms(np.concatenate(errors_s))


def delay_ms(answer: Answer) -> float:
    """VI-B: how far lining up the downward peaks with R would move the true clock."""
    distances = distances_s(np.concatenate(answer.case.reference), answer.output)
    return 1000 * float(np.median(distances))


def upward_peaks(velocity: Waveform, beats: Times) -> Times:
    """The time of the highest velocity between each beat and the next."""
    edges = np.searchsorted(velocity.times_s, beats)
    highest = [first + velocity.values[first:last].argmax() for first, last in pairwise(edges)]
    return velocity.times_s[highest]


def t_distances_ms(answer: Answer) -> FloatArray:
    """VI-B: from each cycle's T peak to its biggest upward peak, on the true clock."""
    if (ecg := answer.truth.ecg) is None:
        return np.empty(0)
    marks = ecg.start_s + delineate(ecg.main_lead, ecg.rate_hz)
    marks = marks[marks["r_peak"].between(0, answer.truth.duration_s)]
    peaks = upward_peaks(Grisot2023Argmax().velocity(answer.radar()), marks["r_peak"].to_numpy())
    return 1000 * np.abs(peaks - marks["t_peak"].to_numpy()[:-1])


RMSE = Quantity("Interval RMSE, with misses left out", "ms", "lower", "beats", interval_rmse_ms)
DELAY = Quantity("From R to the downward peak", "ms", "neither", "beats", delay_ms)
T_MATCH = Quantity(
    "From the T peak to the biggest upward peak", "ms", "lower", "beats", t_distances_ms, "median"
)

LADDER = Ladder(
    Grisot2023Argmax.name,
    steps=(
        positive_control(RMSE, "21.7"),
        Step(
            "The paper's protocol: its radar and population (simulated), and its scoring",
            quantity=RMSE,
            paper="21.7",
        ),
        EVERY_INTERVAL,
        declaration.OUR_RIG_AND_PEOPLE,
        declaration.REPLAYED_HEARTS,
        declaration.REAL_RADAR,
    ),
    omitted=(
        "Cycles cut at true beats: the paper finds its peaks in the radar.",
        "Shared and unseen subjects: its beats need no training.",
    ),
    figures=(
        Figure(
            RMSE,
            "21.7",
            "The paper prints 0.0217 ms, which is far below its frame period, so we read it as "
            "seconds. It measured 12 of its 22 people. Here a cycle without a peak is not "
            "penalised.",
        ),
        Figure(MATCHED_RMSD, "21.7", MATCHED),
        Figure(
            DELAY,
            "48.0",
            "The paper aligns peaks by eye in 3 people. We give each subject's median distance to "
            "the nearest peak. The simulator assumes this timing, so it cannot test the claim.",
        ),
        Figure(
            T_MATCH,
            "they match",
            "The paper shows this in plots and gives no number. A peak at a random time would be "
            "about 200 ms away. The chest's slow motion is simulated in both `sim` and `replay`, "
            "so this tests the simulator as much as the paper.",
            control=None,
        ),
    ),
    unmeasured=(
        "The velocity's SNR at 1 % lost packets (11.25 dB against −23.30 dB) is measured by "
        "`stress`, and is listed with the nearest metrics of the boards.",
    ),
)
