"""radarODE's evaluation, and the steps from its authors' scripts to the benchmark's protocol."""

import numpy as np

from benchmark.arrays import FloatArray
from benchmark.dsp.cardiac_motion import FRONT_END, cardiac_motion
from benchmark.ladders import quantities
from benchmark.ladders.declaration import Answer, Figure, Ladder, Quantity, Step, positive_control
from benchmark.ladders.quantities import CYCLE_CORRELATION, CYCLE_RMSE, THREE_RULES, three_rule_mdr
from benchmark.ladders.waves import correlations, lead_pair, rescaled_rmse
from benchmark.numerics.interpolation import sample_at
from methods.zhang2024.cycle_length import cycle_lengths_s
from methods.zhang2024.sizes import BAND_HZ, FRAME_RATE_HZ, SIZES
from methods.zhang2024.synchrosqueezing import synchrosqueeze

RADARODE = "zhang2024-radarode"
TRUE_CYCLES, MEAN_BEAT = f"{RADARODE}-true-cycles", "oracle-mean-beat"


def cycle_length_errors_ms(answer: Answer) -> FloatArray:
    """Algorithm 1's estimate, in the middle of each true interval, against that interval."""
    frequencies_hz = np.geomspace(*BAND_HZ, SIZES[answer.profile].inputs.frequencies)
    motion = cardiac_motion(answer.radar()).values
    sst = synchrosqueeze(motion, FRONT_END.rate_hz, frequencies_hz, FRAME_RATE_HZ)
    lengths_s = cycle_lengths_s(sst.sum(axis=2))
    errors_s = [
        sample_at(lengths_s, FRAME_RATE_HZ, (run[:-1] + run[1:]) / 2) - np.diff(run)
        for run in answer.case.reference
    ]
    return 1000 * np.abs(np.concatenate(errors_s))


def _whole_trial(answer: Answer) -> tuple[FloatArray, FloatArray]:
    """The true and the predicted lead, each as one row."""
    pair = lead_pair(answer)
    known = np.isfinite(pair.true)
    return pair.true[None, known], pair.ours[None, known]


def _single_cycles(quantity: Quantity, paper: str) -> Figure:
    note = "The generator alone. Its control is the mean beat, placed at the same true beats."
    return Figure(quantity, paper, note, TRUE_CYCLES, MEAN_BEAT)


CYCLE_LENGTH = Quantity(
    "Error of a cycle's length", "ms", "lower", "beats", cycle_length_errors_ms, "median"
)
TRIAL_CORRELATION = Quantity(
    "Correlation of a whole recording",
    "",
    "higher",
    "ecg",
    lambda answer: correlations(*_whole_trial(answer)),
    "subjects-median",
)
TRIAL_RMSE = Quantity(
    "RMSE of a whole recording, scaled to the true height",
    "mV",
    "lower",
    "ecg",
    lambda answer: rescaled_rmse(*_whole_trial(answer)),
    "subjects-median",
)
CONTINUOUS = (
    "With cycles found in the radar, as the paper describes. Its authors' scripts stretch them to "
    "the true intervals."
)

LADDER = Ladder(
    RADARODE,
    steps=(
        positive_control(TRIAL_CORRELATION, "0.896"),
        Step(
            "The protocol of the authors' scripts: their radar and population (simulated), cycles "
            "cut and placed at the true beats, and the same subjects in training and test. The "
            "first two thirds of each recording are for training, and the rest is scored",
            quantity=CYCLE_CORRELATION,
            method=TRUE_CYCLES,
            control=MEAN_BEAT,
            training="same-people",
        ),
        Step("Unseen subjects, as in the paper's text", control=MEAN_BEAT, paper="0.926"),
        Step(
            "Cycles found in the radar, and fused by the long-term network",
            method=RADARODE,
        ),
        Step(
            "Continuous output: whole recordings in place of cycles",
            quantity=TRIAL_CORRELATION,
            paper="0.896",
        ),
        Step(
            "Our scoring: 10 s windows of every lead, and a mean over subjects",
            quantity=quantities.ECG_CORRELATION,
        ),
        *quantities.ECG_TO_REAL_RADAR,
    ),
    ceiling=quantities.ECG_CEILING,
    figures=(
        _single_cycles(CYCLE_CORRELATION, "0.926"),
        _single_cycles(CYCLE_RMSE, "0.077"),
        _single_cycles(three_rule_mdr("subjects-median"), "0.18"),
        _single_cycles(quantities.peak_error("R", "median"), "6"),
        Figure(TRIAL_CORRELATION, "0.896", CONTINUOUS),
        Figure(TRIAL_RMSE, "0.097", CONTINUOUS),
        *quantities.peak_figures(
            {"Q": "15", "R": "7", "S": "9", "T": "14"}, {"Q": "27", "R": "15", "S": "20", "T": "23"}
        ),
        Figure(
            three_rule_mdr("subjects-p90"),
            "0.12-3.71",
            f"The range is from rest to after exercise. {THREE_RULES}",
        ),
        Figure(
            CYCLE_LENGTH,
            "20-30",
            "Algorithm 1. The paper measured sleep and normal breathing, and we measure everyone.",
            control=None,
            datasets=(),
        ),
    ),
)
